package handlers_test

import (
	"net/url"
	"strings"
	"testing"

	"latchkey/test/portaltest"
)

func signInPathTo(rd string) string { return "/auth/login?rd=" + url.QueryEscape(rd) }

func wantDestination(t *testing.T, page *portaltest.Page, rd, want string) {
	t.Helper()
	if got, onward := page.URL.String(), page.Header.Get("Location"); got != want || onward != "" {
		t.Errorf("rd %.80q led to %.80s (Location %q), want %s", rd, got, onward, want)
	}
}

func TestDestinationOutsideThePortalIsDroppedInEverySpelling(t *testing.T) {
	t.Parallel()
	const origin = "https://login.example.com"
	anywhere := []string{
		"https://other.example/", "http://other.example", "other.example", "account",
		"//other.example", "///other.example", "/%2Fother.example", origin + "//other.example",
		`/\other.example`, `\\other.example`, `\/other.example`, `https:\\other.example`, origin + `\@other.example`,
		origin + "@other.example/", origin + ":x@other.example/", "https://ana@login.example.com/",
		origin + ".other.example/", origin + ":8443/", origin + "./", "http://login.example.com/", "https://app.example.com/",
		"/\t/other.example", "/\n/other.example", "/\r\nSet-Cookie: a=b", "\t//other.example", " //other.example", "/a\x7f",
		"/.//other.example", "/a/..//other.example", "/%2e%2e//other.example", "../a", "／／other.example",
		"javascript:alert(1)", "JaVaScRiPt:alert(1)", "data:text/html,a", "https:other.example", "https:/other.example", "mailto:ana@example.com",
		"/%zz", "/" + strings.Repeat("a", 9000),
	}
	for path, more := range map[string][]string{
		"":     nil,
		"/sso": {"/app", "/ssoapp/", origin + "/app", "/sso/../app", "/sso/%2E%2e/app", "/sso/.%2e/app", `/sso/..\app`, "/sso/.\t./app", "/sso/..", "/sso/..?a", "/sso/..#a"},
	} {
		p := portaltest.Start(t, "LATCHKEY_BASE_URL="+origin+path)
		b := p.SignedIn(ownerEmail)
		for _, rd := range append(more, anywhere...) {
			wantDestination(t, b.Get(signInPathTo(rd)), rd, origin+path+"/account")
			if kept := p.Browser().Get(signInPathTo(rd)).Form("/auth/login").Get("rd"); kept != "" {
				t.Errorf("the form keeps %.80q as %.80q", rd, kept)
			}
		}
	}
}

func TestDestinationIsUnchangedAfterSignInAndSecondFactor(t *testing.T) {
	t.Parallel()
	const origin, rd = "http://localhost", "/search?q=a%26b&x=1+2"
	p := portaltest.Start(t)
	p.AddUser(ownerEmail)
	signIn := func(b *portaltest.Browser) *portaltest.Page {
		return b.Get(signInPathTo(rd)).Submit("/auth/login", "username", ownerEmail, "password", otherPassword).Says(422, "Incorrect").
			Submit("/auth/login", "username", ownerEmail, "password", portaltest.Password)
	}
	b := p.Browser()
	wantDestination(t, signIn(b), rd, origin+rd)
	wantDestination(t, b.Get(signInPathTo(origin+rd)), origin+rd, origin+rd)

	app := b.EnrolAuthenticator()
	code := app.Next()
	retry := signIn(p.Browser()).At("/auth/mfa").Submit("/auth/mfa/verify", "code", otherCodeThan(code)).Says(422, "")
	wantDestination(t, retry.Submit("/auth/mfa/verify", "code", code), rd, origin+rd)

	b = p.Browser()
	signIn(b).At("/auth/mfa")
	wantDestination(t, b.Get("/auth/mfa/recovery").Submit("/auth/mfa/recovery", "code", app.RecoveryCodes[0]), rd, origin+rd)
}

func TestDestinationPostedWithThePasswordOrTheCodeIsCheckedToo(t *testing.T) {
	t.Parallel()
	const rd, home = "//other.example", "http://localhost/account"
	p := portaltest.Start(t)
	p.AddUser(ownerEmail)
	b := p.Browser()
	wantDestination(t, b.SignIn(ownerEmail, portaltest.Password, "rd", rd), rd, home)
	app := b.EnrolAuthenticator()
	challenge := p.Browser().SignIn(ownerEmail, portaltest.Password, "rd", rd).At("/auth/mfa")
	wantDestination(t, challenge.Submit("/auth/mfa/verify", "code", app.Next(), "rd", rd), rd, home)
}

func TestPrivatePageUnderABasePathIsReachedAfterSignIn(t *testing.T) {
	t.Parallel()
	const page = "https://example.com/sso/auth/mfa/factors?q=a%26b&x=1+2"
	p := portaltest.Start(t, "LATCHKEY_BASE_URL=https://example.com/sso")
	p.AddUser(ownerEmail)
	form := p.Browser().Get(page).At("/auth/login")
	wantDestination(t, form.Submit("/auth/login", "username", ownerEmail, "password", portaltest.Password), page, page)
}
