package webhooks

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"latchkey/internal/kit/fault"
)

func FuzzAWebhookURLCanBeRequestedAndIsNotThePortal(f *testing.F) {
	for _, seed := range []string{"https://a:b@hooks.test/a?key=b", "http://[::1]:65535", "HTTPS://Portal.test:0443/a", "https://portal.test:8443", "https://a.test/#b"} {
		f.Add(seed)
	}
	m := Manager{BaseURL: &url.URL{Scheme: "https", Host: "portal.test"}}
	portal := regexp.MustCompile(`(?i)^https://([^/?]*@)?portal\.test(:|:0*443)?($|[/?])`)
	f.Fuzz(func(t *testing.T, raw string) {
		u, err := m.parseURL(raw)
		if err != nil {
			if u != nil || fault.As(err) == nil {
				t.Errorf("%q gives %v, %v", raw, u, err)
			}
			return
		}
		req, err := http.NewRequest(http.MethodPost, raw, nil)
		if err != nil || req.URL.Hostname() != u.Hostname() || portal.MatchString(raw) || strings.ContainsAny(req.URL.RequestURI(), " \r\n") {
			t.Errorf("%q is accepted: %v", raw, err)
		}
	})
}

func FuzzASecretIsAcceptedOnlyAsStandardWebhooksWritesIt(f *testing.F) {
	for _, seed := range []string{"whsec_" + strings.Repeat("a", 32), "whsec_" + strings.Repeat("+", 86) + "==", "whsec_" + strings.Repeat("a\n", 32), "whsec_aaaa"} {
		f.Add(seed)
	}
	padded := regexp.MustCompile(`^whsec_[A-Za-z0-9+/]{32,86}={0,2}$`)
	f.Fuzz(func(t *testing.T, secret string) {
		want := secret == "" || padded.MatchString(secret) && (len(secret)-len("whsec_"))%4 == 0
		if err := checkSecret(secret); (err == nil) != want {
			t.Errorf("%q gives %v", secret, err)
		}
	})
}
