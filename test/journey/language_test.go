package journey_test

import (
	"strconv"
	"strings"
	"testing"

	"latchkey/internal/kit/message"
	"latchkey/test/binarytest"
	"latchkey/test/chromiumtest"
	"latchkey/test/smtptest"
	"latchkey/views/locale"
)

func TestFromTheFirstRunToAPersonWhoRegistersInGermanAndReachesAnApp(t *testing.T) {
	t.Parallel()
	mail, s := smtptest.Start(t, smtptest.Options{}), latchkey.Start(t)
	admin := chromium.Start(t, chromiumtest.Options{NoScript: true})
	becomeAdmin(t, admin, s)
	admin.Click("Start")
	admin.Fill("Mail server", mail.Host)
	admin.Fill("Port", strconv.Itoa(mail.Port))
	admin.Fill("Sender", "login@example.com")
	chromiumtest.Eval[string](admin, `document.getElementById("smtp-tls").value = "none"`)
	admin.Click("Save settings")
	wiki := "http://wiki.test:" + binarytest.FreePort(t)
	site := s.Run("", "app", "add", "Wiki", "--url", wiki, "--allow", "everyone", "--mfa", "--proxy", "caddy")
	serveBehind(t, "caddy", strings.Replace(site, "Added Wiki.", "", 1))

	languages, err := locale.Load("")
	must(t, err)
	de, b := languages.Get("de").T, chromium.Start(t, chromiumtest.Options{NoScript: true, Phone: true})
	b.Open(wiki + "/page?q=a%26b")
	b.Press("Change language")
	b.Click("Deutsch")
	b.See("Passwort vergessen?")
	b.Click(de("login.register"))
	b.Fill(de("channel.email.label"), email)
	b.Fill(de("field.password"), password)
	b.Click(de("register.submit"))
	letter := mail.Next(t, email).Text
	if !strings.Contains(letter, "15 Minuten") {
		t.Errorf("the mail says %s", letter)
	}
	b.Fill(de("field.code_digits", message.Count(6)), find(t, `\s(\d{6})\s`, letter))
	b.Click(de("channel.email.verify"))
	b.Click(de("method.totp.add"))
	b.Fill(de("field.code_digits", message.Count(6)), appCode(t, scan(t, b), 0))
	b.Click(de("enrol.submit"))
	b.Click(de("action.continue"))
	b.See("Remote-Email=" + email)
	if b.URL() != wiki+"/page?q=a%26b" {
		t.Errorf("it ends at %s", b.URL())
	}
}

func TestAnArabicPageMirrorsButItsAddressesDoNot(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t)
	s.Run(password, "user", "add", email, "--password-stdin")
	execSQL(t, s, `UPDATE users SET phone = '+14155550101'`)
	b.Open(s.URL + "/auth/login?lang=ar")
	b.Press("تغيير اللغة")
	b.Inspect("login-arabic")
	if got := chromiumtest.Eval[string](b, `["h1", "#username", "#password"].map((e) => getComputedStyle(document.querySelector(e)).direction).join()`); got != "rtl,ltr,ltr" {
		t.Errorf("the heading and fields run %s", got)
	}
	b.Click("English")
	signIn(b)
	b.Open(s.URL + "/account?lang=ar")
	b.Inspect("account-arabic")
	if !chromiumtest.Eval[bool](b, `{
		const number = [...document.querySelectorAll("p")].find((p) => p.innerText.startsWith("+1")).firstChild, range = new Range();
		const left = (i) => (range.setStart(number, i), range.setEnd(number, i + 1), range.getBoundingClientRect().left);
		left(0) < left(1) }`) {
		t.Error("the plus of the phone number is not on its left")
	}
}
