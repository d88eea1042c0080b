package forwardauth_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

const (
	ana    = "ana@example.com"
	wiki   = "https://wiki.test"
	photos = "http://photos.test:8000"
)

func withApps(t *testing.T, environ ...string) *portaltest.Portal {
	t.Helper()
	t.Parallel()
	p := portaltest.Start(t, environ...)
	p.AddApp(apps.Spec{Name: "Wiki", URL: wiki, Allow: []string{"staff"}, PublicPaths: []string{"/public"}})
	p.AddApp(apps.Spec{Name: "Photos", URL: photos, Allow: []string{"everyone"}})
	return p
}

func wantIn(t *testing.T, page *portaltest.Page, at string) {
	t.Helper()
	if page.Status != http.StatusOK || page.URL.String() != at || page.Header.Get("Remote-User") != ana {
		t.Fatalf("got %d at %s as %q, want %s: %s", page.Status, page.URL, page.Header.Get("Remote-User"), at, page.Text())
	}
}

func wantOut(t *testing.T, page *portaltest.Page) {
	t.Helper()
	if page.Header.Get("Remote-Id") != "" || page.Status == http.StatusOK && strings.HasSuffix(page.URL.Hostname(), ".test") {
		t.Fatalf("let in at %s", page.URL)
	}
}

func inside(t *testing.T, p *portaltest.Portal) *portaltest.Browser {
	t.Helper()
	b := p.SignedIn(ana, "staff", "ops")
	wantIn(t, b.Visit(wiki+"/"), wiki+"/")
	return b
}

func cookiesAt(b *portaltest.Browser, origin string) []*http.Cookie {
	u, _ := url.Parse(origin)
	return b.Jar.Cookies(u)
}

func plant(b *portaltest.Browser, origin string, cookies []*http.Cookie) {
	u, _ := url.Parse(origin)
	for _, c := range cookies {
		c.Path = "/"
	}
	b.Jar.SetCookies(u, cookies)
}

// callbackFor goes as far as the redirect to the app's callback.
func callbackFor(b *portaltest.Browser, target string) string {
	return b.Get(target).Header.Get("Location")
}

func TestSignInLandsOnTheExactURLWithTheIdentityHeaders(t *testing.T) {
	for _, base := range []string{"http://localhost", "https://example.com/sso"} {
		t.Run(base, func(t *testing.T) {
			const target = wiki + "/search?q=a%26b&x=1+2&state=mine&rd=/x"
			p := withApps(t, "LATCHKEY_BASE_URL="+base)
			app := p.SignedIn(ana, "staff", "ops").EnrolAuthenticator()
			b := p.Browser()
			page := b.Visit(target).At("/auth/login").Says(200, "to continue to Wiki").
				Submit("/auth/login", "username", ana, "password", portaltest.Password).Submit("/auth/mfa/verify", "code", app.Next()).Follow()
			wantIn(t, page, target)
			for name, want := range map[string]string{"Remote-Id": b.Me().ID, "Remote-Email": ana, "Remote-Name": "ana", "Remote-Groups": "ops,staff"} {
				if got := page.Header.Get(name); got != want {
					t.Errorf("%s is %q, want %q", name, got, want)
				}
			}
			wantIn(t, b.Visit(photos+"/a"), photos+"/a")
			b.Get("/account").Says(200, "Photos photos.test:8000")
		})
	}
}

func TestSignUpKeepsTheDestinationApp(t *testing.T) {
	p := withApps(t)
	b := p.Browser()
	rd := b.Visit(photos + "/a?b=c%26d").Form("/auth/login").Get("rd")
	b.Post("/auth/register", "rd", rd, "email", ana, "password", portaltest.Password)
	wantIn(t, b.Visit(p.Latest(ana).Link()), photos+"/a?b=c%26d")
}

func TestTwoTabsEachReachTheirOwnApp(t *testing.T) {
	p := withApps(t)
	p.AddUser(ana, "staff")
	b := p.Browser()
	targets := []string{wiki + "/1", wiki + "/2", photos + "/3"}
	tabs := []*portaltest.Page{b.Visit(targets[0]), b.Visit(targets[1]), b.Visit(targets[2])}
	for i, tab := range tabs {
		wantIn(t, tab.Submit("/auth/login", "username", ana, "password", portaltest.Password).Follow(), targets[i])
	}
}

func TestHandOverSurvivesANonceThatAParallelRequestReplaced(t *testing.T) {
	p := withApps(t)
	b, other := p.SignedIn(ana, "staff"), p.Browser()
	callback := callbackFor(b, wiki+"/first")
	other.Get(wiki + "/second")
	plant(b, wiki, cookiesAt(other, wiki))
	wantIn(t, b.Visit(callback), wiki+"/first")
}

func TestProgramsGet401AndNoCookie(t *testing.T) {
	b := withApps(t).Browser()
	b.Header.Set("Accept", "application/json")
	if page := b.Get(wiki + "/api"); page.Status != http.StatusUnauthorized || page.Header.Get("Set-Cookie") != "" {
		t.Errorf("got %d with %v", page.Status, page.Header)
	}
}

func TestCallbackCodeWorksOnceInItsOwnBrowserAndHost(t *testing.T) {
	p := withApps(t)
	b := p.SignedIn(ana, "staff")
	thief := p.Browser()
	page := thief.Get(callbackFor(b, wiki+"/")).Says(403, "needs cookies")
	thief.Get(strings.TrimPrefix(page.Header.Get("Refresh"), "0; url=")).Says(403, "Allow cookies for wiki.test")
	thief.Get(wiki + "/")
	wantOut(t, thief.Visit(callbackFor(b, wiki+"/")))

	withNonce := func() *portaltest.Browser {
		twin := p.Browser()
		plant(twin, wiki, cookiesAt(b, wiki))
		return twin
	}
	elsewhere := withNonce()
	elsewhere.Get(photos + "/")
	wantOut(t, elsewhere.Visit(strings.Replace(callbackFor(b, wiki+"/"), wiki, photos, 1)))

	late := callbackFor(b, wiki+"/")
	p.Clock.Advance(time.Minute)
	wantOut(t, withNonce().Visit(late))

	raced := callbackFor(b, wiki+"/")
	if won := portaltest.Race(20, func(int) bool { return withNonce().Visit(raced).Header.Get("Remote-Id") != "" }); won != 1 {
		t.Errorf("%d browsers got in with one code", won)
	}
}

func TestAnAppsCookieOpensNothingElse(t *testing.T) {
	p := withApps(t)
	b := inside(t, p)
	b.Visit(photos + "/")
	for _, stolen := range cookiesAt(b, wiki) {
		thief := p.Browser()
		for _, c := range cookiesAt(b, photos) {
			plant(thief, photos, []*http.Cookie{{Name: c.Name, Value: stolen.Value}})
		}
		thief.SetCookie("latchkey_session", stolen.Value)
		wantOut(t, thief.Visit(photos+"/"))
		if thief.Me().ID != "" {
			t.Error("an app's cookie opened the portal")
		}
	}
}

func TestRevocationEndsAccessAtOnce(t *testing.T) {
	for name, revoke := range map[string]func(p *portaltest.Portal, b *portaltest.Browser) error{
		"sign-out": func(_ *portaltest.Portal, b *portaltest.Browser) error { b.Post("/auth/logout"); return nil },
		"password change": func(_ *portaltest.Portal, b *portaltest.Browser) error {
			b.Post("/auth/password/change", "current_password", portaltest.Password, "password", "quiet walnut ferry").At("/account")
			return nil
		},
		"disabled": func(p *portaltest.Portal, b *portaltest.Browser) error {
			return p.Directory.Disable(t.Context(), admins.Operator(), b.Me().ID)
		},
		"left group": func(p *portaltest.Portal, b *portaltest.Browser) error {
			return p.Directory.LeaveGroup(t.Context(), admins.Operator(), b.Me().ID, "staff")
		},
		"group removed": func(p *portaltest.Portal, _ *portaltest.Browser) error {
			return p.Directory.RemoveGroup(t.Context(), admins.Operator(), "staff")
		},
		"enforcement": func(p *portaltest.Portal, _ *portaltest.Browser) error {
			return p.Directory.EnforceForGroup(t.Context(), admins.Operator(), "ops", edit.Set(db.EnforceGrace.String()))
		},
		"idle": func(p *portaltest.Portal, _ *portaltest.Browser) error { p.Clock.Advance(8 * time.Hour); return nil },
		"app removed": func(p *portaltest.Portal, _ *portaltest.Browser) error {
			app, _ := p.Apps.Find(t.Context(), admins.Operator(), "wiki")
			return p.Apps.Remove(t.Context(), admins.Operator(), app)
		},
	} {
		t.Run(name, func(t *testing.T) {
			p := withApps(t)
			b := inside(t, p)
			portaltest.Must(t, revoke(p, b))
			if page := b.Get(wiki + "/"); page.URL.Host == "wiki.test" && page.Status == http.StatusOK {
				t.Error("the cookie still works")
			}
		})
	}
}

func TestRefusedPersonSeesWhoTheyAreAndSwitchesAccount(t *testing.T) {
	p := withApps(t)
	p.AddUser(ana, "staff")
	b := p.SignedIn("ben@example.com")
	if strings.Contains(b.Get("/account").Text(), "Wiki") {
		t.Error("the account page lists an app that is closed to it")
	}
	page := b.Visit(wiki+"/x").Says(403, "signed in as ben@example.com").Submit("/auth/logout")
	wantIn(t, page.Submit("/auth/login", "username", ana, "password", portaltest.Password).Follow(), wiki+"/x")
}

func TestAppThatNeedsMFALeadsThroughEnrolmentOrTheChallenge(t *testing.T) {
	const codeManager = "https://vault.test"
	p := withApps(t)
	p.AddApp(apps.Spec{Name: "Vault", URL: codeManager, Allow: []string{"everyone"}, NeedMFA: true})
	first, second := p.SignedIn(ana), p.Browser()
	second.SignIn(ana, portaltest.Password)

	setup := first.Visit(codeManager+"/a").Says(200, "Vault needs a second step").Submit("/auth/mfa/totp/enroll")
	app := p.Authenticator(setup.TextOf("totp-secret"))
	links := setup.Submit("/auth/mfa/totp/confirm", "code", app.Code()).Attrs("a", "href")
	wantIn(t, first.Visit(links[len(links)-1]), codeManager+"/a")

	wantIn(t, second.Visit(codeManager+"/b").At("/auth/mfa/step-up").Submit("/auth/mfa/step-up", "code", app.Next()).Follow(), codeManager+"/b")
}

func TestPendingVisitorIsNotLetIn(t *testing.T) {
	p := withApps(t)
	p.SignedIn(ana).EnrolAuthenticator()
	b := p.Browser()
	b.SignIn(ana, portaltest.Password).At("/auth/mfa")
	b.Visit(photos + "/").At("/auth/login")
}

func ask(p *portaltest.Portal, path string, pairs ...string) *portaltest.Page {
	b := p.Browser()
	for i := 0; i < len(pairs); i += 2 {
		b.Header.Set(pairs[i], pairs[i+1])
	}
	return b.Get(path)
}

func TestOnlyPlainlySpelledPathsArePublic(t *testing.T) {
	p := withApps(t)
	for uri, public := range map[string]bool{
		"/public": true, "/public/": true, "/public/a%20b.css?x=/../y": true, "/%70ublic/a": true,
		"/publicity": false, "/Public": false, "/": false, "/admin?/public": false, "/public/../admin": false,
		"/public%2f..%2fadmin": false, "/public/%2e%2e/admin": false, "/public/%252e%252e/admin": false, "/public/..;/admin": false,
		`/public/..\admin`: false, "/public/%5c../admin": false, "//public": false, "/public/..": false, "/public/%00": false,
		"/public/%c0%ae%c0%ae/admin": false, "/public%2Fa": false,
	} {
		page := ask(p, "/api/authz/auth-request", "X-Original-URL", wiki+uri, "Remote-User", "root")
		if got := page.Status == http.StatusOK; got != public || page.Header.Get("Remote-User") != "" {
			t.Errorf("%s: got %d as %q", uri, page.Status, page.Header.Get("Remote-User"))
		}
		if _, sent := page.Header["Remote-Groups"]; sent != public {
			t.Errorf("%s: the empty headers must be sent with a 200", uri)
		}
	}
}

func TestEachEndpointReadsOnlyItsOwnProxysHeaders(t *testing.T) {
	p := withApps(t)
	caddy := func(uri string) []string {
		return []string{"X-Forwarded-Proto", "https", "X-Forwarded-Host", "WIKI.test:443", "X-Forwarded-Uri", uri, "Accept", "*/*"}
	}
	ask(p, "/api/authz/forward-auth?rd=x&;%zz", caddy("/public")...).Says(200, "")
	ask(p, "/api/authz/forward-auth?/public", append(caddy("/admin"), "X-Original-URL", wiki+"/public")...).Says(401, "")
	page := ask(p, "/api/authz/auth-request", append(caddy("/public"), "X-Original-URL", wiki+"/admin", "Accept", "text/html")...).Says(401, "")
	if !strings.HasPrefix(page.Header.Get("Location"), "http://localhost/auth/login?rd="+url.QueryEscape(wiki+"/admin")) {
		t.Errorf("Location is %s", page.Header.Get("Location"))
	}
	for _, original := range []string{"", "nonsense", "https://unknown.test/public", "https://wiki.test@evil.test/public", "https://wiki.test:1/public"} {
		ask(p, "/api/authz/auth-request", "X-Original-URL", original).Says(403, "No app is registered")
	}
}

func TestAnUntrustedProxyAndADeadDatabaseLetNobodyIn(t *testing.T) {
	p := withApps(t)
	b := inside(t, p)
	p.Restart("LATCHKEY_TRUSTED_PROXIES=none")
	b.Get(wiki+"/").Says(403, "LATCHKEY_TRUSTED_PROXIES")
	p.Restart()
	wantIn(t, b.Get(wiki+"/"), wiki+"/")
	portaltest.Must(t, p.Close())
	p.Clock.Advance(time.Second)
	b.Get(wiki+"/").Says(503, "cannot check")
	ask(p, "/api/authz/auth-request", "X-Original-URL", wiki+"/").Says(403, "cannot check")
}

func TestDestinationMayBeARegisteredAppAndNothingElse(t *testing.T) {
	p := withApps(t)
	b := p.SignedIn(ana)
	if got := b.Get("/auth/login?rd=" + url.QueryEscape(wiki+"/a?b=%26")).Header.Get("Location"); got != wiki+"/a?b=%26" {
		t.Errorf("led to %q", got)
	}
	for _, rd := range []string{
		"https://evil.example", "http://wiki.test/", "https://wiki.test:8443/", "https://wiki.test.evil.example/", "https://evil.example/wiki.test",
		"https://wiki.test@evil.example/", "https://evil.example@wiki.test/", `https://evil.example\@wiki.test/`, `https://wiki.test\.evil.example`,
		"https://evil.example#@wiki.test", "https://evil.example?@wiki.test", "//wiki.test/", "https:wiki.test", "https:///wiki.test",
		"https://wiki%2etest/", "https://wiki.test\t.evil.example", " https://wiki.test", "javascript://wiki.test/%0aalert(1)", "http://photos.test/",
	} {
		b.Get("/auth/login?rd=" + url.QueryEscape(rd)).At("/account")
		b.Get("/auth/app?state=x&to="+url.QueryEscape(rd)).Says(404, "No app is registered")
	}
}
