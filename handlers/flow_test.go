package handlers_test

import (
	"testing"

	"latchkey/test/portaltest"
)

func TestFromSignUpToSecondFactor(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t, "LATCHKEY_BASE_URL=https://login.example.com/sso")
	b := p.Browser()
	b.Get("/auth/register").Submit("/auth/register", "email", "ana@example.com", "password", portaltest.Password).At("/auth/email/verify")
	b.Get(p.Latest("ana@example.com").Link()).At("/account")
	app := b.EnrolAuthenticator()

	b.Post("/auth/logout").At("/auth/login")
	b.SignIn("ana@example.com", portaltest.Password).At("/auth/mfa").Submit("/auth/mfa/verify", "code", app.Next()).At("/account")

	b.Post("/auth/logout")
	b.SignIn("ana@example.com", portaltest.Password)
	b.Get("/auth/mfa/recovery").Submit("/auth/mfa/recovery", "code", app.RecoveryCodes[0]).At("/account")
	if me := b.Me(); !me.MFA || me.RecoveryCodesLeft != 9 {
		t.Errorf("after a recovery code /auth/me is %+v", me)
	}
}
