package config

import (
	"encoding/hex"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// checker parses settings and collects their mistakes. Each method takes the
// variable's name without its prefix; after a mistake its result is meaningless.
type checker struct {
	mistakes []error
}

func (c *checker) fail(name, format string, args ...any) {
	c.mistakes = append(c.mistakes, fmt.Errorf("%s%s: %s", prefix, name, fmt.Sprintf(format, args...)))
}

func (c *checker) line(name, text string, most int) string {
	text = strings.TrimSpace(text)
	if text == "" || utf8.RuneCountInString(text) > most ||
		!utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		c.fail(name, "%q will not do; use one line of 1 to %d characters", text, most)
	}
	return text
}

func (c *checker) integer(name, text string, least, most int) int {
	n, err := strconv.Atoi(text)
	if err != nil || n < least || n > most {
		c.fail(name, "%q will not do; use a whole number from %d to %d", text, least, most)
	}
	return n
}

func (c *checker) boolean(name, text string) bool {
	b, err := strconv.ParseBool(text)
	if err != nil {
		c.fail(name, "%q will not do; use true or false", text)
	}
	return b
}

func (c *checker) duration(name, text string) time.Duration {
	d, err := ParseDuration(text)
	if err != nil || d < time.Second {
		c.fail(name, "%q will not do; use a duration of at least 1s, such as 90s, 5m, 12h or 30d", text)
	}
	return d
}

func (c *checker) durationOrZero(name, text string) time.Duration {
	d, err := ParseDuration(text)
	if err != nil || d < 0 {
		c.fail(name, "%q will not do; use 0 or a duration such as 30s or 5m", text)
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

// secret returns a value given directly or in a file. No message repeats it.
func (c *checker) secret(name, value, file string) string {
	if file == "" {
		return value
	}
	if value != "" {
		c.fail(name, "%s%s_FILE is set too; keep only one", prefix, name)
		return ""
	}
	content, err := os.ReadFile(file)
	if err != nil {
		c.fail(name+"_FILE", "%v; name a file that this user can read", err)
		return ""
	}
	value = strings.TrimRight(string(content), "\r\n")
	if value == "" {
		c.fail(name+"_FILE", "%s is empty; put the secret in it", file)
	}
	return value
}

func (c *checker) key(name, value, file string) []byte {
	text := c.secret(name, value, file)
	if text == "" {
		return nil
	}
	if file != "" {
		name += "_FILE"
	}
	key, err := hex.DecodeString(strings.TrimSpace(text))
	if err != nil || len(key) != 32 {
		c.fail(name, "the key must be 64 hex digits; `openssl rand -hex 32` makes a new one")
	}
	return key
}

func (c *checker) databaseURL(name, value, file string) string {
	text := strings.TrimSpace(c.secret(name, value, file))
	if text != "" && !strings.HasPrefix(text, "postgres://") && !strings.HasPrefix(text, "postgresql://") {
		c.fail(name, "use a URL such as postgres://latchkey@db.example.com/latchkey, or unset it for SQLite in the data directory")
	}
	return text
}
