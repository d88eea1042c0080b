package oidc_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

func startTV(t *testing.T, spec apps.Spec) client {
	spec.Name, spec.Device, spec.Public = "Television", true, true
	return start(t).another(spec)
}

func (c client) askAsDevice(scope string) reply {
	c.t.Helper()
	return c.want(c.call("/oidc/device", "scope", scope), "")
}

func (c client) poll(device reply) reply {
	return c.call("/oidc/token", "grant_type", "urn:ietf:params:oauth:grant-type:device_code", "device_code", device.DeviceCode)
}

func typeCode(b *portaltest.Browser, code string) *portaltest.Page {
	return b.Get("/device").Submit("/device", "user_code", code)
}

func TestADeviceGetsInOnceAPersonApprovesIt(t *testing.T) {
	c := startTV(t, apps.Spec{Offline: true})
	device := c.askAsDevice(offlineScope)
	c.want(c.poll(device), "authorization_pending")
	c.want(c.poll(device), "slow_down")

	b := c.Browser()
	asked := b.Get(device.Link).Submit("/auth/login", "username", ana, "password", portaltest.Password).At("/device").Submit("/device").
		Says(200, "A device at 192.0.2.1 asks to use Television")
	c.Clock.Advance(5 * time.Second)
	c.want(c.poll(device), "authorization_pending")
	asked.Submit("/device/approve").Says(200, "The device is connected").Says(200, "Television 1 sign-in")
	other := c.another(apps.Spec{Name: "Other", Device: true})
	other.want(other.poll(device), "invalid_grant")

	tokens := c.want(c.poll(device), "")
	c.want(c.poll(device), "invalid_grant")
	typeCode(b, device.UserCode).Says(422, "No device is waiting")
	b.Post("/auth/logout")
	if c.verify(tokens).Email != ana || !c.opens(c.want(c.refresh(tokens), "")) {
		t.Error("the tokens do not work")
	}
}

func TestADeviceIsToldOfADenialOrItsExpiry(t *testing.T) {
	c := startTV(t, apps.Spec{})
	denied, late := c.askAsDevice("openid"), c.askAsDevice("openid")
	typeCode(c.b, " "+strings.ToLower(strings.ReplaceAll(denied.UserCode, "-", " "))).Submit("/device/deny").Says(200, "denied")
	c.b.Post("/device/approve", "user_code", denied.UserCode).Says(422, "No device is waiting")
	c.want(c.poll(denied), "access_denied")
	asked := typeCode(c.b, late.UserCode)
	c.Clock.Advance(10 * time.Minute)
	asked.Submit("/device/approve").Says(422, "No device is waiting")
	c.want(c.poll(late), "expired_token")
}

func TestApprovalAppliesTheAppsGroupsAndFactorRule(t *testing.T) {
	c := startTV(t, apps.Spec{NeedMFA: true})
	device := c.askAsDevice("")
	for _, path := range []string{"/device", "/device/approve"} {
		c.SignedIn(strings.ReplaceAll(path, "/", "x")+"@example.com").Post(path, "user_code", device.UserCode).Says(403, "You cannot open Television")
		c.b.Post(path, "user_code", device.UserCode).At("/auth/mfa/factors")
	}
	c.want(c.poll(device), "authorization_pending")
	c.b.EnrolAuthenticator()
	typeCode(c.b, device.UserCode).Submit("/device/approve")
	tokens := c.want(c.poll(device), "")
	if !c.opens(tokens) || tokens.IDToken != "" {
		t.Errorf("with no scope it got %+v", tokens)
	}
	c.b.Post("/auth/logout")
	c.want(c.refresh(tokens), "invalid_grant")
}

func TestOfRacingAnswersOneCountsAndOfRacingPollsOneGetsTokens(t *testing.T) {
	c := startTV(t, apps.Spec{})
	browsers := []*portaltest.Browser{c.b, c.SignedIn("ben@example.com", "staff"), c.SignedIn("bob@example.com", "staff")}
	for _, answers := range [][]string{{"approve"}, {"approve", "deny"}} {
		device := c.askAsDevice("openid")
		answered := portaltest.Race(6, func(i int) bool {
			return browsers[i%3].Post("/device/"+answers[i%len(answers)], "user_code", device.UserCode).Status == http.StatusOK
		})
		polls := make([]reply, 10)
		served := portaltest.Race(len(polls), func(i int) bool {
			polls[i] = c.poll(device)
			return polls[i].Status == http.StatusOK && c.opens(polls[i])
		})
		if denied := polls[0].Error == "access_denied"; answered != 1 || served != 1 && !denied || served != 0 && denied {
			t.Errorf("%d answers counted, and %d polls got tokens", answered, served)
		}
	}
}

func TestGuessesAtADevicesCodeAreLimited(t *testing.T) {
	c := startTV(t, apps.Spec{})
	device, own := c.askAsDevice("openid"), c.askAsDevice("openid")
	for range 12 {
		typeCode(c.b, "1234").Says(422, "8 letters")
	}
	guess := func(i int) bool {
		return c.b.Post([]string{"/device", "/device/approve", "/device/deny"}[i%3], "user_code", "BBBB-BBBB").Status == http.StatusUnprocessableEntity
	}
	before := portaltest.Race(5, guess)
	typeCode(c.b, own.UserCode).Says(200, "Approve")
	if answered := before + portaltest.Race(30, guess); answered != 10 {
		t.Errorf("%d guesses were answered", answered)
	}
	typeCode(c.b, device.UserCode).Says(429, "Too many wrong codes")
	typeCode(c.SignedIn("ben@example.com", "staff"), device.UserCode).Says(200, "Approve")
}
