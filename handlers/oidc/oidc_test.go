package oidc_test

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

const (
	ana      = "ana@example.com"
	callback = "https://app.example/callback?tenant=a%20b"
	verifier = "0123456789012345678901234567890123456789012"
)

// client is an app, with a browser that is signed in to the portal.
type client struct {
	*portaltest.Portal
	t          *testing.T
	b          *portaltest.Browser
	id, secret string
}

func start(t *testing.T, environ ...string) client {
	t.Helper()
	t.Parallel()
	p := portaltest.Start(t, environ...)
	return client{Portal: p, t: t, b: p.SignedIn(ana, "staff")}.another(apps.Spec{Name: "Notes"})
}

func (c client) another(spec apps.Spec) client {
	spec.RedirectURIs, spec.Allow = append(spec.RedirectURIs, callback), []string{"staff"}
	app, secret := c.AddApp(spec)
	c.id, c.secret = app.ClientID, cmp.Or(secret, spec.Secret)
	return c
}

func (c client) authorize(pairs ...string) *portaltest.Page {
	query := url.Values{
		"client_id": {c.id}, "redirect_uri": {callback}, "response_type": {"code"}, "scope": {"openid"}, "state": {"s&1"}, "nonce": {"n1"},
		"code_challenge": {oauth2.S256ChallengeFromVerifier(verifier)}, "code_challenge_method": {"S256"},
	}
	for i := 0; i < len(pairs); i += 2 {
		query.Set(pairs[i], pairs[i+1])
	}
	return c.b.Get("/oidc/authorize?" + query.Encode())
}

// answer returns a parameter of the redirect back to the app.
func (c client) answer(page *portaltest.Page, name string) string {
	c.t.Helper()
	location := page.Header.Get("Location")
	u, _ := url.Parse(location)
	if !strings.HasPrefix(location, callback+"&") || u.Query().Get("state") != "s&1" || u.Query().Get(name) == "" {
		c.t.Fatalf("got %d at %s leading to %q, want %s: %s", page.Status, page.URL, location, name, page.Text())
	}
	return u.Query().Get(name)
}

type reply struct {
	Status       int
	Error        string
	Active       bool
	Sub, Scope   string
	Phone        string `json:"phone_number"`
	ClientID     string `json:"client_id"`
	DeviceCode   string `json:"device_code"`
	UserCode     string `json:"user_code"`
	Link         string `json:"verification_uri_complete"`
	AccessToken  string `json:"access_token"`
	RefreshToken string `json:"refresh_token"`
	IDToken      string `json:"id_token"`
}

func (c client) call(path string, pairs ...string) reply {
	form := url.Values{"client_id": {c.id}, "client_secret": {c.secret}}
	for i := 0; i < len(pairs); i += 2 {
		form.Set(pairs[i], pairs[i+1])
	}
	page := c.Browser().Do(http.MethodPost, path, form)
	r := reply{Status: page.Status}
	portaltest.Must(c.t, json.Unmarshal([]byte(page.Body), &r))
	return r
}

func (c client) exchange(code string, pairs ...string) reply {
	return c.call("/oidc/token", append([]string{"grant_type", "authorization_code", "code", code, "redirect_uri", callback, "code_verifier", verifier}, pairs...)...)
}

func (c client) tokens(pairs ...string) reply {
	c.t.Helper()
	return c.want(c.exchange(c.answer(c.authorize(pairs...), "code")), "")
}

func (c client) refresh(r reply) reply {
	return c.call("/oidc/token", "grant_type", "refresh_token", "refresh_token", r.RefreshToken)
}

func (c client) opens(r reply) bool {
	return c.call("/oidc/userinfo", "access_token", r.AccessToken).Sub != ""
}

func (c client) want(r reply, refusal string) reply {
	c.t.Helper()
	if r.Error != refusal || (r.Status == http.StatusOK) != (refusal == "") {
		c.t.Fatalf("got %+v, want the error %q", r, refusal)
	}
	return r
}

type claims struct {
	Sub, Email, Name, Nonce string
	EmailVerified           bool   `json:"email_verified"`
	Username                string `json:"preferred_username"`
	Groups, AMR, Roles      []string
	ACR, SID                string
	Given                   string `json:"given_name"`
	Family                  string `json:"family_name"`
	Phone                   string `json:"phone_number"`
	AuthTime                int64  `json:"auth_time"`
}

// verify uses an independent client, by way of discovery.
func (c client) verify(r reply) (got claims) {
	c.t.Helper()
	ctx := oidc.ClientContext(c.t.Context(), &http.Client{Transport: c.Portal})
	provider, err := oidc.NewProvider(ctx, c.Config.BaseURL.String())
	portaltest.Must(c.t, err)
	token, err := provider.VerifierContext(ctx, &oidc.Config{ClientID: c.id, Now: c.Now}).Verify(ctx, r.IDToken)
	portaltest.Must(c.t, err)
	portaltest.Must(c.t, token.VerifyAccessToken(r.AccessToken))
	portaltest.Must(c.t, token.Claims(&got))
	return got
}

func TestIDTokenCarriesTheIdentityUnderABasePathAndAfterARestart(t *testing.T) {
	const base = "LATCHKEY_BASE_URL=https://example.com/sso"
	c := start(t, base)
	c.b.EnrolAuthenticator()
	tokens := c.tokens()
	c.Restart(base)
	got, me := c.verify(tokens), c.b.Me()
	if got.Sub != me.ID || got.Email != ana || !got.EmailVerified || got.Name != "ana" || got.Username != ana || got.Nonce != "n1" ||
		!slices.Equal(got.Groups, []string{"staff"}) || !slices.Equal(got.AMR, []string{"pwd", "otp"}) || got.AuthTime != me.AuthTime {
		t.Errorf("claims: %+v", got)
	}
	for path, unwanted := range map[string][]string{"/.well-known/openid-configuration": {"implicit", "plain", `"id_token"`}, "/oidc/keys": {`"d"`}} {
		if body := c.b.Get(path).Says(200, "").Body; slices.ContainsFunc(unwanted, func(word string) bool { return strings.Contains(body, word) }) {
			t.Errorf("%s holds one of %q: %s", path, unwanted, body)
		}
	}
}

func TestUnknownClientOrRedirectURIIsNeverRedirectedTo(t *testing.T) {
	c := start(t)
	c.authorize("client_id", "nobody").Says(400, "client_id is unknown")
	for _, uri := range []string{"", "https://evil.example/", callback + "x", "https://app.example/callback", "https://APP.example/callback?tenant=a%20b"} {
		c.authorize("redirect_uri", uri).Says(400, "must match exactly")
	}
}

func TestBadRequestsGoBackToTheAppAsErrors(t *testing.T) {
	c := start(t)
	public := c.another(apps.Spec{Name: "Mobile", Public: true})
	for want, page := range map[string]*portaltest.Page{
		"unsupported_response_type":   c.authorize("response_type", "id_token token"),
		"invalid_scope":               c.authorize("scope", "email"),
		"request_not_supported":       c.authorize("request", "e30.e30."),
		"invalid_request plain":       c.authorize("code_challenge_method", "plain"),
		"invalid_request no method":   c.authorize("code_challenge_method", ""),
		"invalid_request two prompts": c.authorize("prompt", "none login"),
		"invalid_request no PKCE":     public.authorize("code_challenge", "", "code_challenge_method", ""),
	} {
		if got := c.answer(page, "error"); got != strings.Fields(want)[0] {
			t.Errorf("%s: got %s", want, got)
		}
	}
	public.want(public.refresh(public.tokens()), "")
}

func TestCodeNeedsItsOwnClientSecretVerifierAndRedirectURI(t *testing.T) {
	c := start(t)
	other := c.another(apps.Spec{Name: "Other"})
	code := func(pairs ...string) string { return c.answer(c.authorize(pairs...), "code") }
	c.want(c.exchange(code(), "client_secret", other.secret), "invalid_client")
	c.want(c.exchange(code(), "client_secret", ""), "invalid_client")
	c.want(other.exchange(code()), "invalid_grant")
	c.want(c.exchange(code(), "redirect_uri", "https://app.example/callback"), "invalid_grant")
	c.want(c.exchange(code(), "code_verifier", ""), "invalid_grant")
	guessed := code()
	c.want(c.exchange(guessed, "code_verifier", verifier+"x"), "invalid_grant")
	c.want(c.exchange(guessed), "invalid_grant")

	withoutPKCE := []string{"code_challenge", "", "code_challenge_method", ""}
	c.want(c.exchange(code(withoutPKCE...)), "invalid_grant")
	tokens := c.want(c.exchange(code(withoutPKCE...), "code_verifier", ""), "")
	c.want(c.exchange(tokens.RefreshToken, "code_verifier", ""), "invalid_grant")
	c.want(c.refresh(reply{RefreshToken: tokens.AccessToken}), "invalid_grant")
	c.want(other.refresh(tokens), "invalid_grant")

	late := code()
	c.Clock.Advance(time.Minute)
	c.want(c.exchange(late), "invalid_grant")
}

func TestCodeWorksOnceAndItsReplayRevokesTheTokens(t *testing.T) {
	c := start(t)
	code := c.answer(c.authorize(), "code")
	tokens := c.want(c.exchange(code), "")
	c.want(c.exchange(code), "invalid_grant")
	if c.want(c.refresh(tokens), "invalid_grant"); c.opens(tokens) {
		t.Error("the access token outlived the replay")
	}
	raced := c.answer(c.authorize(), "code")
	if won := portaltest.Race(20, func(int) bool { return c.exchange(raced).IDToken != "" }); won != 1 {
		t.Errorf("%d redemptions of one code", won)
	}
}

func TestTwoTabsRefreshAtOnceAndALateReplayRevokesTheFamily(t *testing.T) {
	c := start(t)
	first, tabs := c.tokens(), make([]reply, 2)
	portaltest.Race(2, func(i int) bool { tabs[i] = c.refresh(first); return true })
	c.Clock.Advance(11 * time.Second)
	for i, tab := range tabs {
		tabs[i] = c.want(c.refresh(c.want(tab, "")), "")
	}
	c.want(c.refresh(first), "invalid_grant")
	for _, tab := range tabs {
		if c.want(c.refresh(tab), "invalid_grant"); c.opens(tab) {
			t.Error("an access token outlived its family")
		}
	}
}

func TestIntrospectionAndRevocationCoverOnlyTheClientsOwnTokens(t *testing.T) {
	c := start(t)
	other, tokens := c.another(apps.Spec{Name: "Other"}), c.tokens()
	other.want(other.call("/oidc/revoke", "token", tokens.RefreshToken), "")
	if !c.call("/oidc/introspect", "token", tokens.AccessToken).Active || other.call("/oidc/introspect", "token", tokens.AccessToken).Active {
		t.Error("a token must be active for its own client alone")
	}
	c.want(c.call("/oidc/introspect", "token", tokens.AccessToken, "client_secret", "wrong"), "invalid_client")
	c.want(c.call("/oidc/revoke", "token", tokens.AccessToken), "")
	c.want(c.call("/oidc/userinfo", "access_token", tokens.AccessToken), "invalid_token")
	next := c.want(c.refresh(tokens), "")
	c.want(c.call("/oidc/revoke", "token", next.RefreshToken), "")
	if c.call("/oidc/introspect", "token", next.AccessToken).Active {
		t.Error("the access token outlived its refresh token")
	}
}

func TestTokensEndWithTheAccessBehindThem(t *testing.T) {
	for name, end := range map[string]func(c client) error{
		"sign-out": func(c client) error { c.b.Post("/auth/logout"); return nil },
		"password change": func(c client) error {
			c.b.Post("/auth/password/change", "current_password", portaltest.Password, "password", "quiet walnut ferry").At("/account")
			return nil
		},
		"disabled": func(c client) error { return c.Directory.Disable(t.Context(), admins.Operator(), c.b.Me().ID) },
		"left group": func(c client) error {
			return c.Directory.LeaveGroup(t.Context(), admins.Operator(), c.b.Me().ID, "staff")
		},
		"idle": func(c client) error { c.Clock.Advance(8 * time.Hour); return nil },
	} {
		t.Run(name, func(t *testing.T) {
			c := start(t)
			tokens := c.tokens()
			portaltest.Must(t, end(c))
			if c.want(c.refresh(tokens), "invalid_grant"); c.opens(tokens) {
				t.Error("the access token still works")
			}
		})
	}
}

func TestNoCodeForAVisitorWhoHasNotEarnedOne(t *testing.T) {
	c := start(t)
	c.b.EnrolAuthenticator()
	pending, unverified, outsider, unenrolled := c.Browser(), c.Browser(), c.SignedIn("ben@example.com"), c.SignedIn("cy@example.com", "staff")
	pending.SignIn(ana, portaltest.Password).At("/auth/mfa")
	unverified.Post("/auth/register", "email", "di@example.com", "password", portaltest.Password)
	check := func(b *portaltest.Browser, status int, words, silent string) {
		c.b = b
		c.authorize().Says(status, words)
		if got := c.answer(c.authorize("prompt", "none"), "error"); got != silent {
			t.Errorf("prompt=none gave %s, want %s", got, silent)
		}
	}
	check(pending, 200, "to continue to Notes", "login_required")
	check(unverified, 200, "to continue to Notes", "login_required")
	check(outsider, 403, "signed in as ben@example.com", "access_denied")
	c.Restart("LATCHKEY_MFA_ENFORCE=grace")
	check(unenrolled, 200, "Set up two-step verification", "interaction_required")
}

func TestPromptLoginAndMaxAgeAskAgainEvenInATrustedBrowser(t *testing.T) {
	c := start(t)
	app := c.b.EnrolAuthenticator()
	c.b.Post("/auth/logout")
	c.b.SignIn(ana, portaltest.Password).Submit("/auth/mfa/verify", "code", app.Next(), "trust", "on").At("/account")
	for _, demand := range [][]string{{"prompt", "login"}, {"max_age", "0"}, {"max_age", "59"}} {
		c.Clock.Advance(time.Minute)
		c.answer(c.authorize("max_age", "60"), "code")
		form := c.authorize(demand...).Says(200, "Notes asks you to sign in again")
		c.b.Get(form.Form("/auth/login").Get("rd")).At("/auth/login")
		page := form.Submit("/auth/login", "username", ana, "password", portaltest.Password).Submit("/auth/mfa/step-up", "code", app.Code())
		if got := c.verify(c.exchange(c.answer(page, "code"))); got.AuthTime != c.Now().Unix() {
			t.Errorf("%q: auth_time is %d", demand, got.AuthTime)
		}
	}
}

func TestAuthorizationMayBePostedFromTheAppsOwnPage(t *testing.T) {
	c := start(t)
	c.b.Header.Set("Origin", "https://app.example")
	c.answer(c.b.Do(http.MethodPost, "/oidc/authorize", c.authorize().URL.Query()), "code")
}

func TestLogoutNeedsThisSessionsTokenOrAClick(t *testing.T) {
	const after = "https://app.example/bye"
	c := start(t)
	logout := func(b *portaltest.Browser, hint, uri string) *portaltest.Page {
		return b.Get("/oidc/logout?" + url.Values{"client_id": {c.id}, "id_token_hint": {hint}, "post_logout_redirect_uri": {uri}, "state": {"s"}}.Encode())
	}
	hint, second := c.tokens().IDToken, c.Browser()
	second.SignIn(ana, portaltest.Password)
	logout(c.b, hint+"x", after).Says(200, "Sign out of Latchkey?")
	logout(c.b, "", after).Says(200, "Sign out of Latchkey?")
	asked := logout(second, hint, after).Says(200, "Sign out of Latchkey?")
	if c.b.Me().ID == "" || second.Me().ID == "" {
		t.Fatal("signed out without a token or a click")
	}
	for b, page := range map[*portaltest.Browser]*portaltest.Page{c.b: logout(c.b, hint, after), second: asked.Submit("/oidc/logout/confirm")} {
		if got := page.Header.Get("Location"); got != after+"?state=s" || b.Me().ID != "" {
			t.Errorf("led to %q as %q", got, b.Me().Email)
		}
	}
}

func TestLogoutWithNoCookieStillEndsTheAppsTokens(t *testing.T) {
	c := start(t)
	tokens := c.tokens()
	c.Browser().Get("/oidc/logout?id_token_hint=" + tokens.IDToken).At("/auth/login")
	c.want(c.refresh(tokens), "invalid_grant")
}

func TestAFirstFactorStopsTheTokensOfASessionThatHasOnlyThePassword(t *testing.T) {
	c := start(t)
	tokens, owner := c.tokens(), c.Browser()
	owner.SignIn(ana, portaltest.Password)
	app := owner.EnrolAuthenticator()
	if c.want(c.refresh(tokens), "invalid_grant"); c.opens(tokens) {
		t.Error("the access token still works")
	}
	if got := c.answer(c.authorize("prompt", "none"), "error"); got != "interaction_required" {
		t.Errorf("prompt=none gives %s", got)
	}
	c.answer(c.authorize().Submit("/auth/mfa/step-up", "code", app.Next()), "code")
}

func TestWhatWasSentToARedirectURIEndsWhenTheAppGivesItUp(t *testing.T) {
	confidential := start(t)
	public := confidential.another(apps.Spec{Name: "Phone", Public: true})
	for c, refusal := range map[client]string{confidential: "", public: "invalid_grant"} {
		tokens, code := c.tokens(), c.answer(c.authorize(), "code")
		moveTo := func(uri string) {
			c.EditApp(c.id, func(s *apps.Spec) { s.RedirectURIs = []string{uri} })
		}
		moveTo("https://new.example/callback")
		c.want(c.exchange(code), "invalid_grant")
		c.want(c.refresh(tokens), refusal)
		moveTo(callback)
		c.want(c.refresh(tokens), refusal)
	}
}
