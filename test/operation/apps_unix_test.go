//go:build unix

package operation_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync/atomic"
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/portaltest"
)

func TestADeviceAndALogoutAreServedOnceAcrossReplicas(t *testing.T) {
	c := startCluster(t)
	var logouts atomic.Int64
	app := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { logouts.Add(1) }))
	defer app.Close()
	client, b := addNotes(c.replicas[0], "--backchannel-logout-uri", app.URL), member(c.replicas[0], c.Site, ana)
	var device struct {
		Code     string `json:"device_code"`
		UserCode string `json:"user_code"`
	}
	portaltest.Must(t, json.Unmarshal([]byte(client.Post(c.Browser(), "/oidc/device", url.Values{}).Body), &device))
	approved := portaltest.Race(6, func(int) bool { return b.Post("/device/approve", "user_code", device.UserCode).Status == http.StatusOK })
	served := portaltest.Race(10, func(int) bool {
		form := url.Values{"grant_type": {"urn:ietf:params:oauth:grant-type:device_code"}, "device_code": {device.Code}}
		return client.Post(c.Browser(), "/oidc/token", form).Status == http.StatusOK
	})
	b.Post("/auth/logout")
	binarytest.Eventually(t, "the logout is sent", func() bool { return c.pg.count(`outbox WHERE channel = 'logout' AND state = 'sent'`) > 0 })
	if queued := c.pg.count(`outbox WHERE channel = 'logout'`); approved != 1 || served != 1 || queued != 1 || logouts.Load() != 1 {
		t.Errorf("%d approvals, %d polls served, %d logouts queued and %d received", approved, served, queued, logouts.Load())
	}
}

func TestSigningEveryoneOutEndsAPersonalTokenThatIsBeingMade(t *testing.T) {
	c := startCluster(t)
	addNotes(c.replicas[0])
	page := member(c.replicas[0], c.Site, ana).Get("/account/tokens")
	c.pg.overlap(`LOCK TABLE audit_events`,
		func() { page.Submit("/account/tokens") },
		func() { c.replicas[0].Run("", "sign-out-everyone") })
	if made, left := c.pg.count(`audit_events WHERE event = 'token.added'`), c.pg.count(`tokens`); made != 1 || left != 0 {
		t.Errorf("%d tokens were made, and %d are left", made, left)
	}
}
