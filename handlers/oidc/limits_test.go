package oidc_test

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"latchkey/db"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

// count uses up part of an allowance in one transaction, which is quicker than so many requests.
func (c client) count(times int, once func(q *db.Queries) error) {
	c.t.Helper()
	portaltest.Must(c.t, c.Store().Tx(c.t.Context(), func(q *db.Queries) (err error) {
		for i := 0; i < times && err == nil; i++ {
			err = once(q)
		}
		return err
	}))
}

func (c client) wantWait(path string, form url.Values, seconds string) {
	c.t.Helper()
	page := portaltest.Client{ID: c.id, Secret: c.secret}.Post(c.Browser(), path, form)
	if got := page.Header.Get("Retry-After"); page.Status != http.StatusTooManyRequests || got != seconds || !strings.Contains(page.Body, "temporarily_unavailable") {
		c.t.Errorf("got %d with Retry-After %q, want a wait of %s: %s", page.Status, got, seconds, page.Body)
	}
}

func TestAClientGets1000TokensOfItsOwnAMinute(t *testing.T) {
	c := start(t).another(apps.Spec{Name: "Job", ClientCredentials: true})
	other := c.another(apps.Spec{Name: "Other", ClientCredentials: true})
	c.count(995, func(q *db.Queries) error { return c.OpenID.Limits.CountClientToken(t.Context(), q, c.id) })
	if issued := portaltest.Race(10, func(int) bool { return c.ownToken().AccessToken != "" }); issued != 5 || c.Column(`SELECT COUNT(*) FROM grants`) != "5" {
		t.Errorf("%d tokens were issued, or a refusal stored one", issued)
	}
	c.Clock.Advance(20 * time.Second)
	c.wantWait("/oidc/token", url.Values{"grant_type": {"client_credentials"}}, "40")
	other.want(other.ownToken(), "")
	c.Clock.Advance(40 * time.Second)
	c.want(c.ownToken(), "")
}

func TestRefreshesAreLimitedForOneAccountInOneAppAndARefusalSpendsNothing(t *testing.T) {
	c := start(t)
	ben, other, me := c, c.another(apps.Spec{Name: "Other"}), c.b.Me().ID
	ben.b = c.SignedIn("ben@example.com", "staff")
	stolen := c.tokens()
	c.count(598, func(q *db.Queries) error { return c.OpenID.Limits.CountRefresh(t.Context(), q, me, c.id) })
	owners, last := c.want(c.refresh(stolen), ""), c.want(c.refresh(c.tokens()), "")
	c.wantWait("/oidc/token", url.Values{"grant_type": {"refresh_token"}, "refresh_token": {last.RefreshToken}}, "600")
	c.tokens()
	c.want(c.refresh(ben.tokens()), "")
	other.want(other.refresh(other.tokens()), "")

	c.Clock.Advance(time.Minute)
	if c.want(c.refresh(stolen), "invalid_grant"); c.opens(owners) {
		t.Error("the limit hid a replay")
	}
	c.Clock.Advance(9 * time.Minute)
	c.want(c.refresh(last), "")
}

func TestANetworkGets300DeviceCodesIn10Minutes(t *testing.T) {
	c := start(t).another(apps.Spec{Name: "Television", Device: true})
	for range 300 {
		c.askAsDevice("openid")
	}
	c.wantWait("/oidc/device", url.Values{}, "600")
	portaltest.Client{ID: c.id, Secret: c.secret}.Post(c.Browser().From("203.0.113.9"), "/oidc/device", url.Values{}).Says(200, "user_code")
	if stored := c.Column(`SELECT COUNT(*) FROM device_codes`); stored != "301" {
		t.Errorf("%s codes are stored", stored)
	}
}

func TestAGuessAtASecretCountsThoughItsSenderHangsUp(t *testing.T) {
	c, hashed := start(t), 0
	for range 60 {
		ctx, hangUp := context.WithCancel(t.Context())
		_ = c.OpenID.Limits.GuessSecret(ctx, "hash", func(ctx context.Context) (bool, error) {
			hashed++
			hangUp()
			return false, ctx.Err()
		})
		hangUp()
	}
	if hashed != 50 {
		t.Errorf("%d guesses were hashed", hashed)
	}
}

func TestAnOversizedFormIsRefusedAsSuchHoweverTheClientAuthenticates(t *testing.T) {
	c := start(t)
	large := strings.Repeat("a", 64<<10)
	for _, path := range []string{"/oidc/token", "/oidc/device", "/oidc/revoke", "/oidc/introspect", "/oidc/userinfo"} {
		c.want(c.call(path, "scope", large), "invalid_request")
		basic := c.Browser()
		(&http.Request{Header: basic.Header}).SetBasicAuth(c.id, c.secret)
		basic.Do(http.MethodPost, path, url.Values{"scope": {large}}).Says(400, "64 KiB")
	}
}

func TestAPostedRequestIsStoredOnlyIfItCouldHaveBeenALink(t *testing.T) {
	c := start(t)
	for _, path := range []string{"/oidc/authorize", "/oidc/logout"} {
		c.Browser().Do(http.MethodPost, path, url.Values{"state": {strings.Repeat("a", 32<<10)}}).Says(413, "")
	}
	if stored := c.Column(`SELECT COUNT(*) FROM saved_queries`); stored != "0" {
		t.Errorf("%s are stored", stored)
	}
	c.b.Do(http.MethodPost, "/oidc/logout", url.Values{"id_token_hint": {strings.Repeat("a", 31<<10)}}).Says(200, "Sign out of Latchkey?")
}
