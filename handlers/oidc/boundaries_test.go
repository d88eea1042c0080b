package oidc_test

import (
	"net/http"
	"strings"
	"testing"

	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

func TestAClientGetsOnlyTheCodeFlowUnlessAnotherIsTurnedOn(t *testing.T) {
	c := start(t)
	for _, responseType := range []string{"token", "id_token", "code token", "code id_token", "none"} {
		if got := c.answer(c.authorize("response_type", responseType), "error"); got != "unsupported_response_type" {
			t.Errorf("%s: got %s", responseType, got)
		}
	}
	c.want(c.call("/oidc/token", "grant_type", "password", "username", ana, "password", portaltest.Password), "unsupported_grant_type")
	c.want(c.ownToken(), "unauthorized_client")
	c.want(c.call("/oidc/device"), "unauthorized_client")
	c.want(c.poll(reply{DeviceCode: "any"}), "unauthorized_client")
}

func TestAClientWithASecretMustShowItAtEveryEndpoint(t *testing.T) {
	c := start(t).another(apps.Spec{Name: "All", Device: true, ClientCredentials: true})
	tokens, code, device := c.tokens(), c.answer(c.authorize(), "code"), c.askAsDevice("openid")
	typeCode(c.b, device.UserCode).Submit("/device/approve")
	stranger := c
	for _, stranger.secret = range []string{"", "wrong"} {
		for _, r := range []reply{
			stranger.exchange(code), stranger.refresh(tokens), stranger.poll(device), stranger.ownToken(), stranger.call("/oidc/device"),
			stranger.call("/oidc/revoke", "token", tokens.RefreshToken), stranger.call("/oidc/introspect", "token", tokens.AccessToken),
		} {
			c.want(r, "invalid_client")
		}
	}
	for _, r := range []reply{c.exchange(code), c.refresh(tokens), c.poll(device)} {
		c.want(r, "")
	}
}

func TestAnAccessTokenOpensOnlyUserInfoAndNoOtherTokenDoes(t *testing.T) {
	const site = "https://wiki.test/"
	c := start(t).another(apps.Spec{Name: "Wiki", URL: site, Tokens: true})
	tokens := c.tokens()
	for _, other := range []string{tokens.IDToken, tokens.RefreshToken, c.answer(c.authorize(), "code")} {
		c.want(c.call("/oidc/userinfo", "access_token", other), "invalid_token")
	}
	program := c.Browser()
	program.Header.Set("Accept", "application/json")
	program.Header.Set("Authorization", "Bearer "+tokens.AccessToken)
	program.Header.Set("Latchkey-Token", tokens.AccessToken)
	program.Get("/oidc/userinfo").Says(http.StatusOK, ana)
	for _, target := range []string{"/auth/me", "/api/v1/users", site} {
		program.Get(target).Says(http.StatusUnauthorized, "")
	}
}

func TestANewAccountWithAnOldAddressHasAnotherSubject(t *testing.T) {
	c := start(t)
	old := c.tokens()
	subject := c.verify(old).Sub
	portaltest.Must(t, c.Directory.Delete(t.Context(), admins.Operator(), subject))
	c.b = c.SignedIn(ana, "staff")
	if now := c.call("/oidc/introspect", "token", c.tokens().AccessToken).Sub; now == subject || now != c.b.Me().ID || c.opens(old) {
		t.Errorf("the subject was %s and is %s, or the old token works", subject, now)
	}
}

func TestATokenStopsWhenItsAppComesToNeedASecondFactor(t *testing.T) {
	c := start(t)
	tokens := c.tokens()
	c.EditApp("Notes", func(s *apps.Spec) { s.NeedMFA = true })
	if c.opens(tokens) || c.call("/oidc/introspect", "token", tokens.AccessToken).Active {
		t.Error("it still works")
	}
}

func TestTheOwnerEndsAnotherBrowsersTokensOnThePage(t *testing.T) {
	c := start(t)
	tokens, owner := c.tokens(), c.Browser()
	owner.SignIn(ana, portaltest.Password)
	owner.Get("/account/sessions").Submit("/account/sessions/" + c.verify(tokens).SID + "/end")
	if c.want(c.refresh(tokens), "invalid_grant"); c.opens(tokens) {
		t.Error("the access token still works")
	}
}

func TestTheApprovalPageSaysWhetherADeviceStaysSignedIn(t *testing.T) {
	c := startTV(t, apps.Spec{Offline: true})
	for scope, stays := range map[string]bool{"openid": false, offlineScope: true} {
		page := typeCode(c.b, c.askAsDevice(scope).UserCode).Says(200, "A device at 192.0.2.1 asks to use Television")
		if strings.Contains(page.Text(), "It will stay signed in") != stays {
			t.Errorf("%s: %s", scope, page.Text())
		}
	}
}
