package admin_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

func TestTheVerdictIsWhatThePersonMeets(t *testing.T) {
	p, admin := start(t)
	wiki, _ := p.AddApp(apps.Spec{Name: "Wiki", URL: "https://wiki.test", Allow: []string{"staff", "writers"}})
	vault, _ := p.AddApp(apps.Spec{Name: "Vault", URL: "https://vault.test", Allow: []string{"everyone"}, NeedMFA: true})
	ctx, operator := t.Context(), admins.Operator()
	p.AddUser("in@example.com", "staff")
	p.AddUser("out@example.com")
	p.Browser().Post("/auth/register", "email", "new@example.com", "password", portaltest.Password)
	_, err := p.Accounts.Invite(ctx, operator, accounts.Profile{Email: "invited@example.com", Groups: []string{"staff"}})
	portaltest.Must(t, err)
	portaltest.Must(t, p.Directory.Disable(ctx, operator, p.AddUser("disabled@example.com", "staff").ID))
	for _, level := range []string{"grace", "block"} {
		portaltest.Must(t, p.Directory.EnforceForUser(ctx, operator, p.AddUser(level+"@example.com", "staff").ID, edit.Set(level)))
	}
	for _, c := range []struct{ id, url, login, says string }{
		{wiki.ID, wiki.URL, "IN", "can get in. The account is in the group staff"},
		{wiki.ID, wiki.URL, "out", "cannot get in. The account is in none of the app's groups. Add it to one of these: staff, writers"},
		{wiki.ID, wiki.URL, "new", "cannot get in. The sign-up has not verified"},
		{wiki.ID, wiki.URL, "invited", "cannot get in. The account has no password"},
		{wiki.ID, wiki.URL, "disabled", "cannot get in. The account is disabled"},
		{wiki.ID, wiki.URL, "grace", "first. The account must have two-step verification"},
		{wiki.ID, wiki.URL, "block", "Send it an enrolment link"},
		{vault.ID, vault.URL, "in", "first. The app requires two-step verification"},
	} {
		verdict, b := admin.Get("/admin/apps/"+c.id+"?user="+c.login+"@example.com").TextOf("verdict"), p.Browser()
		b.SignIn(c.login+"@example.com", portaltest.Password)
		if entered := b.Visit(c.url+"/").Header.Get("Remote-Id") != ""; !strings.Contains(verdict, c.says) || entered != strings.Contains(verdict, "can get in") {
			t.Errorf("%s entered: %v; the verdict: %s", c.login, entered, verdict)
		}
	}
	admin.Get("/admin/apps/"+vault.ID+"?user="+root).Says(200, "open to everyone")
	admin.Get("/admin/apps/"+wiki.ID+"?user=nobody@example.com").Says(422, "no account")
}

func TestAnAppsPageNamesTheCauseOfEachRefusalAndNoSecret(t *testing.T) {
	const secret = "s3cr3t-never-shown"
	p, admin := start(t)
	app, own := p.AddApp(apps.Spec{Name: "Notes", URL: "https://notes.test", RedirectURIs: []string{portaltest.Callback}, Allow: []string{"staff"}})
	client, b := portaltest.Client{ID: app.ID, Secret: own}, p.SignedIn(ana)
	authorize := func(uri string) {
		b.Get("/oidc/authorize?response_type=code&client_id=" + app.ID + "&redirect_uri=" + url.QueryEscape(uri))
	}
	visit := func(method string, header http.Header) {
		script := p.Browser().From("203.0.113.5")
		for name, values := range header {
			script.Header[name] = values
		}
		script.Do(method, "https://notes.test/"+secret+"?key="+secret, nil)
	}
	for says, cause := range map[string]func(){
		"https://…@notes.test/<script>x</script>?key=… The app sent a redirect URI that is not registered": func() {
			authorize("https://me:" + secret + "@notes.test/<script>x</script>?key=" + secret)
		},
		"The scope must include openid.": func() { authorize(portaltest.Callback) },
		"192.0.2.1 The app at this address sent a wrong client secret": func() {
			portaltest.Client{ID: app.ID, Secret: secret}.Post(b, "/oidc/token", url.Values{"grant_type": {"refresh_token"}})
		},
		"refresh token that has ended":                      func() { client.Refresh(b, portaltest.Tokens{Refresh: secret}) },
		"client_credentials The app asked for a grant type": func() { client.Post(b, "/oidc/token", url.Values{"grant_type": {"client_credentials"}}) },
		"https://bye.test After signing out":                func() { b.Get("/oidc/logout?post_logout_redirect_uri=https://bye.test&client_id=" + app.ID) },
		ana + " This person is in none":                     func() { b.Visit("https://notes.test/") },
		"this app allows none":                              func() { visit("GET", http.Header{"Latchkey-Token": {secret}}) },
		"Remote_user A request had this header":             func() { visit("GET", http.Header{"Remote_user": {secret}}) },
		"https://other.test A script on this origin": func() {
			visit("OPTIONS", http.Header{"Origin": {"https://other.test"}, "Access-Control-Request-Method": {"PUT"}})
		},
	} {
		cause()
		if page := admin.Get("/admin/apps/"+app.ID).Says(200, says); strings.Contains(page.Body, secret) || strings.Contains(page.Body, "<script>x") {
			t.Fatalf("the page shows a secret or markup: %s", page.Text())
		}
	}
	p.Restart("LATCHKEY_TRUSTED_PROXIES=none")
	visit("GET", nil)
	admin.Get("/admin/apps/"+app.ID).Says(200, "127.0.0.1 A proxy at this address is not trusted").Says(200, "wrong client secret")
}

func TestAFloodOfUnknownHostsIsBoundedAndHidesNoOtherCause(t *testing.T) {
	p, admin := start(t)
	b := p.Browser()
	portaltest.Client{ID: "a-secret-in-the-wrong-field", Secret: "x"}.Post(b, "/oidc/token", url.Values{"grant_type": {"refresh_token"}})
	before := p.Store().Revision()
	for i := range 60 {
		p.Clock.Advance(time.Millisecond)
		b.Get(fmt.Sprintf("https://%s%d.test/", strings.Repeat("a", i*10), i)).Says(403, "")
		if i%25 == 24 {
			portaltest.Must(t, p.Refusals.Flush(t.Context()))
		}
	}
	b.Get("https://forgotten.test/")
	b.Get("https://forgotten.test/again")
	if writes := p.Store().Revision() - before; writes != 2 {
		t.Errorf("%d writes", writes)
	}
	page := admin.Get("/admin/apps").Says(200, "forgotten.test No app is registered for this host").Says(200, "2 requests").Says(200, "a-secr… No app has a client id")
	if rows := p.Column(`SELECT COUNT(*) FROM refusals`); rows != "11" || len(page.Body) > 15_000 {
		t.Errorf("%s rows make a page of %d bytes", rows, len(page.Body))
	}
	p.Clock.Advance(8 * 24 * time.Hour)
	if portaltest.Must(t, p.Sweep(t.Context())); p.Column(`SELECT COUNT(*) FROM refusals`) != "0" {
		t.Error("they are never swept")
	}
}
