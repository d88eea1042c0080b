package config

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"latchkey/internal/kit/textfile"
)

const maxEnvFile = 256 << 10

var envLine = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^(?:export\s+)?(\w+)\s*=[ \t]*(.*)$`) })

// readEnvFile reads a file as systemd's EnvironmentFile does, so $ is literal. It refuses a value
// that systemd, a shell and Compose would read in different ways. No error repeats a value.
func readEnvFile(path string) ([]assignment, error) {
	text, err := textfile.Read(path, maxEnvFile)
	if err != nil {
		return nil, fmt.Errorf("%sENV_FILE: %w", prefix, err)
	}
	return parseEnvFile(path, text)
}

func parseEnvFile(path, text string) (found []assignment, err error) {
	var mistakes []error
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimRight(strings.TrimLeftFunc(line, unicode.IsSpace), " \t")
		variable, value, err := parseEnvLine(line)
		if err != nil {
			mistakes = append(mistakes, fmt.Errorf("%s, line %d: %w", path, i+1, err))
		} else if variable != "" {
			found = append(found, assignment{variable, Value{Text: value, Source: FromEnvFile, Line: i + 1}, strings.HasPrefix(line, "export")})
		}
	}
	return found, errors.Join(mistakes[:min(len(mistakes), 10)]...)
}

// parseEnvLine returns no variable for a line that sets none of ours.
func parseEnvLine(line string) (variable, value string, err error) {
	if line == "" || line[0] == '#' || line[0] == ';' {
		return "", "", nil
	}
	if !utf8.ValidString(line) || strings.ContainsAny(line, "\x00\ufffd") {
		return "", "", errors.New("this is not UTF-8; save the file as UTF-8")
	}
	parts := envLine().FindStringSubmatch(line)
	switch {
	case parts == nil:
		return "", "", fmt.Errorf("write it as %sNAME=value on one line, or start it with #", prefix)
	case parts[1] == prefix+"ENV_FILE":
		return "", "", errors.New("an env file cannot name another; remove the line")
	case strings.HasPrefix(strings.ToUpper(parts[1]), prefix), isSetting(prefix+parts[1]) && strings.Contains(parts[1], "_"):
		// Those in lower case or without the prefix get a warning.
		if value, err = unquote(parts[2]); err != nil {
			err = fmt.Errorf("%s: %w", parts[1], err)
		}
		return parts[1], value, err
	}
	return "", "", nil
}

func unquote(text string) (string, error) {
	if text == "" || text[0] != '"' && text[0] != '\'' {
		if strings.Contains(text, `\`) || strings.Contains(text, " #") || strings.Contains(text, "\t#") {
			return "", errors.New(`put a value that has \ or # in single quotes, and a comment on a line of its own`)
		}
		if text != strings.TrimSpace(text) {
			return "", errors.New("the value starts or ends with an unusual space, such as a no-break space; remove that, or put the value in single quotes")
		}
		return text, nil
	}
	var value strings.Builder
	for i := 1; i < len(text); i++ {
		switch c := text[i]; {
		case c == text[0] && i == len(text)-1:
			return value.String(), nil
		case c == text[0]:
			return "", errors.New("something follows the closing quote; put the whole value in one pair of quotes, and a comment on a line of its own")
		case c == '\\' && text[0] == '"' && i+1 < len(text) && strings.IndexByte("\"\\`$", text[i+1]) >= 0:
			i++
		}
		value.WriteByte(text[i])
	}
	return "", errors.New("the quote is not closed; close it on the same line")
}
