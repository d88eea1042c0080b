package cli

import (
	"strings"
	"testing"
)

func TestNoMistakeShowsAPartOfTheDatabasePassword(t *testing.T) {
	const url = "postgres://u:hunter@hunter@127.0.0.1:1/db"
	for _, c := range []struct{ variable, args, advice string }{
		{"LATCHKEY_DATABASE_URL=" + url, "serve", "%40"},
		{"LATCHKEY_DATABASE_URL=" + url, "doctor", "%40"},
		{"LATCHKEY_DATABASE_URL=postgres://u:hunter@127.0.0.1:1/db", "user list", "check LATCHKEY_DATABASE_URL"},
		{"LATCHKEY_DATABASE_URL=host=127.0.0.1 password=hunter", "serve", "use a URL"},
		{"LATCHKEY_DATABASE_URL_FILE=" + url, "serve", "must name a file"},
		{"", "database copy " + url, "--database-url"},
		{"", "--database-url=postgres://u:hunter hunter@127.0.0.1:1/db", "quotes"},
	} {
		got := run(t, []string{"LATCHKEY_DATA_DIR=" + t.TempDir(), "LATCHKEY_LISTEN=127.0.0.1:0", c.variable}, "", strings.Fields(c.args)...)
		if shown := got.stdout + got.stderr; got.code == exitOK || strings.Contains(shown, "hunter") || !strings.Contains(shown, c.advice) {
			t.Errorf("%s latchkey %s: %+v", c.variable, c.args, got)
		}
	}
}

func TestAFlagIsRefusedWithItsOpposite(t *testing.T) {
	for line, want := range map[string]string{
		"app add Wiki --url https://wiki.test --allow staff --mfa --no-mfa": "--mfa and --no-mfa",
		"app edit Wiki --no-forward-auth --forward-auth=true":               "--forward-auth and --no-forward-auth",
		"app edit Wiki --url=https://wiki.test --no-url":                    "--url and --no-url",
		"app edit Wiki --no-claim --claim roles:staff=a":                    "--claim and --no-claim",
		"provider edit acme --signup --no-signup":                           "--signup and --no-signup",
		"provider edit acme --scope groups --no-scope":                      "--scope and --no-scope",
	} {
		run(t, freshEnviron(t), "", strings.Fields(line)...).want(t, exitUsage, want)
	}
}
