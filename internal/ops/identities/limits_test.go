package identities_test

import (
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"testing"

	"latchkey/db"
	"latchkey/internal/kit/client"
	"latchkey/test/portaltest"
)

func TestTripsPastTheLimitStoreNothingAndFillNoLog(t *testing.T) {
	p, acme := start(t)
	ctx := client.With(t.Context(), client.Info{Addr: netip.MustParseAddr("192.0.2.1")})
	portaltest.Must(t, p.Store().Tx(ctx, func(q *db.Queries) (err error) {
		for i := 0; i < 599 && err == nil; i++ {
			err = p.Identities.Limits.CountProviderFlow(ctx, q)
		}
		return err
	}))
	b := p.Browser()
	last := acme.Callback(b, ana)
	want(t, "the wait", b.Post("/auth/providers/acme").Says(http.StatusTooManyRequests, "").Header.Get("Retry-After"), "600")
	want(t, "stored trips", p.Column(`SELECT COUNT(*) FROM provider_flows`), "1")
	want(t, "a warning", strings.Contains(p.Logged(), "through a provider failed"), false)
	b.Get(last).At("/account")
	acme.Callback(p.Browser().From("203.0.113.9"), ana)
}

func TestACallbackThatNoTripAwaitsReachesNoProvider(t *testing.T) {
	p, acme := start(t)
	b := p.Browser()
	used := acme.Callback(b, ana)
	b.Get(used).At("/account")
	acme.Replace("token", func(http.ResponseWriter, *http.Request) { t.Error("the provider was asked") })
	for _, callback := range []string{used, strings.Replace(used, "state=", "state=x", 1)} {
		b.Get(callback).Says(http.StatusGone, expired)
	}
}

func TestAProvidersTokensReachNeitherTheBrowserNorTheLog(t *testing.T) {
	p, acme := start(t)
	b := p.Browser()
	callback := acme.Callback(b, ana)
	u, err := url.Parse(callback)
	portaltest.Must(t, err)
	page := b.Get(callback).At("/account")
	seen := page.URL.String() + page.Body + b.Get(linksPath).Body + p.Logged()
	for _, cookie := range b.Jar.Cookies(page.URL) {
		seen += cookie.Value
	}
	// This provider's access token is its code, and a JWT starts with the encoding of {"alg".
	for _, token := range []string{u.Query().Get("code"), "eyJhbGci"} {
		want(t, token, strings.Contains(seen, token), false)
	}
	want(t, "stored trips", p.Column(`SELECT COUNT(*) FROM provider_flows`), "0")
}
