package forwardauth_test

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/grants"
	"latchkey/test/portaltest"
)

func withTokens(t *testing.T) (*portaltest.Portal, *portaltest.Browser) {
	t.Helper()
	p := withApps(t)
	p.EditApp("Wiki", func(s *apps.Spec) { s.Tokens = true })
	return p, p.SignedIn(ana, "staff")
}

func makeToken(b *portaltest.Browser, pairs ...string) string {
	return b.Get("/account/tokens").Submit("/account/tokens", pairs...).Says(200, "not shown again").TextOf("new-token")
}

func script(p *portaltest.Portal, name, value string) *portaltest.Browser {
	b := p.Browser()
	b.Header = http.Header{name: {value}}
	return b
}

func opens(p *portaltest.Portal, token string) bool {
	return script(p, "Latchkey-Token", token).Get(wiki+"/").Header.Get("Remote-User") == ana
}

func TestAPersonalTokenOpensItsAppAndNothingElse(t *testing.T) {
	p, b := withTokens(t)
	p.EditApp("Photos", func(s *apps.Spec) { s.Tokens = true })
	wikiApp := p.EditApp("Wiki", func(*apps.Spec) {})
	token := makeToken(b, "app", wikiApp.ID, "name", "<b>Phone")
	for _, header := range [][2]string{
		{"Authorization", "Bearer " + token}, {"Authorization", "bearer " + token}, {"Latchkey-Token", token},
		{"Authorization", "Basic " + base64.StdEncoding.EncodeToString([]byte("anyone:"+token))},
	} {
		client := script(p, header[0], header[1])
		wantIn(t, client.Get(wiki+"/a"), wiki+"/a")
		client.Get(photos+"/").Says(401, "does not open this app")
		client.Get("/auth/me").Says(401, "")
		client.Get("/oidc/userinfo").Says(401, "")
		client.Get("/account").At("/auth/login")
	}
	thief := p.Browser()
	plant(thief, wiki, []*http.Cookie{{Name: "__Host-latchkey_app_" + wikiApp.ID[:8], Value: token}})
	wantOut(t, thief.Get(wiki+"/"))
	b.Visit(wiki + "/")
	for _, c := range cookiesAt(b, wiki) {
		if opens(p, c.Value) {
			t.Error("a cookie passes as a token")
		}
	}
	page := b.Get("/account/tokens").Says(200, "<b>Phone · Last used just now")
	if !strings.HasPrefix(token, "lk_pat_") || strings.Contains(page.Body+p.Logged()+p.Column(`SELECT hash FROM tokens`), token) {
		t.Errorf("%s has no prefix, or is kept in the clear", token)
	}
	if mail := p.Latest(ana); !strings.Contains(mail.Text, "personal token") {
		t.Errorf("the owner was told %q", mail.Text)
	}
}

func TestAnAppsOwnCredentialsAreLeftToIt(t *testing.T) {
	p, b := withTokens(t)
	b.Header.Set("Authorization", "Bearer the-apps-own")
	wantIn(t, b.Visit(wiki+"/"), wiki+"/")
	both := script(p, "Authorization", "Bearer the-apps-own")
	if page := both.Get(wiki+"/").Says(401, "Sign in"); !strings.HasPrefix(page.Header.Get("WWW-Authenticate"), "Basic") {
		t.Errorf("git would not be asked for its password: %v", page.Header)
	}
	both.Header.Set("Latchkey-Token", makeToken(b))
	wantIn(t, both.Get(wiki+"/"), wiki+"/")
	if got := script(p, "User-Agent", "Mozilla/5.0").Get(wiki + "/").Header.Get("WWW-Authenticate"); got != "Session" {
		t.Errorf("a browser is offered %q", got)
	}
}

func TestAPersonalTokenOutlivesSignOutAndExpiresOnTime(t *testing.T) {
	p, b := withTokens(t)
	token := makeToken(b, "expires", "30d")
	b.Post("/auth/logout")
	p.Clock.Advance(30*24*time.Hour - time.Millisecond)
	if portaltest.Must(t, p.Sweep(t.Context())); !opens(p, token) {
		t.Fatal("it ended early")
	}
	if p.Clock.Advance(time.Millisecond); opens(p, token) {
		t.Error("it works after its time")
	}
	p.Clock.Advance(time.Second)
	if portaltest.Must(t, p.Sweep(t.Context())); p.Column(`SELECT COUNT(*) FROM grants`) != "0" {
		t.Error("it is never swept")
	}
}

func TestAPersonalTokenEndsForGoodWithItsGrounds(t *testing.T) {
	all := portaltest.Revocations("Wiki")
	all["revoked by its owner"] = func(p *portaltest.Portal, b *portaltest.Browser, _ string) error {
		b.Get("/account/tokens").Submit("/account/tokens/"+p.Column(`SELECT id FROM grants`)+"/remove").Says(200, "No tokens")
		return nil
	}
	all["revoked by an admin"] = func(p *portaltest.Portal, _ *portaltest.Browser, id string) error {
		admin, _ := p.Admin("root@example.com")
		admin.Get("/admin/users/" + id).Submit("/admin/tokens/" + p.Column(`SELECT id FROM grants`) + "/remove").At("/admin/users/" + id)
		return nil
	}
	all["the app moved and came back"] = func(p *portaltest.Portal, _ *portaltest.Browser, _ string) error {
		p.EditApp("Wiki", func(s *apps.Spec) { s.URL = "https://elsewhere.test" })
		p.EditApp("Wiki", func(s *apps.Spec) { s.URL = wiki })
		return nil
	}
	all["the app needs a factor now"] = func(p *portaltest.Portal, b *portaltest.Browser, _ string) error {
		p.EditApp("Wiki", func(s *apps.Spec) { s.NeedMFA = true })
		b.Get("/account/tokens").Says(200, "Stopped")
		return nil
	}
	for name, revoke := range all {
		t.Run(name, func(t *testing.T) {
			p, b := withTokens(t)
			token := makeToken(b)
			if !opens(p, token) {
				t.Fatal("it never worked")
			}
			if portaltest.Must(t, revoke(p, b, b.Me().ID)); opens(p, token) {
				t.Error("it still works")
			}
		})
	}
}

func TestAPersonalTokenSurvivesWhatLeavesItsGroundsAlone(t *testing.T) {
	p, b := withTokens(t)
	token, id := makeToken(b), b.Me().ID
	p.EditApp("Wiki", func(s *apps.Spec) { s.Name, s.URL, s.Allow = "Docs", wiki+"/start", []string{"staff", "writers"} })
	portaltest.Must(t, p.Directory.EditGroups(t.Context(), admins.Operator(), id, edit.List{Items: []string{"writers"}}))
	portaltest.Must(t, p.Directory.RemoveGroup(t.Context(), admins.Operator(), "staff"))
	p.SignedIn("ben@example.com", "writers").Post("/account/tokens/" + p.Column(`SELECT id FROM grants`) + "/remove")
	if !opens(p, token) {
		t.Error("it has ended")
	}
}

func TestMakingATokenNeedsTheAppsOwnProofAndAFreshOne(t *testing.T) {
	p, b := withTokens(t)
	vault, _ := p.AddApp(apps.Spec{Name: "Vault", URL: "https://vault.test", Allow: []string{"staff"}, Tokens: true, NeedMFA: true})
	closed, _ := p.AddApp(apps.Spec{Name: "Closed", URL: "https://closed.test", Allow: []string{"bosses"}, Tokens: true})
	for _, id := range []string{closed.ID, p.EditApp("Photos", func(*apps.Spec) {}).ID, ""} {
		b.Post("/account/tokens", "app", id).Says(422, "Choose an app")
	}
	b.Post("/account/tokens", "app", vault.ID).At("/auth/mfa/factors")
	app := b.EnrolAuthenticator()
	for _, life := range []string{"0d", "-1h", "soon", "3651d"} {
		b.Post("/account/tokens", "app", vault.ID, "expires", life).Says(422, "Give a duration")
	}
	p.Clock.Advance(time.Hour)
	token := b.Post("/account/tokens", "app", vault.ID).At("/auth/mfa/step-up").Submit("/auth/mfa/step-up", "code", app.Next()).
		Submit("/account/tokens").TextOf("new-token")
	wantIn(t, script(p, "Latchkey-Token", token).Get(vault.URL+"/"), vault.URL+"/")
	if count := p.Column(`SELECT COUNT(*) FROM grants`); count != "1" {
		t.Errorf("%s tokens were made", count)
	}
}

func TestATokenMadeWithALostFactorStopsWhenThatIsRemoved(t *testing.T) {
	p, thief := withTokens(t)
	lost := thief.EnrolAuthenticator()
	token, lostID, owner := makeToken(thief), p.Column(`SELECT id FROM factors`), p.Browser()
	owner.SignIn(ana, portaltest.Password).Submit("/auth/mfa/verify", "code", lost.Next())
	owner.EnrolAuthenticator()
	own := makeToken(owner)
	owner.Post("/auth/mfa/factors/" + url.PathEscape(lostID) + "/remove").At("/auth/mfa/factors")
	if opens(p, token) || !opens(p, own) {
		t.Errorf("the thief's works: %v; the owner's works: %v", opens(p, token), opens(p, own))
	}
}

func TestRacingForTheLastTokenMakesOne(t *testing.T) {
	p, b := withTokens(t)
	form := b.Get("/account/tokens").Form("/account/tokens")
	post := func(int) bool { return b.Do(http.MethodPost, "/account/tokens", form).Status == http.StatusOK }
	app := p.EditApp("Wiki", func(*apps.Spec) {})
	for range 99 {
		_, _, err := p.Grants.AddTokenFor(t.Context(), admins.Operator(), b.Me().ID, app, grants.NewToken{Life: time.Hour})
		portaltest.Must(t, err)
	}
	if made := portaltest.Race(8, post); made != 1 {
		t.Errorf("%d were made", made)
	}
}

func TestSendingTheFormAgainMakesNoSecondToken(t *testing.T) {
	p, b := withTokens(t)
	form := b.Get("/account/tokens")
	made := portaltest.Race(8, func(int) bool { return form.Submit("/account/tokens").Status == http.StatusOK })
	form.Submit("/account/tokens").Says(409, "made already").Submit("/account/tokens").Says(200, "not shown again")
	if stored := p.Column(`SELECT COUNT(*) FROM tokens`); made != 1 || stored != "2" {
		t.Errorf("%d requests made a token, and %s are stored", made, stored)
	}
}
