package oidc

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
)

func FuzzABasicSecretArrivesAsSentAndOnlyItsRepeatIsDropped(f *testing.F) {
	for _, seed := range [][2]string{{"a+b", "a+b"}, {"a%2Bb", "a+b"}, {"100%", ""}, {"a:b ü", "other"}, {"", "a"}} {
		f.Add(seed[0], seed[1])
	}
	f.Fuzz(func(t *testing.T, secret, posted string) {
		req := httptest.NewRequestWithContext(t.Context(), http.MethodPost, TokenPath, strings.NewReader(url.Values{"client_secret": {posted}}.Encode()))
		req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		req.SetBasicAuth("app", secret)
		passBasicAsSent(req)
		id, passed, _ := req.BasicAuth()
		if got, err := url.QueryUnescape(passed); err != nil || got != secret || id != "app" {
			t.Errorf("the library reads %q as %q of %q: %v", secret, got, id, err)
		}
		want := posted
		if unescaped, err := url.QueryUnescape(secret); posted == secret || err == nil && posted == unescaped {
			want = ""
		}
		if got := req.Form.Get("client_secret"); got != want {
			t.Errorf("beside %q, the form's %q became %q", secret, posted, got)
		}
	})
}
