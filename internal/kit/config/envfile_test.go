package config

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func TestAnEnvFileIsReadAsSystemdReadsIt(t *testing.T) {
	for line, want := range map[string]string{
		`LATCHKEY_NAME=pa$$w${ord}`:         `pa$$w${ord}`,
		`LATCHKEY_NAME="a $HOME \"b\" \\c"`: `a $HOME "b" \c`,
		`LATCHKEY_NAME="C:\new"`:            `C:\new`,
		`LATCHKEY_NAME='a \ #1 "b"'`:        `a \ #1 "b"`,
		`  export LATCHKEY_NAME = a=b#c  `:  `a=b#c`,
		`LATCHKEY_NAME=Ana's`:               `Ana's`,
		"LATCHKEY_NAME=a\nLATCHKEY_NAME=b":  `b`,
		`LATCHKEY_NAME=`:                    `Latchkey`,
	} {
		if got := mustParse(t, "ENV_FILE="+secretFile(t, "# A comment\n; another\n\nOTHER=\"x\n"+line)).Name; got != want {
			t.Errorf("%s gives %q, want %q", line, got, want)
		}
	}
}

func TestAnEnvFileMayBeSavedOnAnySystem(t *testing.T) {
	const text = "LATCHKEY_NAME=Müller\nLATCHKEY_DATA_DIR=\"/srv/id\"\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for _, saved := range []string{"\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r"), utf16} {
		if cfg := mustParse(t, "ENV_FILE="+secretFile(t, saved)); cfg.Name != "Müller" || cfg.DataDir != "/srv/id" {
			t.Errorf("%q gives %q and %q", saved, cfg.Name, cfg.DataDir)
		}
	}
}

func TestALineThatCouldBeMisreadIsNamedWithoutItsValue(t *testing.T) {
	for line, cause := range map[string]string{
		`LATCHKEY_SMTP_PASSWORD=hunter2 # old`:  "single quotes",
		`LATCHKEY_SMTP_PASSWORD=hunter2\x`:      "single quotes",
		`LATCHKEY_SMTP_PASSWORD="hunter2`:       "not closed",
		`LATCHKEY_SMTP_PASSWORD="hunter2" more`: "follows the closing quote",
		`LATCHKEY_SMTP_PASSWORD: hunter2`:       "NAME=value",
		"LATCHKEY_SMTP_PASSWORD=hunter2\xfc":    "UTF-8",
		"LATCHKEY_SMTP_PASSWORD=hunter2\u00a0":  "no-break space",
		`LATCHKEY_ENV_FILE=other`:               "cannot name another",
		`LATCHKEY_LISTEN=8080`:                  "host and port",
	} {
		_, err := parse("ENV_FILE=" + secretFile(t, "\n"+line))
		if text := fmt.Sprint(err); !strings.Contains(text, "line 2") || !strings.Contains(text, cause) || strings.Contains(text, "hunter2") {
			t.Errorf("%s: err = %v", line, err)
		}
	}
}

func TestEachSourceBeatsThoseBelowIt(t *testing.T) {
	file := secretFile(t, "LATCHKEY_NAME=file\nLATCHKEY_REGISTRATION=closed\nLATCHKEY_CODE_LENGTH=8\nLATCHKEY_SECRET_KEY_FILE=/absent")
	environ := []string{prefix + "ENV_FILE=" + file, prefix + "NAME=variable", prefix + "REGISTRATION=invite", prefix + "SECRET_KEY=" + strings.Repeat("ab", 32)}
	given, _, err := Gather(environ, Values{"name": {Text: "flag", Source: FromFlag}})
	if err != nil {
		t.Fatal(err)
	}
	cfg, err := given.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	cfg = cfg.WithUsable(Values{"code-length": {Text: "9", Source: FromStore}, "password-min-length": {Text: "12", Source: FromStore}})
	if got := fmt.Sprintln(cfg.Name, cfg.Registration.Mode, cfg.CodeLength, cfg.PasswordMinLength, cfg.VerifyCodeAttempts); got != "flag invite 8 12 3\n" {
		t.Errorf("got %s", got)
	}
}

func TestWhatALiteralReaderLeftInAValueIsNamed(t *testing.T) {
	for _, dir := range []string{`"/data"`, `'/data'`, `“/data”`, "/data\r", `"/data`, "/data # here", "~/data", "${HOME}/data"} {
		for _, name := range []string{"DATA_DIR", "BACKUP_DIR"} {
			if _, err := parse(name + "=" + dir); !strings.Contains(fmt.Sprint(err), prefix+name) {
				t.Errorf("%s=%q: err = %v", name, dir, err)
			}
		}
	}
	_, warnings, _ := Gather([]string{prefix + `SMTP_PASSWORD="hunter2"`, prefix + "NAME=Acme\r", prefix + `MAIL_FROM="Acme" <a@example.com>`}, nil)
	if text := strings.Join(warnings, "\n"); len(warnings) != 2 || !strings.Contains(text, "NAME holds a carriage return") || !strings.Contains(text, "PASSWORD has quotes") || strings.Contains(text, "hunter2") {
		t.Errorf("warned of %q", warnings)
	}
}

func TestNoPathAndNothingThatTheProcessStartsFromIsStorable(t *testing.T) {
	for _, s := range All() {
		isPath := strings.HasSuffix(string(s.Name), "-file") || strings.HasSuffix(string(s.Name), "-dir")
		if s.Storable && (isPath || s.Group == "HTTPS" || s.Group == "Server" && s.Name != "audit-retention") {
			t.Errorf("%s is storable", s.Name)
		}
	}
}

func TestADataDirectoryThatSystemdWouldSkipIsNotSilentlyReplacedByTheUnits(t *testing.T) {
	_, err := parse("ENV_FILE="+secretFile(t, "export LATCHKEY_DATA_DIR=/srv/id"), "DATA_DIR=/var/lib/latchkey")
	if !strings.Contains(fmt.Sprint(err), "remove the word export") {
		t.Errorf("err = %v", err)
	}
}

// Each storable setting is given in turn from outside, beside stored ones that need others.
func TestAMistakeLeavesTheStoredSettingsOfOtherGroupsInUse(t *testing.T) {
	stored := Values{}
	for name, text := range map[Name]string{
		"sms": "twilio", "twilio-account-sid": "AC1", "twilio-from": "+14155550123", "smtp-user": "u", "smtp-oauth-token-url": "https://example.com", "code-length": "8",
	} {
		stored[name] = Value{Text: text, Source: FromStore}
	}
	for _, s := range All() {
		if cfg, err := parse(strings.TrimPrefix(s.Name.Variable(), prefix) + "=x"); s.Storable && err == nil && cfg.WithUsable(stored).CodeLength != 8 {
			t.Errorf("with %s, these are ignored: %v", s.Name, cfg.WithUsable(stored).Ignored)
		}
	}
}
