package journey_test

import (
	"testing"

	"latchkey/test/chromiumtest"
	"latchkey/test/ldaptest"
)

func TestAnAdminConnectsADirectoryWhosePeopleThenSignIn(t *testing.T) {
	t.Parallel()
	dir := ldaptest.Start(t, ldaptest.Options{People: 3})
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t, "LATCHKEY_HELP_URL=https://help.test/")
	look := b.Inspect
	b.Open(s.Await(setupLink))
	becomeAdmin(t, b, s)
	s.Run("", "user", "add", "user1@example.test")
	b.Open(s.URL + "/admin/settings/ldap")
	for label, value := range map[string]string{"Server": dir.URL, "Base DN": ldaptest.Base, "Bind DN": ldaptest.ReaderDN, "Bind password": ldaptest.ReaderPassword} {
		b.Fill(label, value)
	}
	b.Click("Test the connection")
	b.See("The directory answered")
	look("ldap-tested")
	b.Click("Save settings")
	s.Await("synced the directory")
	b.Open(s.URL + "/admin/settings/ldap")
	b.See("The entry user1 has no account")
	look("ldap-synced")

	b.Open(s.URL + "/admin/users?q=user1")
	b.Click("user1@example.test")
	b.Press("Link to an entry")
	look("ldap-link")
	b.Click("Yes, link them")
	b.See("The directory owns this account")
	look("ldap-linked")
	b.Click("Sign out")

	b.Fill("Email, phone or username", "user1")
	b.Fill("Password", ldaptest.Password)
	b.Click("Sign in")
	b.See("From the directory")
	look("ldap-account")
	b.Click("Change password")
	b.See("kept in your organisation's directory")
	look("ldap-password")
}
