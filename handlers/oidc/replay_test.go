package oidc_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

// redeemed returns a code and the tokens that it gave.
func (c client) redeemed(pairs ...string) (string, reply) {
	code := c.answer(c.authorize(pairs...), "code")
	return code, c.want(c.exchange(code), "")
}

func (c client) sweepAfter(d time.Duration) {
	c.Clock.Advance(d)
	portaltest.Must(c.t, c.Sweep(c.t.Context()))
}

func TestACodeThatIsReplayedAfterItsMinuteRevokesTheTokens(t *testing.T) {
	c := start(t)
	code, tokens := c.redeemed()
	// Whoever redeemed it first cannot remove the record of that.
	c.Browser().Do(http.MethodPost, "/oidc/revoke", url.Values{"client_id": {c.id}, "client_secret": {c.secret}, "token": {code}}).Says(200, "")
	c.sweepAfter(61 * time.Second)
	c.want(c.exchange(code), "invalid_grant")
	if c.want(c.refresh(tokens), "invalid_grant"); c.opens(tokens) {
		t.Error("the access token outlived the replay")
	}
}

func TestAnOldCodeAloneRevokesNothing(t *testing.T) {
	c := start(t)
	code, tokens := c.redeemed()
	c.sweepAfter(61 * time.Second)
	c.want(c.another(apps.Spec{Name: "Other"}).exchange(code), "invalid_grant")
	c.want(c.exchange(code, "client_secret", "wrong"), "invalid_client")
	c.want(c.exchange(code, "code_verifier", verifier+"x"), "invalid_grant")
	c.want(c.exchange(code, "redirect_uri", callback+"x"), "invalid_grant")
	if c.call("/oidc/introspect", "token", code).Active || c.opens(reply{AccessToken: code}) {
		t.Error("a used code counts as a token")
	}
	c.want(c.refresh(reply{RefreshToken: code}), "invalid_grant")
	c.want(c.refresh(tokens), "")
}

func TestAUsedCodeIsKeptAsLongAsTheRefreshTokenThatItGave(t *testing.T) {
	c := startOffline(t)
	replayed, revoked := c.redeemed("scope", offlineScope)
	forgotten, kept := c.redeemed("scope", offlineScope)
	c.sweepAfter(89 * day)
	c.want(c.exchange(replayed), "invalid_grant")
	c.want(c.refresh(revoked), "invalid_grant")
	kept = c.want(c.refresh(kept), "")
	if c.sweepAfter(2 * day); c.Column(`SELECT COUNT(*) FROM tokens WHERE kind = 'code'`) != "0" {
		t.Error("a used code was not swept")
	}
	c.want(c.exchange(forgotten), "invalid_grant")
	c.want(c.refresh(kept), "")
}
