//go:build unix

package operation_test

import (
	"fmt"
	"net/http"
	"sync"
	"testing"
	"time"

	"latchkey/test/portaltest"
)

// These tests stop one transaction half-way and let another meet it, which SQLite's one writer rules out.

func TestNoResetLinkGoesToAnAddressThatIsBeingReplaced(t *testing.T) {
	c := startCluster(t)
	member(c.replicas[0], c.Site, ana)
	c.pg.overlap(`UPDATE users SET email = 'new@example.com'`, func() {
		c.Browser().Post("/auth/password/forgot", "username", ana).At("/auth/password/sent")
	})
	if live := c.pg.count(`codes WHERE purpose = 'reset'`); live != 0 {
		t.Errorf("%d links went to the old address", live)
	}
}

func TestLinksIssuedAtOnceLeaveOneThatWorks(t *testing.T) {
	c := startCluster(t)
	member(c.replicas[0], c.Site, ana)
	issue := func() { c.replicas[0].Run("", "user", "reset-link", ana) }
	c.pg.overlap(`LOCK TABLE codes`, issue, issue, issue)
	if live := c.pg.count(`codes WHERE purpose = 'setup' AND state = 'active'`); live != 1 {
		t.Errorf("%d links work", live)
	}
}

func TestARightPasswordWaitsForTheWrongOnesBeforeIt(t *testing.T) {
	c := startCluster(t)
	member(c.replicas[0], c.Site, ana)
	c.Browser().SignIn(ana, "not the password").Says(422, "Incorrect")
	block := fmt.Sprintf(`UPDATE counters SET blocked_until = %d WHERE name = 'passwords'`, time.Now().Add(time.Hour).UnixMilli())
	c.pg.overlap(block, func() { c.Browser().SignIn(ana, portaltest.Password).Says(429, "Too many wrong passwords") })
}

func TestSigningEveryoneOutEndsATrustedSignInThatIsUnderWay(t *testing.T) {
	c := startCluster(t)
	app, b := member(c.replicas[0], c.Site, ana).EnrolAuthenticator(), c.Browser()
	b.SignIn(ana, portaltest.Password).Submit("/auth/mfa/verify", "code", app.Next(), "trust", "on").At("/account")
	b.Post("/auth/logout")
	c.pg.overlap(`LOCK TABLE audit_events`,
		func() { b.SignIn(ana, portaltest.Password) },
		func() { c.replicas[0].Run("", "sign-out-everyone") })
	b.Get("/auth/me").Says(http.StatusUnauthorized, "")
}

func TestAReplicaThatFreezesInASignInHoldsUpNoOtherPerson(t *testing.T) {
	c := startCluster(t)
	member(c.replicas[0], portaltest.Remote(t, portalURL, c.replicas[0].Addr), ana)
	c.replicas[0].Run(portaltest.Password, "user", "add", "ben@example.com", "--password-stdin")
	defer c.pg.hold(`UPDATE tallies SET total = total; UPDATE users SET name = name WHERE email = '` + ana + `'`)()
	c.at(t, 1, c.Browser()).SignIn("ben@example.com", portaltest.Password).At("/account")
}

func TestATransactionThatGetsNoAnswerIsGivenUp(t *testing.T) {
	c := startCluster(t)
	release := sync.OnceFunc(c.pg.hold(`LOCK TABLE counters`))
	defer release()
	c.Browser().Post("/auth/password/forgot", "username", ana).Says(503, "cannot use its database")
	release()
	c.Browser().Post("/auth/password/forgot", "username", ana).At("/auth/password/sent")
}
