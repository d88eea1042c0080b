package handlers_test

import (
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

// behindNginx returns a portal whose answers are held to the limit of a default nginx.
func behindNginx(t *testing.T) (*portaltest.Portal, portaltest.Client) {
	t.Parallel()
	p := portaltest.Start(t, "LATCHKEY_BASE_URL=https://login.example.com")
	p.MaxHeaders = 4096
	app, secret := p.AddApp(apps.Spec{Name: "Wiki", URL: "https://wiki.test", RedirectURIs: []string{portaltest.Callback}, Allow: []string{"everyone"}})
	return p, portaltest.Client{ID: app.ID, Secret: secret}
}

// nextAddress is where a redirect or its stand-in page leads.
func nextAddress(page *portaltest.Page) string {
	if refresh := regexp.MustCompile(`content="0; url=([^"]*)"`).FindStringSubmatch(page.Body); refresh != nil {
		return html.UnescapeString(refresh[1])
	}
	return page.Header.Get("Location")
}

func TestALinkOfAnyLengthComesThroughSignUpAndASecondFactor(t *testing.T) {
	p, _ := behindNginx(t)
	for i, pairs := range []int{10, 40, 50, 60, 70, 80, 170, 400, 740} {
		target, email := "https://wiki.test/?"+strings.Repeat("a=b&", pairs), string(rune('a'+i))+"@example.com"
		wantThere := func(page *portaltest.Page) {
			if page = page.Follow(); page.URL.String() != target || page.Header.Get("Remote-User") != email {
				t.Fatalf("%d pairs ended with %d at %.90s", pairs, page.Status, page.URL)
			}
		}
		b := p.Browser()
		b.Post("/auth/register", "rd", b.Visit(target).Says(200, "to continue to Wiki").Form("/auth/login").Get("rd"), "email", email, "password", portaltest.Password).
			At("/auth/email/verify")
		wantThere(b.Get(p.Latest(email).Link()))
		app := b.EnrolAuthenticator()
		wantThere(p.Browser().Visit(target).Submit("/auth/login", "username", email, "password", portaltest.Password).Submit("/auth/mfa/verify", "code", app.Next()))
	}
}

func TestALongAuthorizationRequestOrReturnAddressComesThrough(t *testing.T) {
	p, client := behindNginx(t)
	app := p.SignedIn(ownerEmail).EnrolAuthenticator()
	for _, length := range []int{500, 1100, 2500} {
		state := strings.Repeat("/", length)
		query := url.Values{"client_id": {client.ID}, "redirect_uri": {portaltest.Callback}, "response_type": {"code"}, "scope": {"openid"}, "state": {state}}
		for ending, begin := range map[string]func(*portaltest.Browser) *portaltest.Page{
			"state=" + url.QueryEscape(state): func(b *portaltest.Browser) *portaltest.Page { return b.Do(http.MethodPost, "/oidc/authorize", query) },
			"wiki.test/" + state:              func(b *portaltest.Browser) *portaltest.Page { return b.Get(signInPathTo("https://wiki.test/" + state)) },
		} {
			page := begin(p.Browser()).Submit("/auth/login", "username", ownerEmail, "password", portaltest.Password).Submit("/auth/mfa/verify", "code", app.Next())
			if next := nextAddress(page); !strings.HasSuffix(next, ending) {
				t.Errorf("%d characters ended with %d, leading to %.90s", length, page.Status, next)
			}
		}
	}
}

func TestAStoredDestinationIsSealedCheckedAgainAndExpires(t *testing.T) {
	p, _ := behindNginx(t)
	short := p.Browser().Get(signInPathTo("https://wiki.test/?" + strings.Repeat("private", 200))).Form("/auth/login").Get("rd")
	if len(short) > 100 || strings.Contains(p.Column(`SELECT sealed FROM saved_queries`), "private") {
		t.Fatalf("the form carries %q, or it is stored in the clear", short)
	}
	p.EditApp("Wiki", func(s *apps.Spec) { s.URL = "https://moved.test" })
	p.Browser().Get(short).At("/auth/login")
	p.Browser().Get("/auth/continue?to=https://evil.example/").At("/auth/login")
	p.Clock.Advance(24 * time.Hour)
	p.Browser().Get(short).Says(410, "Open the app again")
}
