package handlers_test

import (
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

func speaking(p *portaltest.Portal, wishes string) *portaltest.Browser {
	b := p.Browser()
	b.Header.Set("Accept-Language", wishes)
	return b
}

func wantLanguage(t *testing.T, page *portaltest.Page, want string) {
	t.Helper()
	if got := page.Attrs("html", "lang"); len(got) != 1 || got[0] != want {
		t.Errorf("%s is in %q, want %s", page.Path(), got, want)
	}
}

func wantMailIn(t *testing.T, p *portaltest.Portal, to, want string) portaltest.Message {
	t.Helper()
	m := p.Latest(to)
	if !strings.Contains(m.HTML, `<html lang="`+want+`"`) {
		t.Errorf("%q is not in %s", m.Subject, want)
	}
	return m
}

func TestTheLanguageIsTheAccountsThenTheLinksThenTheBrowsersThenThePortals(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t, "LATCHKEY_LANGUAGE=pt_br")
	p.AddUser("ada@example.com")
	wantLanguage(t, speaking(p, "nl").Get("/auth/login"), "pt-BR")

	b := speaking(p, "nl,de-AT;q=0.8,en;q=0.5")
	b.Get("/auth/login").Says(http.StatusOK, "Passwort vergessen?")
	wantLanguage(t, b.Get("/auth/login?lang=nl"), "de")
	if dir := b.Get("/auth/login?lang=ar").Attrs("html", "dir"); dir[0] != "rtl" {
		t.Errorf("Arabic has dir=%s", dir)
	}
	wantLanguage(t, b.Get("/nowhere"), "ar")
	wantLanguage(t, b.SignIn("ada@example.com", portaltest.Password), "ar")

	wantLanguage(t, b.Get("/account").Submit("/account/language", "language", "ja"), "ja")
	wantLanguage(t, b.Get("/account?lang=es"), "ja")
	elsewhere := speaking(p, "ru")
	wantLanguage(t, elsewhere.SignIn("ada@example.com", portaltest.Password), "ja")
	wantLanguage(t, elsewhere.Get("/nowhere"), "ja")
	elsewhere.Post("/account/language", "language", "xx").Says(http.StatusUnprocessableEntity, "言語")
	wantLanguage(t, b.Get("/account").Submit("/account/language", "language", ""), "de")
}

func TestTheSwitcherKeepsThePageAndItsCheckedDestination(t *testing.T) {
	t.Parallel()
	b := portaltest.Start(t).Browser()
	page := b.Get("/auth/login?again=1&password=hunter2&lang=fr&rd=/account/data")
	if got := page.Form("").Encode(); got != "again=1&rd=%2Faccount%2Fdata" {
		t.Errorf("it sends %s", got)
	}
	if got := strings.Join(page.Attrs("button", "lang"), " "); got != "en de es fr pt-BR ru ja zh-Hans ar" {
		t.Errorf("it offers %s", got)
	}
	if b.SignIn("nobody@example.com", "wrong").Attrs("button", "lang") != nil {
		t.Error("it would ask for the answer to a form again")
	}
}

func TestAnAppsLanguageHoldsThroughTheSignInUnlessThePersonChooses(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	app, _ := p.AddApp(apps.Spec{Name: "Wiki", RedirectURIs: []string{"https://wiki.test/back"}, Allow: []string{"everyone"}})
	authorize := func(b *portaltest.Browser, locales string) *portaltest.Page {
		return b.Get("/oidc/authorize?" + url.Values{
			"client_id": {app.ClientID}, "redirect_uri": {"https://wiki.test/back"}, "response_type": {"code"}, "scope": {"openid"},
			"ui_locales": {locales}, "state": {strings.Repeat("s", 2000)},
		}.Encode()).At("/auth/login")
	}
	b := speaking(p, "de")
	wantLanguage(t, authorize(b, "nl fr-CA es"), "fr")
	wantLanguage(t, b.Get("/auth/register"), "fr")
	wantLanguage(t, authorize(b, ""), "de")
	b.Get("/auth/login?lang=ru")
	wantLanguage(t, authorize(b, "fr"), "ru")
}

func TestMailFollowsTheAccountAndNoStranger(t *testing.T) {
	t.Parallel()
	const ada = "ada@example.com"
	p := portaltest.Start(t, "LATCHKEY_RESEND_COOLDOWN=0")
	b := speaking(p, "de")
	page := b.Get("/auth/register").Submit("/auth/register", "email", ada, "password", portaltest.Password)
	page.Submit("/auth/email/confirm", "code", wantMailIn(t, p, ada, "de").Code()).At("/account")

	stranger := speaking(p, "ja").From("192.0.2.9")
	stranger.Get("/auth/password/forgot").Submit("/auth/password/forgot", "username", ada)
	wantMailIn(t, p, ada, "de")
	stranger.SignIn(ada, portaltest.Password)
	wantMailIn(t, p, ada, "de")
	stranger.Post("/auth/password/change", "current_password", portaltest.Password, "password", "quince meadow anchor").At("/account")
	wantMailIn(t, p, ada, "de")

	stranger.Post("/account/language", "language", "fr")
	stranger.Post("/auth/logout")
	stranger.Get("/auth/password/forgot").Submit("/auth/password/forgot", "username", ada)
	wantMailIn(t, p, ada, "fr")
}

func TestAnInvitationIsInThePortalsLanguageAndNotTheAdmins(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b, _ := p.Admin("root@example.com")
	b.Header.Set("Accept-Language", "ja")
	save := func(tag string) *portaltest.Page {
		return b.Get("/admin/settings/appearance").Submit("/admin/settings/appearance", "language", tag)
	}
	save("xx").Says(http.StatusUnprocessableEntity, "zh-Hans")
	save("es").At("/admin/settings")
	b.Get("/admin/users/invite").Submit("/admin/users/invite", "email", "new@example.com")
	wantMailIn(t, p, "new@example.com", "es")
}

func TestProgramsAreAnsweredInEnglish(t *testing.T) {
	t.Parallel()
	b := speaking(portaltest.Start(t, "LATCHKEY_LANGUAGE=de"), "de")
	b.Header.Set("Accept", "application/json")
	b.Get("/nowhere").Says(http.StatusNotFound, "There is nothing at this address")
}

func TestAnAddedLanguageServesUntilItsFileIsRemoved(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "it.json")
	portaltest.Must(t, os.WriteFile(file, []byte(`{"language.name": "Italiano", "account.title": "Il tuo < 1 > account & altro"}`), 0o600))
	p := portaltest.Start(t, "LATCHKEY_LANGUAGE_DIR="+filepath.Dir(file))
	b := p.SignedIn("ada@example.com")
	b.Post("/account/language", "language", "it").Says(http.StatusOK, "Il tuo < 1 > account & altro").Says(http.StatusOK, "Member since")

	portaltest.Must(t, os.Remove(file))
	p.Restart()
	wantLanguage(t, b.Get("/account"), "en")
}

func TestAProxysVisitorIsRefusedInTheBrowsersLanguage(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t, "LATCHKEY_LANGUAGE=fr")
	speaking(p, "de").Get("https://unknown.test/").Says(http.StatusForbidden, "Adresse")
	p.Browser().Get("https://unknown.test/").Says(http.StatusForbidden, "No app is registered")
	p.Browser().Get("/.well-known/openid-configuration").Says(http.StatusOK, `"ui_locales_supported":["en","de",`)
}

func TestTheAuditLogNamesMessagesInTheAdminsLanguage(t *testing.T) {
	t.Parallel()
	b, _ := portaltest.Start(t).Admin("root@example.com")
	b.Get("/admin/audit?lang=de").Says(http.StatusOK, "Bestätigungsmethode hinzugefügt")
}

func TestFindingTheLanguageKeepsNoIdleSessionAlive(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.SignedIn("ada@example.com")
	for range 2 {
		p.Clock.Advance(5 * time.Hour)
		b.Get("/nowhere")
	}
	wantNoSession(t, b)
}
