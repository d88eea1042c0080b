package handlers_test

import (
	"strings"
	"testing"
	"time"

	"latchkey/test/portaltest"
)

const (
	loginNumber    = "+14155550101"
	strangeNumber  = "+14155550102"
	numberPagePath = "/auth/phone/verify"
	numberSendPath = "/auth/phone/send-code"
	signupByNumber = "LATCHKEY_PHONE_SIGNUP=true"
)

func proveLoginNumber(p *portaltest.Portal, b *portaltest.Browser) *portaltest.Page {
	page := b.Get(numberPagePath).Submit(numberSendPath, "phone", "+1 (415) 555-0101").At(numberPagePath)
	return page.Submit(numberPagePath, "code", p.Latest(loginNumber).Code())
}

func registerNumber(b *portaltest.Browser, number, password string) *portaltest.Page {
	return b.Post("/auth/register", "phone", number, "password", password).At(numberPagePath)
}

func portalWithNumberAccount(t *testing.T) (*portaltest.Portal, *portaltest.Browser) {
	t.Helper()
	p := portaltest.Start(t, signupByNumber)
	b := p.Browser()
	registerNumber(b, loginNumber, portaltest.Password).Submit(numberPagePath, "code", p.Latest(loginNumber).Code()).At("/account")
	p.Clock.Advance(time.Minute)
	return p, b
}

func askTextedReset(b *portaltest.Browser, number string) *portaltest.Page {
	return b.Post("/auth/password/forgot", "username", number).At("/auth/password/reset")
}

func finishTextedReset(p *portaltest.Portal, b *portaltest.Browser) *portaltest.Page {
	return askTextedReset(b, loginNumber).Submit("/auth/password/reset", "code", p.Latest(loginNumber).Code(), "password", otherPassword)
}

func TestVerifiedNumberSignsInHoweverItIsSpelled(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t, "LATCHKEY_PHONE_REGION=US")
	b := p.SignedIn(ownerEmail)
	page := b.Post(numberSendPath, "phone", "415 555 0101").At(numberPagePath)
	code := p.Latest(loginNumber).Code()
	page.Submit(numberPagePath, "code", otherCodeThan(code)).Says(422, "not valid")
	p.Browser().SignIn(loginNumber, portaltest.Password).Says(422, "There is a problem")
	page.Submit(numberPagePath, "code", code).At("/account")
	for _, spelling := range []string{loginNumber, "+1 (415) 555-0101", "001 415 555 0101", " 415.555.0101 "} {
		other := p.Browser()
		other.SignIn(spelling, portaltest.Password).At("/account")
		if me := other.Me(); me.Email != ownerEmail || me.Phone != loginNumber {
			t.Errorf("%q signed in as %+v", spelling, me)
		}
	}
	b.Post("/auth/phone/remove").At("/account")
	p.Browser().SignIn(loginNumber, portaltest.Password).Says(422, "There is a problem")
}

func TestNumberVerificationSaysWhyItCannotGoOn(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.SignedIn(ownerEmail)
	paths := []string{numberSendPath, "/auth/phone/resend", numberPagePath}
	wantAll := func(status int, words string) {
		for _, path := range paths {
			b.Post(path, "code", "123456").Says(status, words)
		}
	}
	wantAll(422, "No phone number is set")
	b.Post(numberSendPath, "phone", "12").Says(422, "such as +1 415")
	proveLoginNumber(p, b).At("/account")
	wantAll(409, "already verified")
	b.Post(numberSendPath, "phone", loginNumber).Says(409, "already verified")
	p.Restart("LATCHKEY_SMS=off")
	wantAll(404, "not set up")
}

func TestNumberOfAnotherAccountIsRefusedOnceProved(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	owner, other := p.SignedIn(ownerEmail), p.SignedIn("ben@example.com")
	proveLoginNumber(p, owner).At("/account")
	proveLoginNumber(p, other).Says(409, "Another account")
	if kept, gained := owner.Me().Phone, other.Me().Phone; kept != loginNumber || gained != "" {
		t.Errorf("the owner has %q and the other account %q", kept, gained)
	}
}

func TestSignUpByNumberNeedsItsSetting(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	p.Browser().Post("/auth/register", "phone", loginNumber, "password", portaltest.Password).Says(422, "no sign-ups by phone")
	p.Browser().Post(numberSendPath, "phone", loginNumber).At("/auth/login")
	wantMailCount(t, p, loginNumber, 0)
}

func TestSignUpByNumberIsBlockedUntilVerified(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t, signupByNumber)
	registerNumber(p.Browser(), "+1 (415) 555-0101", portaltest.Password)
	b := p.Browser()
	page := b.SignIn(loginNumber, portaltest.Password).At(numberPagePath)
	wantNoSession(t, b)
	page.Submit(numberPagePath, "code", p.Latest(loginNumber).Code()).At("/account")
	if me := b.Me(); me.Phone != loginNumber || me.Email != "" || me.EmailVerified {
		t.Errorf("/auth/me is %+v", me)
	}
	b.Post("/auth/phone/remove").Says(409, "only name to sign in with")
}

func TestStrangersSignUpHoldsNothingOfANumber(t *testing.T) {
	t.Parallel()
	for name, claim := range map[string]func(*portaltest.Portal) *portaltest.Page{
		"owner signs up": func(p *portaltest.Portal) *portaltest.Page {
			return registerNumber(p.Browser(), loginNumber, portaltest.Password).Submit(numberPagePath, "code", p.Latest(loginNumber).Code())
		},
		"owner adds it": func(p *portaltest.Portal) *portaltest.Page { return proveLoginNumber(p, p.SignedIn(ownerEmail)) },
	} {
		t.Run(name, func(t *testing.T) {
			p := portaltest.Start(t, signupByNumber)
			stranger := p.Browser()
			registerNumber(stranger, loginNumber, otherPassword)
			p.Clock.Advance(time.Minute)
			claim(p).At("/account")
			stranger.SignIn(loginNumber, otherPassword).Says(422, "There is a problem")
			wantNoSession(t, stranger)
			p.Browser().SignIn(loginNumber, portaltest.Password).At("/account")
		})
	}
}

func TestTextedResetCodeWorksOnceWhenRaced(t *testing.T) {
	t.Parallel()
	p, old := portalWithNumberAccount(t)
	pages := make([]*portaltest.Page, 3)
	for i := range pages {
		pages[i] = askTextedReset(p.Browser(), loginNumber)
	}
	code := p.Latest(loginNumber).Code()
	won := portaltest.Race(len(pages), func(i int) bool {
		return pages[i].Submit("/auth/password/reset", "code", code, "password", otherPassword).Path() == "/account"
	})
	if won != 1 {
		t.Errorf("%d resets went through, want 1", won)
	}
	wantNoSession(t, old)
	p.Browser().SignIn(loginNumber, otherPassword).At("/account")
}

func TestTextedResetAsksForAFactorOtherThanThatPhone(t *testing.T) {
	t.Parallel()
	p, owner := portalWithNumberAccount(t)
	owner.Post("/auth/mfa/sms/enroll", "phone", loginNumber).Submit("/auth/mfa/sms/confirm", "code", p.Latest(loginNumber).Code()).Says(200, "")
	textFactor := p.Browser().SignIn(loginNumber, portaltest.Password).Form("/auth/mfa/verify").Get("factor")
	app := owner.EnrolAuthenticator()
	p.Clock.Advance(time.Minute)

	b := p.Browser()
	challenge := finishTextedReset(p, b).At("/auth/mfa")
	b.Post("/auth/mfa/challenge", "factor", textFactor).Says(422, "not available")
	wantMailCount(t, p, loginNumber, 0)
	wantNoSession(t, b)
	p.Browser().SignIn(loginNumber, otherPassword).Says(422, "There is a problem")
	challenge.Submit("/auth/mfa/verify", "code", app.Next()).At("/account")
	p.Browser().SignIn(loginNumber, otherPassword).At("/auth/mfa")
}

func TestKnownAndUnknownNumbersGetTheSameAnswers(t *testing.T) {
	t.Parallel()
	p, _ := portalWithNumberAccount(t)
	transcript := func(number string) string {
		b := p.Browser()
		reset := askTextedReset(b, number)
		texts := []string{
			reset.Text(),
			reset.Submit("/auth/password/reset", "code", "000000", "password", otherPassword).Says(422, "Invalid code").Text(),
			b.SignIn(number, otherPassword).Says(422, "").Text(),
			b.Post("/auth/phone/resend", "phone", number).At(numberPagePath).Text(),
			registerNumber(b, number, otherPassword).Text(),
			b.Post(numberPagePath, "code", "000000").Says(422, "Invalid code").Text(),
		}
		return strings.ReplaceAll(strings.Join(texts, "\n"), number[len(number)-4:], "")
	}
	if known, unknown := transcript(loginNumber), transcript(strangeNumber); known != unknown {
		t.Errorf("a known number reads\n%s\nand an unknown one\n%s", known, unknown)
	}
}
