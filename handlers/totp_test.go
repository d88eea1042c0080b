package handlers_test

import (
	"image/png"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/test/portaltest"
)

const (
	totpConfirmPath = "/auth/mfa/totp/confirm"
	totpImagePath   = "/auth/mfa/totp/qr.png"
)

func beginAuthenticator(p *portaltest.Portal, b *portaltest.Browser) (*portaltest.Page, portaltest.Authenticator) {
	page := b.Post("/auth/mfa/totp/enroll").At(totpConfirmPath)
	return page, p.Authenticator(page.TextOf("totp-secret"))
}

// raceAtChallenge answers from six pending browsers at once. One must get in, and the rest read the refusal.
func raceAtChallenge(t *testing.T, p *portaltest.Portal, refusal string, answer func(*portaltest.Browser) *portaltest.Page) {
	t.Helper()
	browsers, pages := make([]*portaltest.Browser, 6), make([]*portaltest.Page, 6)
	for i := range browsers {
		browsers[i] = reachChallenge(p.Browser())
	}
	if won := portaltest.Race(len(browsers), func(i int) bool {
		pages[i] = answer(browsers[i])
		return browsers[i].Me().ID != ""
	}); won != 1 {
		t.Fatalf("%d browsers got in, want 1", won)
	}
	for _, page := range pages {
		if page.Path() != "/account" {
			page.Says(422, refusal)
		}
	}
}

func TestAuthenticatorMayBeOneStepOffButNoMore(t *testing.T) {
	t.Parallel()
	p, _, app := portalWithFactor(t)
	p.Clock.Advance(10 * time.Minute)
	b := reachChallenge(p.Browser())
	for _, skew := range []time.Duration{-2 * time.Minute, -time.Minute, time.Minute, 2 * time.Minute} {
		answerChallenge(b, appCodeAt(p, app, skew)).Says(422, "clock on your phone")
	}
	answerChallenge(b, appCodeAt(p, app, -30*time.Second)).At("/account")
	answerChallenge(reachChallenge(p.Browser()), appCodeAt(p, app, 30*time.Second)).At("/account")
}

func TestNoAuthenticatorCodeWorksTwiceNotEvenTheConfirmingOne(t *testing.T) {
	t.Parallel()
	p, _, app := portalWithFactor(t)
	first, second := reachChallenge(p.Browser()), reachChallenge(p.Browser())
	answerChallenge(first, app.Code()).Says(422, "already been used")
	code := app.Next()
	answerChallenge(first, code).At("/account")
	answerChallenge(second, code).Says(422, "already been used")
	p.Clock.Advance(30 * time.Second)
	answerChallenge(second, code).Says(422, "already been used")
	answerChallenge(second, app.Code()).At("/account")
}

func TestRacedAuthenticatorCodeAdmitsOneBrowser(t *testing.T) {
	t.Parallel()
	p, _, app := portalWithFactor(t)
	code := app.Next()
	raceAtChallenge(t, p, "Wait for the next code", func(b *portaltest.Browser) *portaltest.Page { return answerChallenge(b, code) })
}

func TestAuthenticatorCodeIsAcceptedInAnySpellingAndTyposCostNothing(t *testing.T) {
	t.Parallel()
	p, _, app := portalWithFactor(t)
	for _, gap := range []string{"", " ", "-", "\u00a0"} {
		b := reachChallenge(p.Browser())
		for _, typo := range slices.Repeat([]string{"", "12345", "1234567", "12a456", "<b>1</b>", app.RecoveryCodes[0]}, 2) {
			answerChallenge(b, typo).Says(422, "Enter the code as 6 digits.")
		}
		code := app.Next()
		answerChallenge(b, " "+code[:3]+gap+code[3:]+" ").At("/account")
	}
}

func TestOtpauthURISurvivesAnOddPortalName(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t, "LATCHKEY_NAME=R&D: Café+Bar #1/2?")
	page, app := beginAuthenticator(p, p.SignedIn("ana+shop@example.com"))
	const issuer = "R%26D%20Caf%C3%A9%2BBar%20%231%2F2%3F"
	want := "otpauth://totp/" + issuer + ":ana%2Bshop%40example.com?secret=" + app.Secret + "&issuer=" + issuer + "&algorithm=SHA1&digits=6&period=30"
	if links := page.Attrs("a", "href"); !slices.Contains(links, want) {
		t.Errorf("no link to %s among %q", want, links)
	}
	if len(app.Secret) != 32 || strings.Contains(app.Secret, "=") {
		t.Errorf("the key %q is not 160 bits of unpadded base32", app.Secret)
	}
}

func TestWrongConfirmingCodeKeepsTheSameQRCode(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	page, app := beginAuthenticator(p, p.SignedIn(ownerEmail))
	again := page.Submit(totpConfirmPath, "code", wrongAppCode(p, app)).Says(422, page.TextOf("totp-secret"))
	qr := slices.MaxFunc(page.Attrs("path", "d"), func(a, b string) int { return len(a) - len(b) })
	if len(qr) < 1000 || !strings.Contains(again.Body, qr) {
		t.Error("the QR code is missing or has changed")
	}
	again.Submit(totpConfirmPath, "code", app.Code()).Says(200, "recovery codes")
}

func TestAuthenticatorKeyIsShownOnlyToItsSessionUntilConfirmed(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b, other := p.SignedIn(ownerEmail), p.Browser()
	other.SignIn(ownerEmail, portaltest.Password).At("/account")
	page, app := beginAuthenticator(p, b)
	wantHiddenFrom := func(b *portaltest.Browser) {
		t.Helper()
		b.Get(totpImagePath).Says(410, "finished or has expired")
		if strings.Contains(b.Get(totpConfirmPath).At("/auth/mfa/factors").Body, app.Secret) {
			t.Error("the key is on the page")
		}
	}
	wantHiddenFrom(other)
	other.Post(totpConfirmPath, "code", app.Code()).Says(200, "Two-step verification is off")
	page.Submit(totpConfirmPath, "code", app.Code()).Says(200, "recovery codes")
	wantHiddenFrom(b)
	if strings.Contains(p.Browser().SignIn(ownerEmail, portaltest.Password).At("/auth/mfa").Body, app.Secret) {
		t.Error("the key is on the challenge page")
	}
}

func TestAbandonedAuthenticatorSetUpChangesNothing(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	beginAuthenticator(p, p.SignedIn(ownerEmail))
	b := p.Browser()
	b.SignIn(ownerEmail, portaltest.Password).At("/account")
	b.Get("/auth/mfa/factors").Says(200, "Two-step verification is off")
	if me := b.Me(); me.MFA || me.RecoveryCodesLeft != 0 {
		t.Errorf("/auth/me is %+v", me)
	}
}

func TestQRImageIsAnUncachedPNGInBlackOnAWhiteMargin(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.SignedIn(ownerEmail)
	beginAuthenticator(p, b)
	page := b.Get(totpImagePath).At(totpImagePath)
	if page.Header.Get("Content-Type") != "image/png" || page.Header.Get("Cache-Control") != "no-store" {
		t.Errorf("the headers are %v", page.Header)
	}
	img, err := png.Decode(strings.NewReader(page.Body))
	portaltest.Must(t, err)
	// Down the diagonal, a module at a time: the quiet zone, then a finder pattern.
	for i, module := range "....#.###.#." {
		if red, _, _, _ := img.At(8*i, 8*i).RGBA(); (red == 0) != (module == '#') {
			t.Errorf("module %d has the wrong colour", i)
		}
	}
}
