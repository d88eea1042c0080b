package config

import (
	"encoding/hex"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

// Mistake is a setting that is wrong, or missing.
type Mistake struct {
	Name Name
	// Cause, if set, is another setting that needs this one, or that it conflicts with.
	Cause Name
	// Missing means that the setting has no value, and Cause needs one.
	Missing bool
	// Err is a refusal if the setting is storable, as a page may then show it.
	Err error

	value Value
}

func (m Mistake) Error() string {
	if m.value.Source == FromEnvFile {
		return fmt.Sprintf("%s, in line %d of the env file: %v", m.Name.Variable(), m.value.Line, m.Err)
	}
	return fmt.Sprintf("%s: %v", m.Name.Variable(), m.Err)
}

func (m Mistake) Unwrap() error { return m.Err }

// checker parses settings and collects their mistakes. Each method takes the
// variable's name without its prefix; after a mistake its result is meaningless.
type checker struct {
	values   Values
	mistakes []Mistake
}

func (c *checker) add(m Mistake) {
	m.value = c.values[m.Name]
	c.mistakes = append(c.mistakes, m)
}

// fail is for a setting that is never stored.
func (c *checker) fail(name, format string, args ...any) {
	c.add(Mistake{Name: NameOf(name), Err: fmt.Errorf(format, args...)})
}

func (c *checker) refuse(name string, code fault.Code, params ...message.Param) {
	c.add(Mistake{Name: NameOf(name), Err: fault.Invalid(string(NameOf(name)), code, params...)})
}

func (c *checker) conflict(name, cause string, code fault.Code) {
	c.add(Mistake{Name: NameOf(name), Cause: NameOf(cause), Err: fault.Invalid(string(NameOf(name)), code)})
}

// need returns a value that cause needs.
func (c *checker) need(name, value, cause string, code fault.Code) string {
	if value == "" {
		c.add(Mistake{Name: NameOf(name), Cause: NameOf(cause), Missing: true, Err: fault.Invalid(string(NameOf(name)), code)})
	}
	return value
}

func (c *checker) line(name, text string, most int) string {
	text = strings.TrimSpace(text)
	if text == "" || utf8.RuneCountInString(text) > most ||
		!utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		c.refuse(name, "setting_not_a_line", message.Quoted("value", text), message.Number("most", most))
	}
	return text
}

// directory refuses what was meant as another path, since a directory that is missing gets made.
func (c *checker) directory(name, text string) string {
	trimmed := strings.TrimSpace(text)
	switch flaw := leftover(text); {
	case flaw != "":
		c.fail(name, "%q %s", text, flaw)
	case strings.Trim(trimmed, `"'`) != trimmed, strings.Contains(text, " #"):
		c.fail(name, "%q has a quote or a comment as part of its value; remove that where it is set", text)
	case strings.IndexAny(trimmed, "~$") == 0:
		c.fail(name, "%q was not expanded by a shell; write the path out in full", text)
	default:
		return c.line(name, text, 4096)
	}
	return ""
}

func (c *checker) integer(name, text string, least, most int) int {
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		c.refuse(name, "setting_not_a_number", message.Quoted("value", text), message.Number("least", least), message.Number("most", most))
	}
	return n
}

func (c *checker) boolean(name, text string) bool {
	b, err := strconv.ParseBool(text)
	if err != nil {
		c.refuseChoice(name, text, "true", "false")
	}
	return b
}

func (c *checker) refuseChoice(name, text string, choices ...string) {
	c.refuse(name, "setting_not_a_choice", message.Quoted("value", text), message.Text("choices", strings.Join(choices, ", ")))
}

func (c *checker) duration(name, text string) time.Duration {
	d, err := ParseDuration(text)
	if err != nil || d < time.Second {
		c.refuse(name, "setting_not_a_duration", message.Quoted("value", text))
	}
	return d
}

func (c *checker) durationOrZero(name, text string) time.Duration {
	d, err := ParseDuration(text)
	if err != nil || d < 0 {
		c.refuse(name, "setting_not_a_duration_or_zero", message.Quoted("value", text))
	}
	return d
}

// ParseDuration reads Go's durations, and whole days such as "180d".
func ParseDuration(text string) (time.Duration, error) {
	if digits, ok := strings.CutSuffix(text, "d"); ok {
		days, err := strconv.ParseUint(digits, 10, 16)
		return time.Duration(days) * 24 * time.Hour, err
	}
	return time.ParseDuration(text)
}

// items splits a list at commas and spaces.
func items(list string) []string {
	return strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' })
}

// webURL returns nil unless text is a full http or https address.
func webURL(text string) *url.URL {
	if u, err := url.Parse(text); err == nil && u.Hostname() != "" && (u.Scheme == "http" || u.Scheme == "https") {
		return u
	}
	return nil
}

// readSecretFiles gives each secret the content of the file that is named for it. No message repeats a secret.
func (c *checker) readSecretFiles() {
	for _, setting := range All() {
		if setting.Secret && c.fileHolds(setting.Name) {
			file := c.values[setting.Name+"-file"]
			content, err := readFile(file.Text, maxSecretFile)
			secret := strings.TrimRight(string(content), "\r\n")
			if err != nil {
				// Not the path either, in case the secret itself was put there.
				c.fail(file.By.Variable(), "%v; this must name a file that this user can read, and the value itself goes in %s", errors.Unwrap(err), setting.Name.Variable())
			} else if secret == "" {
				c.fail(file.By.Variable(), "%s is empty; put the secret in it", file.Text)
			}
			file.Text = secret
			c.values[setting.Name] = file
		}
	}
}

// fileHolds reports whether a setting's value is to come from the file that its twin names.
func (c *checker) fileHolds(name Name) bool {
	value, file := c.values[name], c.values[name+"-file"]
	// One beats the env file as it would under the same name.
	if value.Text != "" && file.Text != "" && (value.Source == FromEnvFile) == (file.Source == FromEnvFile) {
		c.fail(name.Variable(), "%s_FILE is set too; keep only one", name.Variable())
		return false
	}
	return file.Text != "" && (value.Text == "" || value.Source == FromEnvFile)
}

func (c *checker) key(name, text string) []byte {
	if text == "" {
		return nil
	}
	key, err := hex.DecodeString(strings.TrimSpace(text))
	if err != nil || len(key) != 32 {
		c.fail(c.values[NameOf(name)].By.Variable(), "the key must be 64 hex digits; `openssl rand -hex 32` makes a new one")
	}
	return key
}

func (c *checker) databaseURL(name, text string) string {
	text = strings.TrimSpace(text)
	if text != "" && !strings.HasPrefix(text, "postgres://") && !strings.HasPrefix(text, "postgresql://") {
		c.fail(name, "use a URL such as postgres://latchkey@db.example.com/latchkey, or unset it for SQLite in the data directory")
	}
	return text
}
