package oidc_test

import (
	"strings"
	"testing"
	"time"

	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

const (
	offlineScope = "openid offline_access"
	day          = 24 * time.Hour
)

func startOffline(t *testing.T) client {
	return start(t).another(apps.Spec{Name: "Vault", Offline: true})
}

func TestOfflineAccessOutlivesSignOutUntilNinetyDaysUnused(t *testing.T) {
	c := startOffline(t)
	tokens := c.tokens("scope", offlineScope)
	sid := c.verify(tokens).SID
	c.b.Get("/oidc/logout?id_token_hint=" + tokens.IDToken).At("/auth/login")
	for range 2 {
		c.Clock.Advance(90*day - time.Second)
		portaltest.Must(t, c.Sweep(t.Context()))
		if tokens = c.want(c.refresh(tokens), ""); !c.opens(tokens) || c.verify(tokens).SID != sid {
			t.Fatalf("got %+v", tokens)
		}
	}
	c.Clock.Advance(90 * day)
	c.want(c.refresh(tokens), "invalid_grant")
}

func TestOfflineAccessNeedsTheAppsSettingTheScopeAndARedeemedCode(t *testing.T) {
	plain := start(t)
	c := plain.another(apps.Spec{Name: "Vault", Offline: true})
	notAllowed, notAsked, code := plain.tokens("scope", offlineScope), c.tokens(), c.answer(c.authorize("scope", offlineScope), "code")
	c.b.Get("/account/apps").Says(200, "No connected apps")
	c.b.Post("/auth/logout")
	plain.want(plain.refresh(notAllowed), "invalid_grant")
	c.want(c.refresh(notAsked), "invalid_grant")
	c.want(c.exchange(code), "invalid_grant")
}

func TestOfflineAccessEndsForGoodWithItsGrounds(t *testing.T) {
	for name, revoke := range portaltest.Revocations("Vault") {
		t.Run(name, func(t *testing.T) {
			c := startOffline(t)
			tokens, code := c.tokens("scope", offlineScope), c.answer(c.authorize("scope", offlineScope), "code")
			portaltest.Must(t, revoke(c.Portal, c.b, c.b.Me().ID))
			c.want(c.exchange(code), "invalid_grant")
			if c.want(c.refresh(tokens), "invalid_grant"); c.opens(tokens) {
				t.Error("the access token still works")
			}
		})
	}
}

func TestConnectedAppsListsAndEndsOnlyTheOwnersAccess(t *testing.T) {
	c := startOffline(t)
	ben := c
	ben.b = c.SignedIn("ben@example.com", "staff")
	laptop, phone, bens := c.tokens("scope", offlineScope), c.tokens("scope", offlineScope), ben.tokens("scope", offlineScope)
	c.b.Get("/account").Says(200, "Connected apps")
	page := c.b.Get("/account/apps").Says(200, "Vault 2 sign-ins since")
	if strings.Contains(page.Text(), "Notes") {
		t.Error("an app with no offline access is listed")
	}
	page.Submit("/account/apps/"+c.id+"/disconnect").Says(200, "No connected apps")
	c.want(c.refresh(laptop), "invalid_grant")
	c.want(c.refresh(phone), "invalid_grant")
	c.want(c.refresh(bens), "")
}

func TestAnOfflineCodeWorksOnceAndALateReplayEndsTheFamily(t *testing.T) {
	c := startOffline(t)
	code := c.answer(c.authorize("scope", offlineScope), "code")
	if won := portaltest.Race(10, func(int) bool { return c.exchange(code).AccessToken != "" }); won != 1 || c.Column(`SELECT COUNT(*) FROM grants`) != "0" {
		t.Errorf("%d got tokens, or the replays revoked nothing", won)
	}
	old := c.tokens("scope", offlineScope)
	current := c.want(c.refresh(old), "")
	c.Clock.Advance(60 * day)
	c.want(c.refresh(old), "invalid_grant")
	c.want(c.refresh(current), "invalid_grant")
}

func TestSigningOutALostBrowserEndsTheOfflineAccessThatBeganThere(t *testing.T) {
	c := startOffline(t)
	lost := c
	lost.b = c.Browser()
	lost.b.SignIn(ana, portaltest.Password)
	own, stolen := c.tokens("scope", offlineScope), lost.tokens("scope", offlineScope)
	c.b.Post("/account/export").Says(200, `"app": "Vault"`)
	c.b.Get("/account/sessions").Says(200, "also disconnects").Submit("/account/sessions/" + c.verify(stolen).SID + "/end")
	c.want(c.refresh(stolen), "invalid_grant")
	c.want(c.refresh(own), "")
}

func TestOfflineAccessThatLacksAFactorIsNotListedAndEndsWithALostOne(t *testing.T) {
	c := startOffline(t)
	c.tokens("scope", offlineScope)
	app, thief := c.b.EnrolAuthenticator(), c
	c.b.Get("/account/apps").Says(200, "No connected apps")
	thief.b = c.Browser()
	thief.b.SignIn(ana, portaltest.Password).Submit("/auth/mfa/verify", "code", app.Next())
	stolen := thief.tokens("scope", offlineScope)
	c.b.Post("/auth/mfa/factors/" + c.Column(`SELECT id FROM factors`) + "/remove").At("/auth/mfa/factors")
	c.want(c.refresh(stolen), "invalid_grant")
}
