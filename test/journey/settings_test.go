package journey_test

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"latchkey/test/chromiumtest"
	"latchkey/test/smtptest"
)

func TestANewAdminGetsFromTheChecklistToMailAndAnAppWithNoRestart(t *testing.T) {
	t.Parallel()
	mail := smtptest.Start(t, smtptest.Options{User: "portal", Password: "pa$$word"})
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t, "LATCHKEY_PASSWORD_MIN_LENGTH=10")
	look := b.Inspect
	b.Open(s.Await(setupLink))
	becomeAdmin(t, b, s)
	b.Open(s.URL + "/admin")
	look("checklist")
	b.Click("Start")
	for label, value := range map[string]string{
		"Mail server": mail.Host, "Port": strconv.Itoa(mail.Port), "Sender": "login@example.com", "User name": "portal", "Password": "pa$$word",
	} {
		b.Fill(label, value)
	}
	b.Click("Send a test")
	b.See("The test failed")
	look("settings-mail-failed")
	chromiumtest.Eval[string](b, `document.getElementById("smtp-tls").value = "none"`)
	b.Click("Send a test")
	b.See("The server accepted the test")
	look("settings-mail-tested")
	b.Click("Save settings")
	look("settings")
	if height := chromiumtest.Eval[int](b, `document.querySelector(".nav").clientHeight`); height > 48 {
		t.Errorf("on a phone the navigation is %d px high", height)
	}
	for _, section := range []string{"sms", "mfa", "sessions", "registration"} {
		b.Open(s.URL + "/admin/settings/" + section)
		look("settings-" + section)
	}
	b.See("Locked: set by the variable LATCHKEY_PASSWORD_MIN_LENGTH")
	b.Click("Save settings")

	b.Click("Open")
	b.Fill("Name", "Acme")
	b.Fill("Colour", "#0b6e4f")
	b.Fill("Link to help", "mailto:help@example.com")
	chromiumtest.Eval[int](b, `{
		const files = new DataTransfer();
		files.items.add(new File(['<svg xmlns="http://www.w3.org/2000/svg" width="32" height="32"><circle cx="16" cy="16" r="14" fill="teal"/></svg>'], "logo.svg"));
		(document.getElementById("logo").files = files.files).length }`)
	b.Click("Preview")
	const previewed = `getComputedStyle(document.querySelector(".preview .button")).backgroundColor + document.querySelector(".preview img").naturalWidth`
	if got := chromiumtest.Eval[string](b, previewed); got != "rgb(11, 110, 79)32" {
		t.Errorf("the preview has %s", got)
	}
	look("settings-preview")
	b.Click("Save settings")
	b.See("Acme")

	file := filepath.Join(t.TempDir(), "portal.yml")
	must(t, os.WriteFile(file, []byte("apps: [{name: Wiki, url: 'https://wiki.example.com', allow: staff}]"), 0o600))
	s.Run("", "apply", file)
	s.Run("", "user", "invite", "new@example.com")
	mail.Next(t, "new@example.com")
	b.Click("Apps")
	b.Click("Manage")
	b.See("declared in a file")
	look("declared-app")
	b.Click("Overview")
	look("overview-set-up")
	b.Click("Sign out")
	look("login-branded")
}
