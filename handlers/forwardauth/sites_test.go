package forwardauth_test

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

// judgedAs returns the name of the app whose sign-in a URL leads to, or else the refusal.
func judgedAs(p *portaltest.Portal, target string) string {
	page := ask(p, "/api/authz/auth-request", "X-Original-URL", target)
	if page.Status != http.StatusUnauthorized {
		return page.Text()
	}
	_, name, _ := strings.Cut(p.Browser().Get(page.Header.Get("Location")).Text(), "to continue to ")
	return strings.Fields(name)[0]
}

func TestAnExactHostBeatsAWildcardAndTheLongestPathWins(t *testing.T) {
	p := withApps(t, "LATCHKEY_BASE_URL=https://login.lab.test")
	for name, site := range map[string][2]string{
		"Lab": {"https://*.lab.test"}, "LabApi": {"https://*.lab.test", "/api"}, "Own": {"https://own.lab.test"}, "Part": {"https://part.lab.test", "/part"},
		"Admin": {wiki, "/admin"}, "Deep": {wiki, "/admin/Deep/"}, "Alone": {"https://alone.test", "/app"}, "Books": {"https://Bücher.test"},
	} {
		p.AddApp(apps.Spec{Name: name, URL: site[0], Path: site[1], Allow: []string{"staff"}})
	}
	const unknown, ambiguous = "No app is registered", "This host has several apps"
	for url, want := range map[string]string{
		"https://a.lab.test/x": "Lab", "https://A.LAB.test:443/x": "Lab", "https://a.lab.test/api/1": "LabApi", "https://own.lab.test/api": "Own",
		"https://part.lab.test/part": "Part", "https://part.lab.test/other": "Lab", "https://xn--bcher-kva.test/": "Books",
		"https://lab.test/": unknown, "https://a.b.lab.test/": unknown, "https://.lab.test/": unknown, "https://*.lab.test/": unknown,
		"https://a.lab.test:8443/": unknown, "https://login.lab.test/": unknown, "https://evil.example#.lab.test/": unknown, "https://a@b.lab.test/": unknown,
		wiki + "/": "Wiki", wiki + "/administrator": "Wiki", wiki + "/x?/admin": "Wiki", wiki + "/a%20b/%C3%A4.": "Wiki",
		wiki + "/admin": "Admin", wiki + "/admin?x=/../": "Admin", wiki + "/admin/Deeper": "Admin", wiki + "/admin/Deep/1": "Deep",
		"https://alone.test/app/": "Alone", "https://alone.test/": unknown, "https://alone.test/apple": unknown, "https://alone.test/app/../secret": ambiguous,
		"https://own.lab.test/a//b;c%2Fd": "Own",
		wiki + "/50%25%20off.txt":         "Wiki", wiki + "/rooms/%23general": "Wiki", wiki + "/Why%3F/admin": "Wiki", wiki + "/..hidden": "Wiki", wiki + "/admin/a%2520b": "Admin",
	} {
		if got := judgedAs(p, url); !strings.HasPrefix(got, want) || got != want && want != unknown && want != ambiguous {
			t.Errorf("%s is judged as %q, want %q", url, got, want)
		}
	}
	for _, path := range []string{
		"/ADMIN", "/admin/deep", "/%61dmin", "//admin", "/x/../admin", "/admin/../x", "/./admin", "/admin%2Fx", "/%2561dmin", "/admin;x", `/x\..\admin`,
		"/admin.", "/admin%20/x", "/adm%C4%B1n", "/%EF%BD%81dmin", "/x/%E2%80%A5/admin", "/x/.%20./admin", "/admin%00", "/admin#", "/public/../admin",
		"/admin%3Fx", "/admin/..%23", "/x/%252e%252e/admin", "/x%252F..%252Fadmin", "/%u0061dmin", "/x/%C0%AE%C0%AE/admin", "/x%EF%BC%8Fy", "/x%EF%BC%BCy", "/%EF%BC%8561dmin", "/%2525252561dmin",
	} {
		if got := judgedAs(p, wiki+path); !strings.HasPrefix(got, ambiguous) {
			t.Errorf("%s is judged as %q", path, got)
		}
	}
}

func TestAPathAppHasItsOwnRulesCallbackAndCookie(t *testing.T) {
	p := withApps(t)
	p.AddApp(apps.Spec{Name: "Admin", URL: wiki, Path: "/admin", Allow: []string{"bosses"}, PublicPaths: []string{"/admin/health"}})
	b := inside(t, p)
	b.Visit(wiki+"/admin/x").Says(403, "You cannot open Admin")
	p.Browser().Get(wiki+"/admin/health").Says(200, "")
	portaltest.Must(t, p.Directory.JoinGroup(t.Context(), admins.Operator(), b.Me().ID, "bosses"))
	callback := callbackFor(b, wiki+"/admin/x")
	if !strings.HasPrefix(callback, wiki+"/admin/.latchkey/callback?") {
		t.Fatalf("the callback is %s", callback)
	}
	if page := b.Get(strings.Replace(callback, "/admin/.", "/.", 1)); page.Header.Get("Set-Cookie") != "" {
		t.Error("another app's callback took the code")
	}
	wantIn(t, b.Visit(callback), wiki+"/admin/x")
}

func TestAWildcardsCodeAndCookieWorkOnlyOnTheirOwnHost(t *testing.T) {
	const one, two = "https://one.lab.test", "https://two.lab.test"
	p := withApps(t)
	p.AddApp(apps.Spec{Name: "Lab", URL: "https://*.lab.test", Allow: []string{"staff"}})
	b := p.SignedIn(ana, "staff")
	callback, thief := callbackFor(b, one+"/"), p.Browser()
	plant(thief, two, cookiesAt(b, one))
	wantOut(t, thief.Visit(strings.Replace(callback, one, two, 1)))

	wantIn(t, b.Visit(one+"/a?b"), one+"/a?b")
	plant(thief, two, cookiesAt(b, one))
	wantOut(t, thief.Visit(two+"/"))
	wantIn(t, b.Visit(two+"/"), two+"/")
}

func TestAnEndpointThatNamesAWildcardOrAPathAnswersOnlyForThat(t *testing.T) {
	p := withApps(t)
	p.AddApp(apps.Spec{Name: "Lab", URL: "https://*.lab.test", Allow: []string{"staff"}})
	admin, _ := p.AddApp(apps.Spec{Name: "Admin", URL: wiki, Path: "/public/admin", Allow: []string{"bosses"}})
	ask(p, "/api/authz/auth-request/*.lab.test", "X-Original-URL", "https://a.lab.test/").Says(401, "")
	ask(p, "/api/authz/auth-request/*.lab.test", "X-Original-URL", wiki+"/public").Says(403, "another site")
	ask(p, "/api/authz/auth-request/wiki.test/public/admin", "X-Original-URL", wiki+"/public/admin").Says(401, "")
	portaltest.Must(t, p.Apps.Remove(t.Context(), admins.Operator(), admin))
	ask(p, "/api/authz/auth-request/wiki.test/public/admin", "X-Original-URL", wiki+"/public/admin").Says(403, "another site")
}

func TestAWildcardDoesNotStandInForARemovedAppWhoseEndpointEndsInASlash(t *testing.T) {
	p := withApps(t)
	p.AddApp(apps.Spec{Name: "Lab", URL: "https://*.lab.test", Allow: []string{"staff"}})
	own, _ := p.AddApp(apps.Spec{Name: "Own", URL: "https://own.lab.test", Allow: []string{"bosses"}})
	ask(p, "/api/authz/auth-request/own.lab.test/", "X-Original-URL", own.URL).Says(401, "")
	ask(p, "/api/authz/auth-request/*.lab.test/", "X-Original-URL", own.URL).Says(401, "")
	portaltest.Must(t, p.Apps.Remove(t.Context(), admins.Operator(), own))
	ask(p, "/api/authz/auth-request/own.lab.test/", "X-Original-URL", own.URL).Says(403, "another site")
	ask(p, "/api/authz/auth-request/own.lab.test", "X-Original-URL", own.URL).Says(401, "")
}

func TestAPreflightThatNamesAnotherMethodIsRefused(t *testing.T) {
	p := withApps(t)
	p.EditApp("Wiki", func(s *apps.Spec) { s.Preflight = true })
	for _, name := range []string{"X-HTTP-Method-Override", "X-HTTP-Method", "X-Method-Override"} {
		ask(p, "/api/authz/auth-request", "X-Original-URL", wiki, "X-Original-Method", "OPTIONS",
			"Origin", photos, "Access-Control-Request-Method", "PUT", name, "DELETE").Says(401, "")
	}
}

func TestOnlyATruePreflightPassesAndOnlyIfTheAppAllowsIt(t *testing.T) {
	p := withApps(t)
	p.EditApp("Wiki", func(s *apps.Spec) { s.Preflight = true })
	for _, c := range []struct {
		app, method, origin, asks string
		want                      int
	}{
		{wiki, "OPTIONS", photos, "PUT", 200}, {photos, "OPTIONS", wiki, "PUT", 401},
		{wiki, "GET", photos, "PUT", 401}, {wiki, "OPTIONS", "", "PUT", 401}, {wiki, "OPTIONS", photos, "", 401},
	} {
		b := p.Browser()
		b.Header = http.Header{"Origin": {c.origin}, "Access-Control-Request-Method": {c.asks}, "X-Original-Method": {"OPTIONS"}}
		byCaddy := b.Do(c.method, c.app+"/api", nil)
		byNginx := ask(p, "/api/authz/auth-request", "X-Original-URL", c.app+"/api", "X-Original-Method", c.method, "X-Forwarded-Method", "OPTIONS",
			"Origin", c.origin, "Access-Control-Request-Method", c.asks)
		if byCaddy.Status != c.want || byNginx.Status != c.want || byCaddy.Header.Get("Remote-Id") != "" {
			t.Errorf("%+v got %d and %d", c, byCaddy.Status, byNginx.Status)
		}
	}
}

func TestAScriptThatAsksForHTMLIsToldWhereToSignIn(t *testing.T) {
	p := withApps(t)
	for _, header := range []http.Header{{"Sec-Fetch-Mode": {"cors"}, "Sec-Fetch-Dest": {"empty"}}, {"X-Requested-With": {"XMLHttpRequest"}}} {
		b := p.Browser()
		b.Header = header
		b.Header.Set("Accept", "text/html")
		page := b.Do(http.MethodPost, wiki+"/save", nil).Says(401, "Sign in")
		if !strings.HasPrefix(page.Header.Get("Location"), "http://localhost/auth/login?rd=") || page.Header.Get("WWW-Authenticate") != "Session" {
			t.Errorf("got %v", page.Header)
		}
	}
}

func TestAFormOrASignInLinkLeadsBackToAPageOfThisAppOnly(t *testing.T) {
	p := withApps(t)
	b := p.SignedIn(ana, "staff")
	for from, want := range map[string]string{wiki + "/edit?a=1": wiki + "/edit?a=1", photos + "/": "", "https://evil.example/": ""} {
		b.Header.Set("Referer", from)
		for _, c := range []struct{ method, uri, otherwise string }{
			{http.MethodPost, "/save", wiki + "/save"}, {http.MethodGet, "/.latchkey/sign-in?rd=" + url.QueryEscape(from), wiki},
		} {
			plant(b, wiki, []*http.Cookie{{Name: "__Host-latchkey_app_" + p.EditApp("Wiki", func(*apps.Spec) {}).ID[:8], Value: "ended"}})
			wantIn(t, b.Do(c.method, wiki+c.uri, nil).Follow(), cmp.Or(want, c.otherwise))
		}
	}
}
