package handlers_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"latchkey/test/portaltest"
)

func (h *codeHolder) choose(b *portaltest.Browser) *portaltest.Page {
	return b.Post("/auth/mfa/challenge", "factor", h.factor, "choose", "on")
}

func (h *codeHolder) resetByMail() (*portaltest.Browser, *portaltest.Page) {
	b := h.p.Browser()
	b.Post("/auth/password/forgot", "username", h.login)
	return b, b.Get(h.p.Latest(h.login).Link()).Submit("/auth/password/reset", "password", "quince lantern harbour").At("/auth/mfa")
}

func TestAnotherWaySendsOnlyWhenChosen(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	app := appCodes.holder(p, "ana@example.com")
	text := textedCodes.add(p, app.b, app.login)
	p.Clock.Advance(6 * time.Minute)
	pending, signIn := app.challenged()
	for action, at := range map[string]struct {
		b    *portaltest.Browser
		page *portaltest.Page
	}{"/auth/mfa/verify": {pending, signIn}, "/auth/mfa/step-up": {app.b, app.b.Get("/auth/mfa/step-up")}} {
		at.page.Says(http.StatusOK, "Try another way")
		if text.code() != "" {
			t.Errorf("%s: a text was sent unasked", action)
		}
		at.page.Submit("/auth/mfa/challenge").Says(http.StatusOK, text.masked)
		code := text.code()
		app.choose(at.b).Says(http.StatusOK, "Open your authenticator app")
		text.choose(at.b).Submit(action, "code", code).At("/account")
	}
	app.b.Get("/auth/password/change").At("/auth/password/change")
}

func TestFactorsOfOneKindAreRenamedPreferredAndRemovedApart(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	first := textedCodes.holder(p, "ana@example.com")
	second := textedCodes.other().add(p, first.b, first.login)
	textedCodes.begin(first.b, "+1 (415) 555-0101").Says(http.StatusConflict, "already get codes there")
	edit := "/auth/mfa/factors/" + second.factor
	first.b.Post(edit, "label", "<b>Work</b>").Says(http.StatusOK, "<b>Work</b>")
	first.b.Post(edit, "default", "on").Says(http.StatusOK, "<b>Work</b>")
	stranger := p.SignedIn("bo@example.com")
	stranger.Post(edit, "label", "Mine").Says(http.StatusNotFound, "not on your account")
	stranger.Post(edit+"/remove").Says(http.StatusNotFound, "not on your account")

	b, _ := first.challenged()
	code := second.code()
	if code == "" || first.code() != "" {
		t.Fatal("the default factor is not the only one that got a code")
	}
	first.b.Post(edit + "/remove").At("/auth/mfa/factors")
	wantCodeRefused(t, b, second.answer(b, code))
	first.choose(b).Submit("/auth/mfa/verify", "code", first.code()).At("/account")
}

func TestResetByMailTakesThatMailboxOnlyAsTheSoleFactor(t *testing.T) {
	t.Parallel()
	for _, to := range []string{"ana@example.com", "ana+codes@example.com"} {
		t.Run(to, func(t *testing.T) {
			t.Parallel()
			p := portaltest.Start(t)
			mail := codeMethod{path: "email", to: to}.holder(p, "ana@example.com")
			b, _ := mail.resetByMail()
			mail.answer(b, mail.code()).At("/account")

			text := textedCodes.add(p, b, mail.login)
			p.Clock.Advance(time.Minute)
			b, page := mail.resetByMail()
			wantCodeRefused(t, b, mail.resend(b))
			if mail.code() != "" || strings.Contains(page.Text(), "Try another way") {
				t.Error("the mailbox that got the reset is on offer")
			}
			mail.answer(b, "123456").Says(http.StatusUnprocessableEntity, "not available")
			text.answer(b, text.code()).At("/account")

			p.Restart("LATCHKEY_SMS=off")
			p.Clock.Advance(time.Minute)
			_, page = mail.resetByMail()
			page.Says(http.StatusOK, "None of your verification methods")
		})
	}
}

func TestSwitchingSMSOffNeverSkipsTheSecondFactor(t *testing.T) {
	t.Parallel()
	h := textedCodes.holder(portaltest.Start(t), "ana@example.com")
	earlier, _ := h.challenged()
	code := h.code()
	h.p.Restart("LATCHKEY_SMS=off")
	wantCodeRefused(t, earlier, h.answer(earlier, code))
	b, page := h.challenged()
	page.Says(http.StatusOK, "Use a recovery code")
	wantCodeRefused(t, b, b.Post("/auth/mfa/verify", "code", code))
	h.begin(h.b, h.otherTo).Says(http.StatusNotFound, "not set up")
	h.p.Clock.Advance(6 * time.Minute)
	h.b.Post("/auth/mfa/step-up", "password", portaltest.Password)
	h.b.Get("/auth/password/change").At("/auth/mfa/step-up")
}

func TestSendLimitHoldsPerDestinationAcrossAccounts(t *testing.T) {
	forCodeMethods(t, []codeMethod{mailedCodes, textedCodes}, func(t *testing.T, m codeMethod) {
		p := portaltest.Start(t, "LATCHKEY_RESEND_COOLDOWN=0")
		for i := range 2 {
			b := p.SignedIn(fmt.Sprintf("user%d@example.com", i))
			for range 5 {
				m.begin(b, m.to).At(m.confirmPath())
			}
		}
		b := p.SignedIn("late@example.com")
		m.begin(b, m.to).Says(http.StatusTooManyRequests, "Too many messages")
		m.begin(b, m.otherTo).At(m.confirmPath())
	})
}

func TestNumbersThatMayNotBeTextedAreRefusedWithAReason(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t, "LATCHKEY_SMS_COUNTRIES=us,gb")
	b := p.SignedIn("ana@example.com")
	for typed, reason := range map[string]string{
		"": "such as +1 415 555 0101", "555": "such as +1 415 555 0101", "call me": "such as +1 415 555 0101",
		"+4915123456789": "that country", "+18762101234": "that country",
		"+19002345678": "special-rate", "+449012345678": "special-rate",
	} {
		textedCodes.begin(b, typed).Says(http.StatusUnprocessableEntity, reason)
		if len(p.Messages(typed)) > 0 {
			t.Errorf("%q was texted", typed)
		}
	}
	textedCodes.begin(b, "0044 7400 123456").Says(http.StatusOK, "+44 *** *** 3456")
	p.Latest("+447400123456")
}

func TestSpentTextBudgetLeavesOtherWaysOpenAndReturnsNextDay(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t, "LATCHKEY_SMS_DAILY_BUDGET=1")
	text := textedCodes.holder(p, "ana@example.com")
	mail := mailedCodes.add(p, text.b, text.login)
	textedCodes.begin(p.SignedIn("bo@example.com"), text.otherTo).Says(http.StatusTooManyRequests, "for today")
	b, page := text.challenged()
	page.Says(http.StatusOK, "No code is waiting")
	text.resend(b).Says(http.StatusTooManyRequests, "for today")
	mail.choose(b).Submit("/auth/mfa/verify", "code", mail.code()).At("/account")
	p.Clock.Advance(24 * time.Hour)
	b, _ = text.challenged()
	text.answer(b, text.code()).At("/account")
}

func TestTheEmailFactorCanBeSwitchedOffWithoutOpeningItsAccounts(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.SignedIn(ownerEmail)
	recovery := b.Post("/auth/mfa/email/enroll").Submit("/auth/mfa/email/confirm", "code", p.Latest(ownerEmail).Code()).TextOf("recovery-codes")
	pending := pendingRouteVisitor(p)
	code := p.Latest(ownerEmail).Code()
	p.Restart("LATCHKEY_EMAIL_FACTOR=false")
	b.Post("/auth/mfa/email/enroll", "email", "other@example.com").Says(404, "not set up")
	pending.Post("/auth/mfa/verify", "code", code).Says(422, "not available")
	pendingRouteVisitor(p).Post("/auth/mfa/recovery", "code", strings.Fields(recovery)[0]).At("/account")
}

func TestTheOfferOfTextMessagesNamesItsRisk(t *testing.T) {
	t.Parallel()
	portaltest.Start(t).SignedIn(ownerEmail).Get("/auth/mfa/factors").Says(200, "a phone number can be taken over")
}

func TestAFifthOfTheTextBudgetIsKeptForConfirmedFactors(t *testing.T) {
	t.Parallel()
	const phone = "+14155550101"
	p := portaltest.Start(t, "LATCHKEY_SMS_DAILY_BUDGET=5")
	p.SignedIn(ownerEmail).Post("/auth/mfa/sms/enroll", "phone", phone).Submit("/auth/mfa/sms/confirm", "code", p.Latest(phone).Code())
	stranger := p.SignedIn("ben@example.com")
	for i, status := range []int{200, 200, 200, 429} {
		stranger.Post("/auth/mfa/sms/enroll", "phone", fmt.Sprint("+1415555011", i)).Says(status, "")
	}
	pendingRouteVisitor(p).Post("/auth/mfa/verify", "code", p.Latest(phone).Code()).At("/account")
}
