package journey_test

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/chromiumtest"
	"latchkey/test/portaltest"
)

func TestPagesFitAndAreAccessible(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t)
	look := b.Inspect
	for name, path := range map[string]string{
		"login": "/auth/login", "register": "/auth/register", "forgot": "/auth/password/forgot", "sent": "/auth/password/sent",
		"missing": "/nowhere", "verify-elsewhere": "/auth/email/verify?code=123456&email=" + email,
	} {
		b.Open(s.URL + path)
		look(name)
	}
	b.Open(find(t, mailedLink, s.Run("", "user", "add", "a.rather.long.address@accounting.example.com")))
	look("reset")
	b.Open(s.URL)
	signIn(b)
	look("login-refused")
	register(b, s)
	look("verify")
	b.Open(s.Await(mailedLink))
	look("account")
	b.Click("Change password")
	look("password")
	b.Click("Two-step verification")
	look("factors-none")
	b.Click("Set up authenticator app")
	look("enrol")
	b.Fill("6-digit code", appCode(t, scan(t, b), 0))
	b.Click("Verify and turn on")
	look("recovery-codes")
	b.Click("Continue")
	b.Press("Remove")
	look("factors")
	b.Click("Sign out")
	signIn(b)
	look("challenge")
	b.Click("Use a recovery code")
	look("recovery")
}

func TestFactorAndAccountPagesFitAndAreAccessible(t *testing.T) {
	t.Parallel()
	settings, nextCode := receiveTexts(t)
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t, append(settings, "LATCHKEY_PHONE_SIGNUP=true", "LATCHKEY_MFA_ENFORCE=grace")...)
	look := b.Inspect
	b.Plug(chromiumtest.Key{})
	b.Open(s.URL + "/auth/register?phone=")
	look("register-phone")
	b.Fill("Phone number", typedPhone)
	b.Fill("Password", password)
	b.Click("Create account")
	look("verify-phone")
	b.Fill("6-digit code", nextCode())
	b.Click("Verify phone")
	b.Press("Set up text messages")
	look("first-factor")
	b.Click("Add a passkey")
	look("enrol-passkey")
	b.Click("Create a passkey")
	b.Click("Continue")
	b.Open(s.URL + "/auth/mfa/factors")
	b.Press("Set up text messages")
	b.Click("Send a code")
	look("enrol-sms")
	b.Fill("6-digit code", nextCode())
	b.Click("Verify and turn on")
	b.Press("Edit")
	look("factors-edit")
	b.Click("Sign out")
	b.Fill("Email, phone or username", typedPhone)
	b.Fill("Password", password)
	b.Click("Sign in")
	b.Press("Trust this browser for 30 days")
	look("challenge-several")
	b.Click("Use a passkey")
	b.Click("Add email")
	b.Fill("Email address", "a.rather.long.address@accounting.example.com")
	b.Click("Send a code")
	look("email")
	for name, path := range map[string]string{
		"phone": "/auth/phone/verify", "browsers": "/account/sessions", "activity": "/account/activity", "data": "/account/data",
	} {
		if status := b.Open(s.URL + path); status != http.StatusOK {
			t.Errorf("%s answers %d", path, status)
		}
		look(name)
	}
}

func TestAdminAndAppPagesFitAndAreAccessible(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t)
	look := b.Inspect
	b.Open(s.Await(setupLink))
	look("setup")
	becomeAdmin(t, b, s)
	s.Run("", "user", "invite", "a.rather.long.address@accounting.example.com", "--group", "accounting")
	s.Run("", "app", "add", "Wiki", "--url", "https://wiki.example.com", "--redirect-uri", "https://wiki.example.com/callback", "--allow", "everyone", "--mfa")
	s.Run("", "app", "add", "Books", "--url", "https://books.example.com", "--allow", "accounting")
	s.Run("", "webhook", "add", "http://127.0.0.1:"+binarytest.FreePort(t)+"/a/rather/long/path/to/the/receiver?key=0123456789abcdef", "--event", "key.rotated")
	s.Run("", "api-key", "add", "nightly-report", "--read-only")
	for _, path := range []string{
		"admin", "admin/groups", "admin/groups/accounting", "admin/api-keys", "admin/audit", "admin/outbox", "admin/webhooks",
		"admin/apps", "admin/apps/new", "admin/users/new", "admin/users/invite", "admin/users/import",
		"account", "oidc/logout", "auth/app?to=https://books.example.com", "auth/app/no-cookies?to=https://wiki.example.com", "admin/users",
	} {
		b.Open(s.URL + "/" + path)
		look("of-" + strings.ReplaceAll(strings.Split(path, "?")[0], "/", "-"))
	}
	b.Click("a.rather.long.address@accounting.example.com")
	look("of-admin-user")
	execSQL(t, s, `UPDATE users SET name = 'Changed meanwhile' WHERE NOT admin`)
	b.Fill("Name (optional)", "Accounting")
	b.Click("Save profile")
	b.See("Changed meanwhile")
	look("of-admin-user-conflict")
	b.Click("Show a link")
	look("of-admin-link")
	b.Click("Apps")
	b.Click("Manage")
	look("of-admin-app")
}

func TestStepUpPagesFitAndAreAccessible(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t)
	s.Run(password, "user", "add", email, "--password-stdin")
	b.Open(s.URL)
	signIn(b)
	// The binary's clock is real, so the session is aged instead.
	execSQL(t, s, `UPDATE sessions SET auth_at = auth_at - 3600000`)
	b.Click("Two-step verification")
	b.Click("Set up authenticator app")
	b.Inspect("step-up")
	b.Fill("Password", password)
	b.Click("Confirm")
	b.Inspect("resume")
}

func TestTheOfferToMoveAFactorFitsAndIsAccessible(t *testing.T) {
	t.Parallel()
	const moved = "a.rather.long.address@accounting.example.com"
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t)
	s.Run(password, "user", "add", email, "--password-stdin")
	b.Open(s.URL)
	signIn(b)
	b.Click("Turn on")
	b.Press("Set up email codes")
	b.Click("Send a code")
	b.Fill("6-digit code", s.Await(mailedCode))
	b.Click("Verify and turn on")
	b.Open(s.URL + "/account/email")
	b.Fill("Email address", moved)
	b.Click("Send a code")
	b.Fill("6-digit code", s.Await(`(?s)To: +`+moved+`.*?`+mailedCode))
	b.Click("Verify email")
	b.See("codes go to")
	b.Inspect("email-factor-elsewhere")
	b.Click("Move the codes")
	b.See("a***@accounting.example.com")
}

func execSQL(t *testing.T, s *binarytest.Server, statement string) {
	t.Helper()
	conn := portaltest.OpenSQL(t, s.Setting("LATCHKEY_DATABASE_URL"), filepath.Join(s.Dir, "data", "latchkey.db"))
	defer conn.Close()
	_, err := conn.Exec(statement)
	must(t, err)
}
