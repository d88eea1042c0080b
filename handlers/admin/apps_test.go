package admin_test

import (
	"errors"
	"path"
	"reflect"
	"slices"
	"strings"
	"testing"

	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

func TestAnAppsRulesHoldAsSoonAsTheyAreSaved(t *testing.T) {
	p, admin := start(t)
	const wiki = "http://wiki.test/"
	page := admin.Get("/admin/apps/new?kind=proxy").Submit("/admin/apps/new", "name", "Wiki", "url", wiki, "groups", "staff").Says(200, "forward_auth")
	b := p.SignedIn(ana, "staff")
	b.Visit(wiki).Says(200, "")
	page.Submit(page.Path(), "mfa", "on").At(page.Path())
	b.Visit(wiki).At("/auth/mfa/factors")
	admin.Post(page.Path() + "/remove").At("/admin/apps")
	b.Visit(wiki).Says(403, "No app is registered")
}

func TestASecretIsShownOnceAndAReloadDoesNotReplaceItAgain(t *testing.T) {
	p, admin := start(t)
	first := admin.Post("/admin/apps/new", "name", "Git", "redirect_uris", "https://git.test/cb", "everyone", "on").TextOf("client-secret")
	app, err := p.Apps.Find(t.Context(), admins.Operator(), "git")
	portaltest.Must(t, err)
	page, rotate := admin.Get("/admin/apps/"+app.ID), path.Join("/admin/apps", app.ID, "rotate-secret")
	if page.TextOf("client-secret") != "" {
		t.Error("the secret is shown again")
	}
	second := page.Submit(rotate).TextOf("client-secret")
	page.Submit(rotate).Says(409, "replaced already")
	_, oldErr := p.OpenID.Authenticate(t.Context(), app.ID, first)
	if _, err := p.OpenID.Authenticate(t.Context(), app.ID, second); err != nil || oldErr == nil {
		t.Errorf("only the new secret should work: %v", errors.Join(err, oldErr))
	}
}

func find(t *testing.T, p *portaltest.Portal, name string) apps.Spec {
	t.Helper()
	app, err := p.Apps.Find(t.Context(), admins.Operator(), name)
	portaltest.Must(t, err)
	return apps.SpecOf(app)
}

func TestTheFormHasOnlyTheFieldsOfItsKindAndThenShowsOnlyWhatToPaste(t *testing.T) {
	p, admin := start(t)
	if chooser := admin.Get("/admin/apps/new"); !slices.Contains(chooser.Attrs("a", "href"), "/admin/apps/new?kind=grafana") {
		t.Errorf("the first page offers %q", chooser.Attrs("a", "href"))
	}
	admin.Get("/admin/apps/new?kind=nothing").Says(422, "no preset")
	for kind, c := range map[string]struct{ has, lacks, shows, hides string }{
		"proxy":    {"tokens", "client_id", "forward_auth", "Issuer"},
		"oidc":     {"client_id", "tokens", "Issuer", "forward_auth"},
		"grafana":  {"offline", "path", "auth_url = http://localhost/oidc/authorize", "forward_auth"},
		"dokuwiki": {"path", "offline", "HTTP_REMOTE_USER", "Issuer"},
	} {
		form := admin.Get("/admin/apps/new?kind=" + kind)
		if names := form.Attrs("input", "name"); !slices.Contains(names, c.has) || slices.Contains(names, c.lacks) {
			t.Errorf("the form of %s has %q", kind, names)
		}
		fields := []string{"name", kind, "url", "https://" + kind + ".test", "everyone", "on"}
		if kind == "oidc" {
			fields = append(fields, "redirect_uris", "https://oidc.test/cb")
		}
		page := form.Submit("/admin/apps/new", fields...).Says(200, c.shows)
		if strings.Contains(page.Text(), c.hides) || len(page.Attrs("button", "data-copy")) == 0 {
			t.Errorf("after adding %s the page says: %s", kind, page.Text())
		}
		if s := find(t, p, kind); s.Offline != s.NoForwardAuth || s.Offline != (c.hides == "forward_auth") {
			t.Errorf("%s is stored as %+v", kind, s)
		}
	}
}

func TestARefusedFormKeepsAllButTheSecret(t *testing.T) {
	_, admin := start(t)
	page := admin.Get("/admin/apps/new?kind=oidc").Submit("/admin/apps/new", "name", "Git", "redirect_uris", "https://git.test/cb", "everyone", "on",
		"claims", "email:staff=x", "client_secret", "hunter2", "offline", "").Says(422, "fixed meaning")
	if form := page.Form("/admin/apps/new"); form.Get("kind") != "oidc" || form.Get("claims") != "email:staff=x" || form.Has("offline") || strings.Contains(page.Body, "hunter2") {
		t.Errorf("the form holds %v", form)
	}
}

func TestSavingAnAppChangesOnlyWhatThePersonChanged(t *testing.T) {
	p, admin := start(t)
	app, _ := p.AddApp(apps.Spec{
		Name: "All", Description: "d", Hidden: true, Allow: []string{"staff"}, NeedMFA: true, URL: "https://all.test", Path: "/a", PublicPaths: []string{"/a/b"},
		Tokens: true, Preflight: true, RedirectURIs: []string{"https://all.test/cb"}, LogoutURI: "https://all.test/out", Claims: []string{"roles:staff=a b"},
		ClientID: "all", Secret: "chosen", Offline: true, Device: true, ClientCredentials: true,
	})
	at := "/admin/apps/" + app.ID
	stale := admin.Get(at)
	p.EditApp("All", func(s *apps.Spec) { s.Description, s.Device = "newer", false })
	want := find(t, p, "All")
	want.Tokens = false
	stale.Submit(at, "tokens", "").At(at)
	// As a program would that knows only the first release's fields.
	admin.Post(at, "name", "All", "url", want.URL, "public_paths", "/a/b", "redirect_uris", want.RedirectURIs[0], "group", "staff", "mfa", "on").At(at)
	if got := find(t, p, "All"); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	stale.Submit(at, "description", "mine").Says(409, "newer")
	_, err := p.OpenID.Authenticate(t.Context(), "all", "chosen")
	portaltest.Must(t, err)
}
