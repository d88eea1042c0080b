package db

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"
)

var urlsWithPassword = []string{"postgres://u:%s@127.0.0.1/db", "postgresql://u:%s@127.0.0.1:5432?sslmode=disable", "postgres://u@127.0.0.1/db?password=%s", "postgres://127.0.0.1?password=%s"}

func FuzzAPasswordInAURLIsNeverTakenForAnotherPart(f *testing.F) {
	for form := range urlsWithPassword {
		for _, seed := range []string{"", "@a/", "/?a=", "&a=", ":1,[", "%4"} {
			f.Add(seed, uint8(form))
		}
	}
	// A password that spells out an option has a second reading, which no rule can exclude.
	namesOption := func(part string) bool { return isUsualOption(strings.Split(part, "=")[0]) }
	f.Fuzz(func(t *testing.T, middle string, form uint8) {
		password := "7391" + middle + "7391"
		if slices.ContainsFunc(strings.FieldsFunc(password, func(r rune) bool { return r == '?' || r == '&' }), namesOption) {
			return
		}
		wantHidden(t, fmt.Sprintf(urlsWithPassword[int(form)%len(urlsWithPassword)], password), "7391")
	})
}

func FuzzAnEscapedPasswordIsTakenAsItIs(f *testing.F) {
	f.Add("a@b/c?d#e&f% ü", uint8(0))
	f.Add("password=a", uint8(3))
	f.Fuzz(func(t *testing.T, password string, form uint8) {
		if password == "" || strings.Contains(password, "\x00") {
			return
		}
		typed := fmt.Sprintf(urlsWithPassword[int(form)%len(urlsWithPassword)], strings.ReplaceAll(url.QueryEscape(password), "+", "%20"))
		if cfg, err := parsePostgresURL(typed); err != nil || cfg.Password != password || cfg.Host != "127.0.0.1" {
			t.Errorf("%q: %v", typed, err)
		}
	})
}
