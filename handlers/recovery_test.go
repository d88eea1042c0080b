package handlers_test

import (
	"regexp"
	"strings"
	"testing"

	"latchkey/test/portaltest"
)

const (
	unissuedRecoveryCode = "aaaaa-aaaaa"
	regenerateCodesPath  = "/auth/mfa/recovery-codes/regenerate"
)

func answerWithRecovery(b *portaltest.Browser, code string) *portaltest.Page {
	return b.Post("/auth/mfa/recovery", "code", code)
}

func TestRecoveryCodeMatchesInAnySpellingButOnlyOnce(t *testing.T) {
	t.Parallel()
	p, _, app := portalWithFactor(t)
	codes := app.RecoveryCodes
	for _, typed := range []string{strings.ToUpper(codes[0]), strings.ReplaceAll(codes[1], "-", ""), " " + codes[2] + " "} {
		answerWithRecovery(reachChallenge(p.Browser()), typed).At("/account")
	}
	b := reachChallenge(p.Browser())
	for range 5 {
		answerWithRecovery(b, "123456").Says(422, "ten letters and digits")
	}
	for _, refused := range []string{codes[0], unissuedRecoveryCode, p.SignedIn("bo@example.com").EnrolAuthenticator().RecoveryCodes[0]} {
		answerWithRecovery(b, refused).Says(422, "Invalid recovery code.")
	}
	wantNoSession(t, b)
	answerWithRecovery(b, codes[3]).At("/account")
}

func TestRecoveryCodesWarnFromThreeLeftAndRunOut(t *testing.T) {
	t.Parallel()
	p, _, app := portalWithFactor(t)
	for i, code := range app.RecoveryCodes {
		b, left := reachChallenge(p.Browser()), 9-i
		warned := strings.Contains(answerWithRecovery(b, code).At("/account").Text(), "Get new codes")
		if me := b.Me(); me.RecoveryCodesLeft != left || me.RecoveryCodesLow != (left <= 3) || warned != (left <= 3) {
			t.Errorf("with %d left: warned is %t, /auth/me is %+v", left, warned, me)
		}
	}
	b := reachChallenge(p.Browser())
	if strings.Contains(b.Get("/auth/mfa").Text(), "Use a recovery code") {
		t.Error("recovery is offered with no codes left")
	}
	answerWithRecovery(b, app.RecoveryCodes[9]).Says(422, "Invalid recovery code.")
	answerChallenge(b, app.Next()).At("/account")
}

func TestRacedRecoveryCodeAdmitsOneBrowser(t *testing.T) {
	t.Parallel()
	p, owner, app := portalWithFactor(t)
	raceAtChallenge(t, p, "Invalid recovery code.", func(b *portaltest.Browser) *portaltest.Page {
		return answerWithRecovery(b, app.RecoveryCodes[0])
	})
	if left := owner.Me().RecoveryCodesLeft; left != 9 {
		t.Errorf("%d codes are left, want 9", left)
	}
}

func TestNewRecoveryCodesEndTheOldAndSurviveAReload(t *testing.T) {
	t.Parallel()
	p, owner, app := portalWithFactor(t)
	page := owner.Get("/auth/mfa/factors")
	codes := strings.Fields(page.Submit(regenerateCodesPath).TextOf("recovery-codes"))
	if len(codes) != 10 {
		t.Fatalf("the new codes are %q, want ten", codes)
	}
	page.Submit(regenerateCodesPath).Says(409, "made already")
	b := reachChallenge(p.Browser())
	answerWithRecovery(b, app.RecoveryCodes[0]).Says(422, "Invalid recovery code.")
	answerWithRecovery(b, codes[0]).At("/account")
}

func TestRecoveryCodesHaveTenBase32Characters(t *testing.T) {
	t.Parallel()
	_, _, app := portalWithFactor(t)
	if all := strings.Join(app.RecoveryCodes, " ") + " "; !regexp.MustCompile(`^([a-z2-7]{5}-[a-z2-7]{5} ){10}$`).MatchString(all) {
		t.Errorf("the codes are %s", all)
	}
}
