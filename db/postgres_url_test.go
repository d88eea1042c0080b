package db

import (
	"fmt"
	"strings"
	"testing"
)

// Errors and logs name the user, the hosts, the database and the options, so no part of a password may end up in one.
func TestNoPartOfAPasswordIsTakenForAnythingElse(t *testing.T) {
	marks := []string{"", "@", "/", "#", "?", "%", " ", ":", ",", "&", "=", "[", "]", "\\", "%40", "\n"}
	forms := []string{
		"postgres://u:%s@127.0.0.1/db", "postgresql://u:%s@127.0.0.1:5432", "postgres://u:%s@127.0.0.1/db?sslmode=disable",
		"postgres://u@127.0.0.1/db?password=%s", "postgres://127.0.0.1?sslmode=disable&password=%s", "postgres://u@127.0.0.1/db&password=%s",
	}
	passwords := []string{"7391"}
	for range 3 {
		var longer []string
		for _, start := range passwords {
			for _, mark := range marks {
				longer = append(longer, start+mark+"7391")
			}
		}
		passwords = longer
	}
	for _, form := range forms {
		for _, password := range passwords {
			wantHidden(t, fmt.Sprintf(form, password), "7391")
		}
	}
}

func wantHidden(t *testing.T, url, part string) {
	t.Helper()
	cfg, err := parsePostgresURL(url)
	shown := fmt.Sprint(err)
	if err == nil {
		shown = fmt.Sprint(cfg.User, " ", cfg.Host, " ", cfg.Port, " ", cfg.Database, " ", cfg.RuntimeParams)
	}
	if strings.Contains(shown, part) {
		t.Fatalf("%q may show %q", url, shown)
	}
}

func TestAPasswordThatHasOneReadingIsTaken(t *testing.T) {
	for url, want := range map[string]string{
		"postgres://u:a%40b%2Fc%3F%23%25%20@127.0.0.1/db":                          "a@b/c?#% ",
		"postgres://u:a#b?c:d&e=f@127.0.0.1/db":                                    "a#b?c:d&e=f",
		"postgres://u:a@127.0.0.1:1,127.0.0.1:2/db?application_name=login@web1":    "a",
		"postgres://127.0.0.1/db?user=u@server&password=a@b/c&statement_timeout=5": "a@b/c",
		"postgres:///db?host=/run/postgresql&password=a&sslmode=disable":           "a",
	} {
		if cfg, err := parsePostgresURL(url); err != nil || cfg.Password != want {
			t.Errorf("%s: %v", url, err)
		}
	}
}
