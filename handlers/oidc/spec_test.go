package oidc_test

import (
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/directory"
	"latchkey/internal/ops/openid"
	"latchkey/internal/ops/transfer"
	"latchkey/test/portaltest"
)

func TestAHintOfAnotherPersonGetsNoCodeForThisOne(t *testing.T) {
	c := start(t)
	own, other := c.tokens().IDToken, c
	other.b = c.SignedIn("ben@example.com", "staff")
	bens := other.tokens().IDToken
	c.answer(c.authorize("prompt", "none", "id_token_hint", own), "code")
	for _, hint := range []string{bens, own + "x"} {
		if got := c.answer(c.authorize("prompt", "none", "id_token_hint", hint), "error"); got != "login_required" {
			t.Errorf("got %s", got)
		}
	}
	signInAs := func(login string) *portaltest.Page {
		c.Clock.Advance(time.Second)
		return c.authorize("id_token_hint", bens).At("/auth/login").Submit("/auth/login", "username", login, "password", portaltest.Password)
	}
	c.answer(signInAs(ana), "error")
	c.answer(signInAs("ben@example.com"), "code")
}

func TestWhatCannotBeCheckedNeverKeepsAPersonSignedIn(t *testing.T) {
	c := start(t)
	for _, query := range []func(hint string) url.Values{
		func(hint string) url.Values { return url.Values{"id_token_hint": {hint}} },
		func(hint string) url.Values { return url.Values{"id_token_hint": {hint + "x"}} },
		func(hint string) url.Values { return url.Values{"id_token_hint": {hint}, "client_id": {"another"}} },
		func(string) url.Values { return url.Values{"client_id": {c.id}} },
		func(string) url.Values { return url.Values{} },
	} {
		c.b = c.Browser()
		c.b.SignIn(ana, portaltest.Password)
		page := c.b.Get("/oidc/logout?post_logout_redirect_uri=https://evil.example/&" + query(c.tokens().IDToken).Encode())
		if page.Path() == "/oidc/logout" {
			page = page.Submit("/oidc/logout/confirm")
		}
		if page.At("/auth/login"); c.b.Me().ID != "" {
			t.Errorf("still signed in after %v", query("hint"))
		}
	}
}

func TestOnLoopbackOnlyThePortMayDiffer(t *testing.T) {
	c := start(t).another(apps.Spec{Name: "Desktop", Public: true, RedirectURIs: []string{
		"http://127.0.0.1/cb", "http://[::1]:1/cb", "http://localhost/any", "http://localhost:2/fixed", "oc://android.owncloud.com", "audiobookshelf://oauth",
	}})
	for uri, accepted := range map[string]bool{
		"http://127.0.0.1:49152/cb": true, "http://[::1]:49152/cb": true, "http://localhost:49152/any": true, "audiobookshelf://oauth": true, "oc://android.owncloud.com": true,
		"http://localhost:49152/fixed": false, "http://localhost:49152/cb": false, "https://127.0.0.1:49152/cb": false, "http://127.0.0.1:49152/cb/x": false,
		"http://127.0.0.1:49152/cb?x": false, "http://127.0.0.1:1@evil.example/cb": false, "http://127.0.0.1.evil.example/cb": false, "https://app.example:444/callback?tenant=a%20b": false,
	} {
		location, _ := url.Parse(c.authorize("redirect_uri", uri).Header.Get("Location"))
		code := location.Query().Get("code")
		if accepted != (code != "") {
			t.Errorf("%s led to %q", uri, location)
		} else if accepted {
			c.want(c.refresh(c.want(c.exchange(code, "redirect_uri", uri), "")), "")
		}
	}
}

func TestFormPostSendsCodesAndErrorsAsAForm(t *testing.T) {
	c := start(t)
	for field, page := range map[string]*portaltest.Page{
		"code": c.authorize("response_mode", "form_post"), "error": c.authorize("response_mode", "form_post", "scope", "email"),
	} {
		names, values := page.Attrs("input", "name"), page.Attrs("input", "value")
		if !slices.Equal(page.Attrs("form", "action"), []string{callback}) || !slices.Contains(names, field) || !slices.Contains(values, "s&1") ||
			strings.Contains(page.Header.Get("Content-Security-Policy"), "form-action") {
			t.Fatalf("got %v: %s", page.Header, page.Body)
		}
		if field == "code" {
			c.want(c.exchange(values[slices.Index(names, field)]), "")
		}
	}
}

func TestAParameterWithNoValueCountsAsAbsent(t *testing.T) {
	c := start(t)
	c.Clock.Advance(time.Hour)
	c.answer(c.authorize("max_age", "", "prompt", "", "response_mode", "", "id_token_hint", "", "acr_values", ""), "code")
}

func TestLoginHintFillsTheFieldAsText(t *testing.T) {
	c := start(t)
	c.b = c.Browser()
	for _, state := range []string{"short", strings.Repeat("long ", 500)} {
		const hint = `ana+x"><b>@example.com`
		if got := c.authorize("login_hint", hint, "state", state).Says(200, "to continue to Notes").Form("/auth/login").Get("username"); got != hint {
			t.Errorf("the field holds %q", got)
		}
	}
}

func TestARefreshCanNarrowTheScopeButNotWidenIt(t *testing.T) {
	c := start(t)
	portaltest.Must(t, second(c.Directory.Edit(t.Context(), admins.Operator(), c.b.Me().ID, directory.ProfileEdit{Email: edit.Set(ana), Phone: edit.Set("+14155550101")})))
	refresh := func(old reply, scope string) reply {
		return c.call("/oidc/token", "grant_type", "refresh_token", "refresh_token", old.RefreshToken, "scope", scope)
	}
	phoneIn := func(r reply) string {
		return c.verify(r).Phone + c.call("/oidc/userinfo", "access_token", r.AccessToken).Phone
	}
	narrow := c.want(refresh(c.tokens("scope", "openid email phone"), "openid unknown"), "")
	if narrow.Scope != "openid" || phoneIn(narrow) != "" || c.call("/oidc/introspect", "token", narrow.AccessToken).Scope != "openid" {
		t.Errorf("not narrowed: %+v", narrow)
	}
	if whole := c.want(c.refresh(narrow), ""); whole.Scope != "openid email phone" || phoneIn(whole) == "" {
		t.Errorf("the refresh token lost its scope: %+v", whole)
	}
	if wide := c.want(refresh(c.tokens("scope", "openid email"), "phone"), ""); wide.Scope != "openid" || phoneIn(wide) != "" {
		t.Errorf("widened: %+v", wide)
	}
}

func second[T any](_ T, err error) error { return err }

func TestAPhoneNumberIsNoNameWithoutItsScope(t *testing.T) {
	const number = "+14155550101"
	c := start(t)
	portaltest.Must(t, second(c.Accounts.Add(t.Context(), admins.Operator(), accounts.New{
		Profile: accounts.Profile{Phone: number, Groups: []string{"staff"}}, Password: portaltest.Password,
	})))
	c.b = c.Browser()
	c.b.SignIn(number, portaltest.Password)
	if got := c.verify(c.tokens()); got.Name != "" || got.Username != number {
		t.Errorf("claims: %+v", got)
	}
}

func TestGivenAndFamilyNamesComeFromAnImportAndEndWithANewName(t *testing.T) {
	c := start(t)
	if got := c.verify(c.tokens()); got.Given+got.Family != "" {
		t.Errorf("guessed: %+v", got)
	}
	for login, file := range map[string]string{
		"ben@example.com": "Email,First Name,Last Name,groups\nben@example.com,Ben,de Vries,staff\n",
		"bob@example.com": `{"users": [{"email": "bob@example.com", "enabled": true, "firstName": "Ben", "lastName": "de Vries", "groups": ["/staff"]}]}`,
	} {
		portaltest.Must(t, second(c.Transfer.Import(t.Context(), admins.Operator(), strings.NewReader(file), transfer.Options{})))
		c.b = c.Browser()
		c.b.Post("/auth/password/forgot", "username", login)
		c.b.Get(c.Latest(login).Link()).Submit("/auth/password/reset", "password", portaltest.Password).At("/account")
		if got := c.verify(c.tokens()); got.Given != "Ben" || got.Family != "de Vries" || got.Name != "Ben de Vries" {
			t.Errorf("claims: %+v", got)
		}
		c.b.Post("/account/name", "name", "B. Smit")
		if got := c.verify(c.tokens()); got.Given+got.Family != "" {
			t.Errorf("after a new name: %+v", got)
		}
	}
}

func TestACRTellsOneFactorFromTwoAndCanBeAskedFor(t *testing.T) {
	c := start(t)
	if got := c.verify(c.tokens("acr_values", "2 "+openid.OneFactor+" "+openid.TwoFactors)).ACR; got != openid.OneFactor {
		t.Errorf("a password gives %s", got)
	}
	c.authorize("acr_values", openid.TwoFactors).At("/auth/mfa/factors")
	app := c.b.EnrolAuthenticator()
	c.b = c.Browser()
	c.b.SignIn(ana, portaltest.Password).Submit("/auth/mfa/verify", "code", app.Next(), "trust", "on")
	if got := c.verify(c.refresh(c.tokens())).ACR; got != openid.TwoFactors {
		t.Errorf("a second factor gives %s", got)
	}
	c.b.Post("/auth/logout")
	c.b.SignIn(ana, portaltest.Password).At("/account")
	if got := c.verify(c.tokens()).ACR; got != openid.OneFactor {
		t.Errorf("a trusted browser gives %s", got)
	}
	c.authorize("acr_values", openid.TwoFactors).At("/auth/mfa/step-up")
}

func TestGroupsGiveTheValuesOfAClaim(t *testing.T) {
	c := start(t).another(apps.Spec{Name: "Board", Claims: []string{"roles:bosses=admin", "roles:staff=Editor in chief", "roles:everyone=viewer", "roles:staff=viewer"}})
	tokens := c.tokens()
	if got := c.verify(tokens).Roles; !slices.Equal(got, []string{"Editor in chief", "viewer"}) {
		t.Errorf("roles are %q", got)
	}
	portaltest.Must(t, c.Directory.RemoveGroup(t.Context(), admins.Operator(), "bosses"))
	portaltest.Must(t, c.Directory.JoinGroup(t.Context(), admins.Operator(), c.b.Me().ID, "bosses"))
	if got := c.verify(c.refresh(tokens)).Roles; slices.Contains(got, "admin") {
		t.Errorf("a new group with an old name gives %q", got)
	}
}

func TestBothDiscoveryDocumentsNameEndpointsThatAnswer(t *testing.T) {
	c := start(t, "LATCHKEY_BASE_URL=https://example.com/sso")
	body := c.b.Get("/.well-known/openid-configuration").Says(200, `"authorization_response_iss_parameter_supported":true`).Body
	for _, at := range []string{"/.well-known/oauth-authorization-server", "https://example.com/.well-known/oauth-authorization-server/sso"} {
		if c.b.Get(at).Body != body {
			t.Errorf("%s differs", at)
		}
	}
	c.b.Get("https://example.com/.well-known/oauth-authorization-server/other").Says(404, "")
	var document struct {
		Device string   `json:"device_authorization_endpoint"`
		Grants []string `json:"grant_types_supported"`
	}
	portaltest.Must(t, json.Unmarshal([]byte(body), &document))
	c.want(c.call(document.Device), "unauthorized_client")
	for _, grant := range append(document.Grants, "password", "implicit") {
		page := c.Browser().Do(http.MethodPost, "/oidc/token", url.Values{"grant_type": {grant}, "client_id": {c.id}, "client_secret": {c.secret}})
		if strings.Contains(page.Body, "unsupported_grant_type") == slices.Contains(document.Grants, grant) {
			t.Errorf("%s gives %s", grant, page.Body)
		}
	}
}

func TestAConfirmedLogoutLeadsBackToANativeAppToo(t *testing.T) {
	c := start(t).another(apps.Spec{Name: "Phone", RedirectURIs: []string{"myapp://cb", "http://127.0.0.1/cb"}})
	for _, uri := range []string{"myapp://cb", "http://127.0.0.1:49152/cb", "https://app.example/bye"} {
		c.b.Post("/auth/login", "username", ana, "password", portaltest.Password)
		query := url.Values{"client_id": {c.id}, "id_token_hint": {"an earlier provider's"}, "post_logout_redirect_uri": {uri}, "state": {"s"}}
		if got := c.b.Get("/oidc/logout?" + query.Encode()).Submit("/oidc/logout/confirm").Header.Get("Location"); got != uri+"?state=s" || c.b.Me().ID != "" {
			t.Errorf("led to %q", got)
		}
	}
}
