package handlers_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/test/portaltest"
)

// codeMethod is a strategy under test. One that sends nothing has no destinations.
type codeMethod struct{ path, amr, to, masked, otherTo string }

var (
	mailedCodes = codeMethod{"email", "otp", "codes@example.org", "c***@example.org", "spare@example.org"}
	textedCodes = codeMethod{"sms", "sms", "+14155550101", "+1 *** *** 0101", "+14155550102"}
	appCodes    = codeMethod{path: "totp", amr: "otp"}
)

// codeHolder is an account with one factor, and the browser that enrolled it.
type codeHolder struct {
	codeMethod
	p             *portaltest.Portal
	b             *portaltest.Browser
	login, factor string
	app           portaltest.Authenticator
}

func (m codeMethod) begin(b *portaltest.Browser, to string) *portaltest.Page {
	return b.Post("/auth/mfa/"+m.path+"/enroll", map[string]string{"sms": "phone", "email": "email", "totp": "unused"}[m.path], to)
}

func (m codeMethod) confirmPath() string { return "/auth/mfa/" + m.path + "/confirm" }

func (m codeMethod) unconfirmed(p *portaltest.Portal, b *portaltest.Browser, login string) *codeHolder {
	page := m.begin(b, m.to).At(m.confirmPath())
	return &codeHolder{m, p, b, login, page.Form(m.confirmPath()).Get("factor"), p.Authenticator(page.TextOf("totp-secret"))}
}

func (m codeMethod) add(p *portaltest.Portal, b *portaltest.Browser, login string) *codeHolder {
	h := m.unconfirmed(p, b, login)
	b.Post(m.confirmPath(), "factor", h.factor, "code", h.code()).Says(http.StatusOK, "")
	return h
}

func (m codeMethod) holder(p *portaltest.Portal, login string) *codeHolder {
	return m.add(p, p.SignedIn(login), login)
}

func (m codeMethod) other() codeMethod {
	m.to = m.otherTo
	return m
}

// code takes the newest code, which for an app is that of the next time step.
func (h *codeHolder) code() string {
	if h.to == "" {
		return h.app.Next()
	}
	for _, m := range slices.Backward(h.p.Messages(h.to)) {
		if m.Code() != "" {
			return m.Code()
		}
	}
	return ""
}

func (h *codeHolder) challenged() (*portaltest.Browser, *portaltest.Page) {
	b := h.p.Browser()
	return b, b.SignIn(h.login, portaltest.Password).At("/auth/mfa")
}

func (h *codeHolder) answer(b *portaltest.Browser, code string) *portaltest.Page {
	return b.Post("/auth/mfa/verify", "factor", h.factor, "code", code)
}

func (h *codeHolder) resend(b *portaltest.Browser) *portaltest.Page {
	return b.Post("/auth/mfa/challenge", "factor", h.factor, "again", "on")
}

func codeOtherThan(code string) string { return string('0'+(code[0]-'0'+1)%10) + code[1:] }

func wantCodeRefused(t *testing.T, b *portaltest.Browser, page *portaltest.Page) {
	t.Helper()
	if page.Status/100 != 4 || b.Me().ID != "" {
		t.Fatalf("got %d at %s as %q, want a refusal: %s", page.Status, page.URL, b.Me().Email, page.Text())
	}
}

func forCodeMethods(t *testing.T, methods []codeMethod, rule func(*testing.T, codeMethod)) {
	t.Parallel()
	for _, m := range methods {
		t.Run(m.path, func(t *testing.T) {
			t.Parallel()
			rule(t, m)
		})
	}
}

func forEveryCodeMethod(t *testing.T, rule func(*testing.T, codeMethod)) {
	forCodeMethods(t, []codeMethod{mailedCodes, textedCodes, appCodes}, rule)
}

func forSentCodes(t *testing.T, rule func(*testing.T, *codeHolder), environ ...string) {
	forCodeMethods(t, []codeMethod{mailedCodes, textedCodes}, func(t *testing.T, m codeMethod) {
		rule(t, m.holder(portaltest.Start(t, environ...), "ana@example.com"))
	})
}

func TestConformanceUnconfirmedFactorCountsForNothing(t *testing.T) {
	forEveryCodeMethod(t, func(t *testing.T, m codeMethod) {
		p := portaltest.Start(t, "LATCHKEY_RESEND_COOLDOWN=0")
		owner := p.SignedIn("ana@example.com")
		m.unconfirmed(p, owner, "ana@example.com")
		b := p.Browser()
		b.SignIn("ana@example.com", portaltest.Password).At("/account")
		if b.Me().MFA || owner.Me().MFA {
			t.Error("a session counts as having passed a factor")
		}
		m.other().add(p, owner, "ana@example.com")
		h := m.unconfirmed(p, owner, "ana@example.com")
		b, _ = h.challenged()
		wantCodeRefused(t, b, h.answer(b, h.code()))
	})
}

func TestConformanceCodeWorksOnce(t *testing.T) {
	forEveryCodeMethod(t, func(t *testing.T, m codeMethod) {
		h := m.holder(portaltest.Start(t), "ana@example.com")
		b, _ := h.challenged()
		code, racers := h.code(), []*portaltest.Browser{b.Clone(), b.Clone(), b.Clone(), b.Clone()}
		won := portaltest.Race(len(racers), func(i int) bool {
			h.answer(racers[i], code)
			me := racers[i].Me()
			return me.MFA && slices.Contains(me.AMR, m.amr)
		})
		if won != 1 {
			t.Errorf("%d racers signed in, want 1", won)
		}
		b, _ = h.challenged()
		wantCodeRefused(t, b, h.answer(b, code))
	})
}

func TestConformanceCodeExpires(t *testing.T) {
	forEveryCodeMethod(t, func(t *testing.T, m codeMethod) {
		h := m.holder(portaltest.Start(t, "LATCHKEY_FACTOR_CODE_TTL=2m"), "ana@example.com")
		b, _ := h.challenged()
		code := h.code()
		h.p.Clock.Advance(2 * time.Minute)
		wantCodeRefused(t, b, h.answer(b, code))
		h.resend(b).At("/auth/mfa")
		h.answer(b, h.code()).At("/account")
	})
}

func TestConformanceFiveWrongCodesEndTheSignInDespiteAResend(t *testing.T) {
	forEveryCodeMethod(t, func(t *testing.T, m codeMethod) {
		h := m.holder(portaltest.Start(t, "LATCHKEY_RESEND_COOLDOWN=0"), "ana@example.com")
		b, _ := h.challenged()
		code := h.code()
		for range 4 {
			wantCodeRefused(t, b, h.answer(b, codeOtherThan(code)))
		}
		h.resend(b).At("/auth/mfa")
		code, kept := h.code(), b.Clone()
		h.answer(b, codeOtherThan(code)).At("/auth/login")
		h.answer(kept, code).At("/auth/login")
	})
}

func TestConformanceAnotherAccountsCodeOrFactorIsRefused(t *testing.T) {
	forEveryCodeMethod(t, func(t *testing.T, m codeMethod) {
		p := portaltest.Start(t)
		ana, bo := m.holder(p, "ana@example.com"), m.other().holder(p, "bo@example.com")
		anas, _ := ana.challenged()
		bos, _ := bo.challenged()
		code := bo.code()
		wantCodeRefused(t, anas, ana.answer(anas, code))
		wantCodeRefused(t, anas, bo.answer(anas, code))
		wantCodeRefused(t, anas, bo.resend(anas))
		bo.answer(bos, code).At("/account")
	})
}

func TestConformanceCodeEndsAfterItsGuesses(t *testing.T) {
	forSentCodes(t, func(t *testing.T, h *codeHolder) {
		b, _ := h.challenged()
		code := h.code()
		for _, typed := range []string{codeOtherThan(code), codeOtherThan(code), code} {
			wantCodeRefused(t, b, h.answer(b, typed))
		}
	}, "LATCHKEY_FACTOR_CODE_ATTEMPTS=2")
}

func TestConformanceResendWaitsForTheCooldownAndEndsTheOlderCode(t *testing.T) {
	forSentCodes(t, func(t *testing.T, h *codeHolder) {
		b, _ := h.challenged()
		older := h.code()
		h.p.Clock.Advance(29 * time.Second)
		h.resend(b).Says(http.StatusTooManyRequests, "just been sent")
		if h.code() != "" {
			t.Error("a code was sent within the cooldown")
		}
		h.p.Clock.Advance(time.Second)
		h.resend(b).At("/auth/mfa")
		wantCodeRefused(t, b, h.answer(b, older))
		h.answer(b, h.code()).At("/account")
	})
}

func TestConformanceChallengeSendsOnceAndMasksTheDestination(t *testing.T) {
	forSentCodes(t, func(t *testing.T, h *codeHolder) {
		opensOnce := func(pages ...*portaltest.Page) {
			t.Helper()
			for _, page := range pages {
				if strings.Contains(page.Says(http.StatusOK, h.masked).Body, strings.TrimPrefix(h.to, "+")) {
					t.Errorf("%s shows the whole destination", page.URL)
				}
			}
			if sent := h.p.Messages(h.to); len(sent) != 1 {
				t.Errorf("%s sent %d messages, want 1", pages[0].URL, len(sent))
			}
		}
		b := h.p.Browser()
		form := b.Get("/auth/login")
		click := func() *portaltest.Page {
			return form.Submit("/auth/login", "username", h.login, "password", portaltest.Password)
		}
		opensOnce(click(), click(), b.Get("/auth/mfa"))
		h.p.Clock.Advance(6 * time.Minute)
		opensOnce(h.b.Get("/auth/mfa/step-up"), h.b.Get("/auth/mfa/step-up"))
	}, "LATCHKEY_RESEND_COOLDOWN=0")
}

func TestConformanceCodeIsForOnePurposeAndAttempt(t *testing.T) {
	forSentCodes(t, func(t *testing.T, h *codeHolder) {
		h.p.Clock.Advance(6 * time.Minute)
		stepUp := h.b.Get("/auth/password/change").At("/auth/mfa/step-up")
		forStepUp := h.code()
		first, _ := h.challenged()
		second, _ := h.challenged()
		forSecond := h.code()
		wantCodeRefused(t, first, h.answer(first, forSecond))
		wantCodeRefused(t, second, h.answer(second, forStepUp))
		if page := stepUp.Submit("/auth/mfa/step-up", "code", forSecond); page.Status/100 != 4 {
			t.Errorf("a sign-in code at step-up got %d", page.Status)
		}
		h.answer(second, forSecond).At("/account")
		stepUp.Submit("/auth/mfa/step-up", "code", forStepUp).At("/auth/password/change")
	})
}
