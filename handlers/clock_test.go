package handlers_test

import (
	"testing"
	"time"

	"latchkey/test/portaltest"
)

func TestAClockSetBackRevivesNothing(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.SignedIn(ownerEmail)
	app := b.EnrolAuthenticator()
	used, pending := app.Code(), pendingRouteVisitor(p)
	p.Clock.Advance(-time.Hour)
	pending.Post("/auth/mfa/recovery", "code", app.RecoveryCodes[0]).At("/auth/login")
	b.Get("/auth/password/change").At(stepUpPagePath)
	pendingRouteVisitor(p).Post("/auth/mfa/verify", "code", app.Code()).Says(422, "already been used")

	p.Clock.Advance(time.Hour)
	pendingRouteVisitor(p).Post("/auth/mfa/verify", "code", used).Says(422, "already been used").
		Submit("/auth/mfa/verify", "code", app.Next()).At("/account")
}

func TestAClockThatJumpsAheadLeavesNoWaitBehind(t *testing.T) {
	t.Parallel()
	const year = 365 * 24 * time.Hour
	p := portaltest.Start(t)
	b := p.SignedIn(ownerEmail)
	p.Clock.Advance(year)
	wantNoSession(t, b)
	stranger := p.Browser()
	for range 10 {
		stranger.SignIn(ownerEmail, "not the password")
	}
	stranger.Post("/auth/password/forgot", "username", ownerEmail)
	p.Latest(ownerEmail)

	p.Clock.Advance(-year)
	stranger.Post("/auth/password/forgot", "username", ownerEmail)
	p.Latest(ownerEmail)
	stranger.SignIn(ownerEmail, portaltest.Password).At("/account")
}
