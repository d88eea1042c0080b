package journey_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"latchkey/test/chromiumtest"
)

var screenshots = flag.String("screenshots", "", "an existing `directory` to save a picture of each page in")

func TestPagesFitANarrowPhone(t *testing.T) {
	t.Parallel()
	b, s := chromiumtest.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t)
	look := func(name string) { t.Helper(); inspect(t, b, name) }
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

func inspect(t *testing.T, b *chromiumtest.Browser, name string) {
	t.Helper()
	if extra := chromiumtest.Eval[int](b, `document.documentElement.scrollWidth - innerWidth`); extra > 0 {
		t.Errorf("%s is %d px too wide", name, extra)
	}
	if *screenshots == "" {
		return
	}
	for i, size := range []string{"desktop", "phone"} {
		for j, scheme := range []string{"dark", "light"} {
			b.Display(i == 1, j == 0)
			must(t, os.WriteFile(filepath.Join(*screenshots, fmt.Sprintf("%s.%s.%s.png", name, size, scheme)), b.Screenshot(), 0o600))
		}
	}
}
