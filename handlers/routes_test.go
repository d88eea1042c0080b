package handlers_test

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/handlers"
	"latchkey/handlers/web"
	"latchkey/internal/ops/admins"
	"latchkey/test/portaltest"
)

var routeParameter = regexp.MustCompile(`:\w+|\*`)

// routePath fills every parameter with a method's name, which also serves as an unknown id.
func routePath(r web.Route) string { return routeParameter.ReplaceAllString(r.Path, "totp") }

func routeName(r web.Route) string { return r.Method + " " + r.Path }

func isPrivateRoute(r web.Route) bool { return r.Guard != web.Public && r.Guard != web.Machine }

func isAdminRoute(r web.Route) bool { return r.Guard == web.Admin || r.Guard == web.AdminSteppedUp }

func stepsUp(r web.Route) bool {
	return slices.Contains([]web.Guard{web.SteppedUp, web.EnrollingSteppedUp, web.AdminSteppedUp}, r.Guard)
}

func isFormRoute(r web.Route) bool { return r.Method != http.MethodGet && r.Guard != web.Machine }

func routesWhere(t *testing.T, keep func(web.Route) bool) []web.Route {
	t.Helper()
	routes := slices.DeleteFunc(handlers.Routes(), func(r web.Route) bool { return !keep(r) })
	if len(routes) == 0 {
		t.Fatal("there is no such route to walk")
	}
	return routes
}

// visitRoute sends the fields as a form with a right token, or as a query.
func visitRoute(b *portaltest.Browser, r web.Route, path string, fields url.Values) *portaltest.Page {
	if r.Method == http.MethodGet {
		return b.Get(strings.TrimSuffix(path+"?"+fields.Encode(), "?"))
	}
	var pairs []string
	for name := range fields {
		pairs = append(pairs, name, fields.Get(name))
	}
	return b.Post(path, pairs...)
}

// wantRouteToDemand checks that a person is led to a page, and that a program gets a 401 with the code.
func wantRouteToDemand(t *testing.T, b *portaltest.Browser, r web.Route, path, code string) {
	t.Helper()
	if page := visitRoute(b, r, routePath(r), nil); page.Status != http.StatusOK || page.Path() != path {
		t.Errorf("%s led to %d at %s, want %s", routeName(r), page.Status, page.URL, path)
	}
	if r.Guard == web.Challenged {
		return
	}
	program := b.Clone()
	program.Header.Set("Accept", "application/json")
	if page := visitRoute(program, r, routePath(r), nil); page.Status != http.StatusUnauthorized || !strings.Contains(page.Body, code) {
		t.Errorf("%s told a program %d %s, want 401 %s", routeName(r), page.Status, page.Body, code)
	}
}

func pendingRouteVisitor(p *portaltest.Portal) *portaltest.Browser {
	b := p.Browser()
	b.SignIn(ownerEmail, portaltest.Password).At("/auth/mfa")
	return b
}

func TestOnlyTheListedRoutesAreOpen(t *testing.T) {
	t.Parallel()
	for guard, want := range map[web.Guard][]string{
		web.Machine: {
			"GET /healthz", "GET /static/:file", "GET /auth/me",
			"GET /api/authz/forward-auth", "GET /api/authz/auth-request", "GET /api/v1",
			"GET /.well-known/openid-configuration", "GET /oidc/keys", "POST /oidc/token", "POST /oidc/revoke", "POST /oidc/introspect",
			"GET /oidc/userinfo", "POST /oidc/userinfo", "OPTIONS /oidc/token", "OPTIONS /oidc/userinfo", "OPTIONS /oidc/revoke",
			"POST /oidc/authorize", "POST /oidc/logout", "POST /oidc/device",
			"GET /.well-known/oauth-authorization-server", "GET /.well-known/oauth-authorization-server/*",
		},
		web.Public: {
			"GET /", "GET /auth/app/no-cookies", "GET /auth/continue", "GET /oidc/authorize", "GET /oidc/logout", "POST /oidc/logout/confirm",
			"GET /auth/register", "POST /auth/register",
			"GET /auth/email/verify", "POST /auth/email/verify", "POST /auth/email/resend", "POST /auth/email/confirm",
			"GET /auth/login", "GET /auth/login/code", "GET /auth/login/code/confirm", "POST /auth/login", "POST /auth/login/code", "POST /auth/login/code/confirm", "POST /auth/login/code/resend", "POST /auth/login/passkey", "POST /auth/logout",
			"GET /auth/password/forgot", "POST /auth/password/forgot", "GET /auth/password/sent",
			"GET /auth/password/reset", "POST /auth/password/reset",
			"POST /auth/providers/:name", "GET /auth/providers/:name/callback", "GET /auth/upstream", "POST /auth/upstream/send", "POST /auth/upstream/confirm",
			"GET /admin/setup", "POST /admin/setup",
		},
		web.Challenged: {
			"GET /auth/mfa", "POST /auth/mfa", "POST /auth/mfa/verify", "POST /auth/mfa/challenge",
			"GET /auth/mfa/recovery", "POST /auth/mfa/recovery",
		},
	} {
		var got []string
		for _, r := range routesWhere(t, func(r web.Route) bool { return r.Guard == guard }) {
			got = append(got, routeName(r))
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) {
			t.Errorf("guard %d opens\n%q, want\n%q", guard, got, want)
		}
	}
}

func TestEveryPrivateRouteRefusesAnAnonymousVisitor(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	for _, r := range routesWhere(t, isPrivateRoute) {
		wantRouteToDemand(t, p.Browser(), r, "/auth/login", "sign_in_required")
	}
}

func TestEveryPrivateRouteRefusesAPendingVisitor(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	p.SignedIn(ownerEmail).EnrolAuthenticator()
	b := pendingRouteVisitor(p)
	for _, r := range routesWhere(t, func(r web.Route) bool { return isPrivateRoute(r) && r.Guard != web.Challenged }) {
		wantRouteToDemand(t, b, r, "/auth/login", "sign_in_required")
	}
	wantNoSession(t, b)
	b.Get("/auth/mfa").At("/auth/mfa")
}

func TestOnlyTheListedFormsOfASessionNeedNoStepUp(t *testing.T) {
	t.Parallel()
	var got []string
	for _, r := range routesWhere(t, func(r web.Route) bool {
		return isFormRoute(r) && isPrivateRoute(r) && r.Guard != web.Challenged && !stepsUp(r)
	}) {
		got = append(got, r.Path)
	}
	// Each changes only a label, or brings a proof of its own, or goes on with what a step-up began.
	// A device gets no more than signing in to its app would give.
	want := []string{
		"/device", "/device/approve", "/device/deny",
		"/auth/mfa/step-up", "/auth/mfa/factors/:id", "/account/name", "/account/language", "/account/email/resend", "/account/email/confirm",
		"/auth/phone/resend", "/auth/phone/verify", "/admin/setup/me",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%q, want\n%q", got, want)
	}
}

func TestEverySteppedUpRouteRefusesAStaleSession(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	plain := p.SignedIn("ben@example.com")
	enrolled, _ := p.Admin(ownerEmail)
	p.Clock.Advance(p.Config.StepUpMaxAge + time.Second)
	for _, r := range routesWhere(t, stepsUp) {
		if !isAdminRoute(r) {
			wantRouteToDemand(t, plain, r, "/auth/mfa/step-up", "step_up_required")
		}
		wantRouteToDemand(t, enrolled, r, "/auth/mfa/step-up", "step_up_required")
	}
}

func TestEveryAdminRouteRefusesANonAdmin(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.SignedIn(ownerEmail, "admin", "admins")
	b.EnrolAuthenticator()
	for _, r := range routesWhere(t, func(r web.Route) bool {
		return strings.HasPrefix(r.Path, "/admin") && !strings.HasPrefix(r.Path, "/admin/setup")
	}) {
		if page := visitRoute(b, r, strings.Replace(r.Path, ":id", b.Me().ID, 1), nil); page.Status != http.StatusForbidden || !strings.Contains(page.Text(), "for administrators") {
			t.Errorf("%s answered %d: %s", routeName(r), page.Status, page.Text())
		}
		if r.Method == http.MethodPost && !stepsUp(r) {
			t.Errorf("%s needs no step-up", routeName(r))
		}
	}
}

func TestEveryAdminRouteNeedsASessionThatPassedAFactor(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.SignedIn(ownerEmail)
	portaltest.Must(t, p.Directory.Promote(t.Context(), admins.Operator(), b.Me().ID))
	for _, r := range routesWhere(t, isAdminRoute) {
		wantRouteToDemand(t, b, r, "/auth/mfa/factors", "mfa_required")
	}
	anotherOwnerSession(p, "192.0.2.22").EnrolAuthenticator()
	for _, r := range routesWhere(t, isAdminRoute) {
		wantRouteToDemand(t, b, r, "/auth/mfa/step-up", "step_up_required")
	}
}

func TestEveryFormRefusesAnotherOrigin(t *testing.T) {
	t.Parallel()
	const foreign, expired = "sent from another site", "form has expired"
	p := portaltest.Start(t, "LATCHKEY_BASE_URL=https://login.example.com")
	owner, _ := p.Admin(ownerEmail)
	right := url.Values{"_csrf": {owner.Cookie("__Host-latchkey_csrf")}}
	for name, c := range map[string]struct {
		origin, site string
		form         url.Values
		words        string
	}{
		"another site":           {"https://other.example", "", right, foreign},
		"a sibling by origin":    {"https://app.example.com", "", right, foreign},
		"a longer host":          {"https://login.example.com.other.example", "", right, foreign},
		"another port":           {"https://login.example.com:8443", "", right, foreign},
		"plain HTTP":             {"http://login.example.com", "", right, foreign},
		"a sandbox":              {"null", "", right, foreign},
		"a sibling by fetch":     {"", "same-site", right, foreign},
		"another site by fetch":  {"", "cross-site", right, foreign},
		"no token":               {"https://login.example.com", "", nil, expired},
		"no token and no origin": {"", "", nil, expired},
		"a wrong token":          {"", "", url.Values{"_csrf": {"wrong"}}, expired},
	} {
		b := owner.Clone()
		b.Header.Set("Origin", c.origin)
		b.Header.Set("Sec-Fetch-Site", c.site)
		for _, r := range routesWhere(t, isFormRoute) {
			if page := b.Do(r.Method, routePath(r), c.form); page.Status != http.StatusForbidden || !strings.Contains(page.Text(), c.words) {
				t.Errorf("%s, %s: got %d: %s", routeName(r), name, page.Status, page.Text())
			}
		}
	}
	owner.Get("/account").At("/account")
}

// fieldsThatHandlersRead takes the names from the source, so a new field is tried too.
func fieldsThatHandlersRead(t *testing.T) []string {
	t.Helper()
	files, err := filepath.Glob("*.go")
	portaltest.Must(t, err)
	below, err := filepath.Glob("*/*.go")
	portaltest.Must(t, err)
	files = append(files, below...)
	names, read := []string{"email", "phone", "user", "event", "from"}, regexp.MustCompile(`\.(?:Field|Checked|Words|Given)\("(\w+)"\)`)
	for _, file := range files {
		source, err := os.ReadFile(file)
		portaltest.Must(t, err)
		for _, m := range read.FindAllStringSubmatch(string(source), -1) {
			names = append(names, m[1])
		}
	}
	if !slices.Contains(names, "username") {
		t.Fatalf("the handlers' fields were not found: %q", names)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func TestNoRouteFailsOnBadInput(t *testing.T) {
	t.Parallel()
	const markup = `"'><script>alert(1)</script>`
	names := fieldsThatHandlersRead(t)
	for kind, c := range map[string]struct {
		value   string
		notText bool
	}{
		"empty": {}, "overlong": {value: strings.Repeat("a", 60<<10/len(names))},
		"markup": {value: markup}, "line breaks": {value: "a@example.com\r\nBcc: b@example.com"},
		"invalid UTF-8": {"a\xff\xfe", true}, "NUL": {"a\x00b", true},
	} {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			p := portaltest.Start(t)
			owner, _ := p.Admin(ownerEmail)
			owner.Post("/auth/mfa/totp/enroll")
			all, typed := url.Values{}, url.Values{}
			for _, name := range names {
				all.Set(name, c.value)
				typed.Set(name, c.value)
			}
			// A bad factor would be refused before the other fields are read.
			typed.Del("factor")
			for _, r := range handlers.Routes() {
				b := owner
				switch {
				case r.Guard == web.Challenged:
					b = pendingRouteVisitor(p)
				case !isPrivateRoute(r):
					b = p.Browser()
				case r.Path == "/account/delete":
					b = p.SignedIn("ben@example.com")
				}
				badPath := routeParameter.ReplaceAllLiteralString(r.Path, url.PathEscape(c.value))
				for _, page := range []*portaltest.Page{visitRoute(b, r, routePath(r), typed), visitRoute(b, r, badPath, all)} {
					unrefused := c.notText && r.Guard != web.Machine && page.Status != http.StatusBadRequest
					if page.Status >= 500 || unrefused || strings.Contains(page.Body, "<script>alert") {
						t.Errorf("%s answered %d: %.300s", routeName(r), page.Status, page.Text())
					}
				}
			}
			owner.Get("/account").At("/account")
		})
	}
}

func TestEveryPrivatePageOffersSignOut(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	admin, _ := p.Admin(ownerEmail)
	admin.Post("/auth/mfa/totp/enroll")
	for _, b := range []*portaltest.Browser{admin, p.SignedIn("ben@example.com")} {
		for _, r := range routesWhere(t, func(r web.Route) bool { return isPrivateRoute(r) && r.Method == http.MethodGet }) {
			page := b.Get(strings.Replace(routePath(r), "users/totp", "users/"+b.Me().ID, 1))
			if strings.HasPrefix(page.Header.Get("Content-Type"), "text/html") && !slices.Contains(page.Attrs("form", "action"), "/auth/logout") {
				t.Errorf("%s has no sign-out", page.URL)
			}
		}
	}
}
