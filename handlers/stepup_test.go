package handlers_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"latchkey/test/portaltest"
)

const (
	stepUpPagePath = "/auth/mfa/step-up"
	pastStepUpAge  = 301 * time.Second
)

func TestStaleSessionStepsUpWithItsFactorAndReturnsToThePage(t *testing.T) {
	t.Parallel()
	p, b, app := portalWithFactor(t)
	p.Clock.Advance(300 * time.Second)
	b.Get("/auth/password/change").At("/auth/password/change")
	p.Clock.Advance(time.Second)
	page := b.Get("/auth/password/change").At(stepUpPagePath)
	page.Submit(stepUpPagePath, "password", portaltest.Password).Says(422, "6 digits")
	page.Submit(stepUpPagePath, "code", wrongAppCode(p, app)).Says(422, "not valid")
	b.Get("/auth/password/change").At(stepUpPagePath)
	copied := b.Clone()
	page.Submit(stepUpPagePath, "code", app.Code()).At("/auth/password/change")
	wantNoSession(t, copied)
}

func TestFormHeldByStepUpActsOnlyWhenSentAgain(t *testing.T) {
	t.Parallel()
	p, b, app := portalWithFactor(t)
	p.Clock.Advance(pastStepUpAge)
	factors := b.Get("/auth/mfa/factors")
	held := factors.Submit(regenerateCodesPath).At(stepUpPagePath).Submit(stepUpPagePath, "code", app.Code()).At("/auth/resume")
	if got, want := held.Form(regenerateCodesPath).Get("batch"), factors.Form(regenerateCodesPath).Get("batch"); got != want {
		t.Errorf("the held field is %q, want %q", got, want)
	}
	other := reachChallenge(p.Browser())
	answerWithRecovery(other, app.RecoveryCodes[0]).At("/account")
	other.Get(held.URL.String()).Says(410, "earlier sign-in")
	if codes := strings.Fields(held.Submit(regenerateCodesPath).TextOf("recovery-codes")); len(codes) != 10 {
		t.Errorf("the new codes are %q, want ten", codes)
	}
}

func TestAccountWithNoFactorStepsUpWithItsPassword(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.SignedIn(ownerEmail)
	p.Clock.Advance(pastStepUpAge)
	b.Post("/auth/mfa/totp/enroll").At(stepUpPagePath).
		Submit(stepUpPagePath, "password", otherPassword).Says(422, "There is a problem").
		Submit(stepUpPagePath, "password", portaltest.Password).At("/auth/resume").
		Submit("/auth/mfa/totp/enroll").At(totpConfirmPath)
}

func TestStaleJSONClientGetsAStepUpProblem(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.SignedIn(ownerEmail)
	p.Clock.Advance(pastStepUpAge)
	b.Header.Set("Accept", "application/json")
	page := b.Post("/auth/mfa/totp/enroll")
	var problem struct {
		Status int
		Code   string
	}
	portaltest.Must(t, json.Unmarshal([]byte(page.Body), &problem))
	if page.Status != 401 || problem.Status != 401 || problem.Code != "step_up_required" {
		t.Errorf("got %d: %s", page.Status, page.Body)
	}
	if page.Header.Get("Content-Type") != "application/problem+json" || !strings.Contains(page.Header.Get("WWW-Authenticate"), "step_up_required") {
		t.Errorf("the headers are %v", page.Header)
	}
}
