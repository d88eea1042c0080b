package journey_test

import (
	"slices"
	"strings"
	"testing"

	"latchkey/test/chromiumtest"
)

func TestSomeoneSignsUpWithAPasskeyLosesItAndRecovers(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t)
	b.Plug(chromiumtest.Key{Synced: true})
	b.Open(s.URL + "/auth/register")
	b.Click("Use a passkey instead of a password")
	b.Inspect("register-passkey")
	b.Fill("Email address", email)
	b.Click("Create account")
	b.Open(s.Await(mailedLink))
	b.Inspect("first-passkey")
	b.Click("Create a passkey")
	recoveryCodes := strings.Fields(b.Text("#recovery-codes"))
	b.Click("Continue")
	b.Click("Sign out")
	b.Click("Sign in with a passkey")
	b.See("You sign in without one")

	b = chromium.Start(t, chromiumtest.Options{Phone: true})
	b.Plug(chromiumtest.Key{})
	b.Open(s.URL + "/auth/password/forgot")
	b.Fill("Email or username", email)
	b.Click("Send reset link")
	b.Open(s.Await(`(http\S+/auth/password/reset\S+)`))
	b.Click("Use a passkey instead of a password")
	b.Inspect("reset-passkey")
	b.Click("Continue")
	b.Click("Use a recovery code")
	b.Fill("Recovery code", recoveryCodes[0])
	b.Click("Verify")
	b.Click("Create a passkey")
	b.Click("Sign out")
	b.Click("Sign in with a passkey")
	seeAccount(b)
}

func TestAnAdminTakesTheOfferOfAPasskeyAndTurnsPasswordsOff(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t)
	b.Plug(chromiumtest.Key{})
	s.Run(password, "user", "add", email, "--password-stdin", "--admin")
	s.Refuses("would have no way to sign in", "settings", "set", "password-signin", "false")
	s.Refuses("would leave the admin", "serve", "--listen", "127.0.0.1:0", "--password-signin", "false")
	b.Open(s.URL)
	signIn(b)
	b.Inspect("passkey-offer")
	b.Click("Add a passkey")
	b.Click("Create a passkey")
	b.Click("Continue")
	b.Open(s.URL + "/auth/password/change")
	b.Inspect("password-remove")
	b.Click("Remove my password")
	b.See("has been removed")
	b.Open(s.URL + "/admin/settings/sign-in")
	b.Inspect("settings-sign-in")

	s.Stop()
	s.Restart("LATCHKEY_PASSWORD_SIGNIN=false")
	b.Click("Sign out")
	b.Inspect("login-passkey-only")
	b.Click("Sign in with a passkey")
	seeAccount(b)
}

func TestAnEmailedCodeSignsInWithoutJavaScript(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{NoScript: true}), latchkey.Start(t, "LATCHKEY_EMAIL_SIGNIN=true")
	s.Run(password, "user", "add", email, "--password-stdin")
	b.Open(s.URL + "/account/sessions")
	b.Click("Email me a code")
	b.Fill("Email or username", email)
	b.Click("Email me a code")
	b.Fill("6-digit code", s.Await(mailedCode))
	b.Click("Sign in")
	if !strings.HasSuffix(b.URL(), "/account/sessions") || !slices.Equal(whoAmI(t, b, s).AMR, []string{"email"}) {
		t.Errorf("the code led to %s", b.URL())
	}
}

func TestTheEmailedCodePagesFitAndAreAccessible(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t, "LATCHKEY_EMAIL_SIGNIN=true")
	b.Open(s.URL)
	b.Inspect("login-with-code")
	b.Click("Email me a code")
	b.Inspect("code-ask")
	b.Fill("Email or username", "a.rather.long.address@accounting.example.com")
	b.Click("Email me a code")
	b.Inspect("code-enter")
}
