package handlers_test

import (
	"fmt"
	"testing"

	"latchkey/test/portaltest"
)

func firstAdminLink(t *testing.T, p *portaltest.Portal) string {
	t.Helper()
	link, err := p.Accounts.FirstAdminLink(t.Context())
	portaltest.Must(t, err)
	return link
}

func TestTheSetUpLinkMakesOneAdmin(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t, "LATCHKEY_MFA_ENFORCE=block", "LATCHKEY_REGISTRATION=closed")
	earlier, link := firstAdminLink(t, p), firstAdminLink(t, p)
	p.Browser().Get(earlier).Says(410, "no longer works")
	token := p.Browser().Get(link).Form("/admin/setup").Get("token")
	if won := portaltest.Race(6, func(i int) bool {
		page := p.Browser().Post("/admin/setup", "token", token, "email", fmt.Sprintf("root%d@example.com", i), "password", portaltest.Password)
		return page.Path() == "/auth/mfa/factors"
	}); won != 1 {
		t.Errorf("the link made %d admins", won)
	}
	if link := firstAdminLink(t, p); link != "" {
		t.Errorf("with an admin there is still a link: %s", link)
	}
}

func TestRegisteringFirstGivesNoPowerButTheLinkDoes(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	link, b := firstAdminLink(t, p), p.SignedIn(ownerEmail)
	b.EnrolAuthenticator()
	b.Get("/admin").Says(403, "for administrators")
	b.Post("/admin/setup/me", "token", "guess").Says(410, "no longer works")
	b.Get(link).Submit("/admin/setup/me").At("/admin")
}

func TestRegistrationModesHoldForSignUpsUnderWay(t *testing.T) {
	t.Parallel()
	for mode, words := range map[string]string{"invite": "invitation only", "closed": "Registration is closed"} {
		p := portaltest.Start(t)
		b := p.Browser()
		b.Post("/auth/register", "email", ownerEmail, "password", portaltest.Password)
		link := p.Latest(ownerEmail).Link()
		p.Restart("LATCHKEY_REGISTRATION=" + mode)
		b.Get(link).Says(403, words)
		b.Get("/auth/register").Says(403, words)
		b.Post("/auth/register", "email", "ben@example.com", "password", portaltest.Password).Says(403, words)
		b.Post("/auth/password/forgot", "username", ownerEmail)
		b.Get(p.Latest(ownerEmail).Link()).Submit("/auth/password/reset", "password", portaltest.Password).Says(403, words)
		wantNoSession(t, b)
	}
}

func TestOnlyListedDomainsCanBeChosen(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t, "LATCHKEY_EMAIL_DOMAINS=Example.com")
	b := p.SignedIn(ownerEmail)
	for _, email := range []string{"a@example.org", "a@sub.example.com", "a@example.com.example.org", "example.com@example.org"} {
		p.Browser().Post("/auth/register", "email", email, "password", portaltest.Password).Says(422, "at example.com")
		b.Post("/account/email", "email", email).Says(422, "at example.com")
	}
	p.Browser().Post("/auth/register", "email", "Ben@EXAMPLE.com", "password", portaltest.Password).At("/auth/email/verify")
}
