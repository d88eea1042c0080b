package handlers_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"latchkey/test/portaltest"
)

const (
	ownerEmail    = "ana@example.com"
	otherPassword = "quiet walnut ferry"
)

func signUpAs(b *portaltest.Browser, email, password string) *portaltest.Page {
	return b.Post("/auth/register", "email", email, "password", password).At("/auth/email/verify")
}

func confirmSignUp(b *portaltest.Browser, code string, pairs ...string) *portaltest.Page {
	return b.Post("/auth/email/confirm", append(pairs, "email", ownerEmail, "code", code)...)
}

func otherCodeThan(code string) string {
	if code == "000000" {
		return "111111"
	}
	return "000000"
}

func wantMailCount(t *testing.T, p *portaltest.Portal, to string, want int) []portaltest.Message {
	t.Helper()
	got := p.Messages(to)
	if len(got) != want {
		t.Fatalf("%d messages to %s, want %d", len(got), to, want)
	}
	return got
}

func wantNoSession(t *testing.T, b *portaltest.Browser) {
	t.Helper()
	if me := b.Me(); me.ID != "" {
		t.Fatalf("the browser is signed in as %+v", me)
	}
}

func wantPasswordRefused(p *portaltest.Portal, password string) {
	p.Browser().SignIn(ownerEmail, password).Says(422, "Incorrect email address or password.")
}

func TestSignUpCodeIsAcceptedInAnySpellingAndTyposCostNothing(t *testing.T) {
	t.Parallel()
	for _, gap := range []string{"", " ", "-", "\u00a0", "\u200b"} {
		p := portaltest.Start(t)
		b := p.Browser()
		signUpAs(b, ownerEmail, portaltest.Password)
		code := p.Latest(ownerEmail).Code()
		for _, typo := range []string{"", "12345", "1234567", "12a456"} {
			confirmSignUp(b, typo).Says(422, "6 digits")
		}
		confirmSignUp(b, " "+code[:3]+gap+code[3:]+" ").At("/account")
	}
}

func TestScannerUsesNothingOfAVerificationLink(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b, scanner := p.Browser(), p.Browser()
	signUpAs(b, ownerEmail, portaltest.Password)
	link := p.Latest(ownerEmail).Link()
	for range 4 {
		b.Do(http.MethodHead, link, nil).At("/auth/email/verify")
		scanner.Do(http.MethodHead, link, nil).At("/auth/email/verify")
		scanner.Get(link).Submit("/auth/email/confirm").Says(422, "Enter the password")
	}
	wantNoSession(t, scanner)
	b.Get(link).At("/account")
	b.Get(link).At("/account")
}

func TestAddressKeepsItsTagAndIgnoresCase(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.Browser()
	signUpAs(b, " Ana+Shop@Example.COM ", portaltest.Password)
	p.Clock.Advance(time.Minute)
	b.Get("/auth/email/verify").Submit("/auth/email/resend").Says(200, "ana+shop@example.com")
	b.Get(p.Latest("ana+shop@example.com").Link()).At("/account")
	other := p.Browser()
	other.SignIn("ANA+SHOP@example.com", portaltest.Password).At("/account")
	if me := other.Me(); me.ID != b.Me().ID || me.Email != "ana+shop@example.com" || !me.EmailVerified {
		t.Errorf("signed in as %+v", me)
	}
}

func TestStrangerWhoSignsUpWithMyAddressHoldsNothing(t *testing.T) {
	t.Parallel()
	for name, story := range map[string]func(p *portaltest.Portal, me *portaltest.Browser, intrude func()){
		"before me": func(p *portaltest.Portal, me *portaltest.Browser, intrude func()) {
			intrude()
			signUpAs(me, ownerEmail, portaltest.Password)
			me.Get(p.Latest(ownerEmail).Link()).At("/account")
		},
		"after me": func(p *portaltest.Portal, me *portaltest.Browser, intrude func()) {
			signUpAs(me, ownerEmail, portaltest.Password)
			intrude()
			mail := p.Latest(ownerEmail)
			me.Get(mail.Link()).Says(422, "Set a new password instead")
			confirmSignUp(me, mail.Code(), "new_password", portaltest.Password).At("/account")
		},
		"before my reset": func(p *portaltest.Portal, me *portaltest.Browser, intrude func()) {
			intrude()
			me.Get(mailedResetLink(p)).Submit("/auth/password/reset", "password", portaltest.Password).At("/account")
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := portaltest.Start(t)
			me, stranger := p.Browser(), p.Browser().From("198.51.100.7")
			story(p, me, func() {
				stranger.Post("/auth/register", "email", ownerEmail, "password", otherPassword, "name", "Stranger").At("/auth/email/verify")
			})
			stranger.Get("/auth/email/verify").At("/auth/email/verify")
			wantNoSession(t, stranger)
			wantPasswordRefused(p, otherPassword)
			p.Browser().SignIn(ownerEmail, portaltest.Password).At("/account")
			if name := me.Me().Name; name != "ana" {
				t.Errorf("the account is named %q", name)
			}
		})
	}
}

func TestLeftoverSignUpCodeCannotSetThePasswordOfAnAccount(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.Browser()
	signUpAs(b, ownerEmail, otherPassword)
	p.AddUser(ownerEmail)
	confirmSignUp(b, p.Latest(ownerEmail).Code(), "new_password", otherPassword).Says(422, "Invalid code.")
	wantPasswordRefused(p, otherPassword)
}

func TestSignUpOnALaptopFinishesOnAPhone(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	laptop, phone := p.Browser(), p.Browser().From("198.51.100.7")
	signUpAs(laptop, ownerEmail, portaltest.Password)
	phone.Get(p.Latest(ownerEmail).Link()).
		Submit("/auth/email/confirm", "password", otherPassword).Says(422, "Invalid code.").
		Submit("/auth/email/confirm", "password", portaltest.Password).At("/account")
	laptop.Get("/auth/email/verify").Says(200, "Sign in")
	laptop.SignIn(ownerEmail, portaltest.Password).At("/account")
}

func TestUnverifiedSignInLeadsBackWithAFreshCode(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	first, b := p.Browser(), p.Browser()
	signUpAs(first, ownerEmail, "gr\u00e4ulich trombone")
	p.Clock.Advance(time.Minute)
	stale := p.Latest(ownerEmail).Code()
	p.Clock.Advance(14 * time.Minute)
	confirmSignUp(first, stale).Says(422, "Invalid code.")

	// The same password, with its accent as a separate code point.
	b.SignIn(ownerEmail, "gra\u0308ulich trombone").At("/auth/email/verify")
	wantNoSession(t, b)
	code := p.Latest(ownerEmail).Code()
	confirmSignUp(b, otherCodeThan(code)).Says(422, "Verification code is not valid.")
	confirmSignUp(b, code).At("/account")
}

func TestDoubleClickOnSignUpSendsOneWorkingCode(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.Browser()
	signUpAs(b, ownerEmail, portaltest.Password)
	signUpAs(b, ownerEmail, portaltest.Password)
	b.Get(wantMailCount(t, p, ownerEmail, 1)[0].Link()).At("/account")
}

func TestSignUpSendsItsCodeRightAfterAResendThatSentNothing(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.Browser()
	b.Post("/auth/email/resend", "email", ownerEmail).At("/auth/email/verify")
	signUpAs(b, ownerEmail, portaltest.Password)
	b.Get(wantMailCount(t, p, ownerEmail, 1)[0].Link()).At("/account")
}

func TestSignUpKeepsTheDestination(t *testing.T) {
	t.Parallel()
	const destination = "/auth/mfa/factors?q=a%26b&x=1+2"
	p := portaltest.Start(t)
	b := p.Browser()
	b.Get("/auth/register?rd="+url.QueryEscape(destination)).Submit("/auth/register", "email", ownerEmail, "password", portaltest.Password)
	if got := b.Get(p.Latest(ownerEmail).Link()).URL.RequestURI(); got != destination {
		t.Errorf("ended at %s", got)
	}
}

func TestKnownAndUnknownAddressesGetTheSameAnswers(t *testing.T) {
	t.Parallel()
	visit := func(p *portaltest.Portal) (pages []*portaltest.Page) {
		b := p.Browser()
		return append(pages,
			b.SignIn(ownerEmail, otherPassword),
			b.Post("/auth/password/forgot", "username", ownerEmail),
			b.Post("/auth/email/resend", "email", ownerEmail),
			b.Post("/auth/email/resend", "email", ownerEmail),
			confirmSignUp(b, "0000000000", "password", otherPassword),
			confirmSignUp(b, "0000000000", "new_password", otherPassword),
			signUpAs(b, ownerEmail, otherPassword),
			confirmSignUp(b, "0000000000"),
			b.SignIn(ownerEmail, otherPassword),
			confirmSignUp(b, "0000000000"),
			confirmSignUp(p.Browser(), "0000000000", "password", otherPassword))
	}
	const long = "LATCHKEY_CODE_LENGTH=10"
	known := portaltest.Start(t, long)
	known.AddUser(ownerEmail)
	want := visit(portaltest.Start(t, long))
	for i, got := range visit(known) {
		if got.Status != want[i].Status || got.Path() != want[i].Path() || got.Text() != want[i].Text() {
			t.Errorf("step %d\nknown: %d %s\nunknown: %d %s", i, got.Status, got.Text(), want[i].Status, want[i].Text())
		}
	}
	if subject := known.Latest(ownerEmail).Subject; !strings.Contains(subject, "already have an account") {
		t.Errorf("the owner was told %q", subject)
	}
	stranger := known.Browser()
	stranger.SignIn(ownerEmail, otherPassword).At("/auth/email/verify")
	wantNoSession(t, stranger)
}

func TestBadInputOnAccountFormsNamesTheProblem(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.Browser()
	for path, field := range map[string]string{
		"/auth/register": "email", "/auth/email/resend": "email", "/auth/email/confirm": "email", "/auth/password/forgot": "username",
	} {
		for typed, words := range map[string]string{
			"":                                      "email address.",
			"ana@":                                  "name@example.com",
			"<b>ana</b>@example.com":                "markup",
			"ana@example.com\r\nBcc: b@example.com": "line breaks",
			strings.Repeat("a", 999) + "@example.com": "too long",
		} {
			if page := b.Post(path, field, typed).Says(422, words); strings.Contains(page.Body, "<b>ana") {
				t.Errorf("%s repeats markup", path)
			}
		}
		b.Post(path, field, "\xff@example.com").Says(400, "UTF-8")
	}
	for password, words := range map[string]string{
		"": "Enter a password", "short": "too short", strings.Repeat("xy", 129): "too long",
		"password1": "too common", ownerEmail: "your email address", "Latchkey": "name of this site",
	} {
		page := b.Post("/auth/register", "email", ownerEmail, "password", password).Says(422, words)
		if kept := page.Form("/auth/register"); kept.Get("email") != ownerEmail || kept.Get("password") != "" {
			t.Errorf("the form came back as %v", kept)
		}
	}
	b.Post("/auth/register", "name", "Ana\nLee").Says(422, "line breaks")
	wantMailCount(t, p, ownerEmail, 0)
}
