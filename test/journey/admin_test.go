package journey_test

import (
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/chromiumtest"
	"latchkey/test/smtptest"
)

const setupLink = `(http://\S+/admin/setup\S+)\s`

func becomeAdmin(t *testing.T, b *chromiumtest.Browser, s *binarytest.Server) {
	t.Helper()
	b.Open(s.Await(setupLink))
	b.Fill("Email address", "root@example.com")
	b.Fill("Password", password)
	b.Click("Create administrator")
	b.Click("Set up authenticator app")
	b.Fill("6-digit code", appCode(t, scan(t, b), 0))
	b.Click("Verify and turn on")
	b.Click("Continue")
	b.See("Sign-ins and failures by day")
}

func TestFromTheFirstRunLinkToAnInvitedPersonInAnApp(t *testing.T) {
	t.Parallel()
	mail := smtptest.Start(t, smtptest.Options{})
	b, s := chromium.Start(t, chromiumtest.Options{NoScript: true}), latchkey.Start(t, append(mail.Environ(), "LATCHKEY_REGISTRATION=invite")...)
	becomeAdmin(t, b, s)

	wiki := "http://wiki.test:" + binarytest.FreePort(t)
	b.Click("Apps")
	b.Click("Add an app")
	b.Click("Behind a proxy")
	b.Fill("Name", "Wiki")
	b.Fill("URL", wiki)
	b.Fill("New groups (optional)", "staff")
	b.Click("Add app")
	b.Press("Caddy")
	serveBehind(t, "caddy", b.Text("pre"))

	b.Click("Users")
	b.Click("Invite someone")
	b.Fill("Email address", email)
	b.Press("staff")
	b.Click("Send invitation")
	b.Click("Sign out")

	b.Open(find(t, mailedLink, mail.Next(t, email).Text))
	b.Fill("New password", password)
	b.Click("Save password")
	b.See("Wiki")
	b.Open(wiki)
	b.See("Remote-User=" + email)
}
