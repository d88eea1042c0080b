package handlers_test

import (
	"slices"
	"strings"
	"testing"

	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

func TestTheLauncherShowsWhatThisPersonMayOpen(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b, staff := p.SignedIn(ownerEmail, "staff"), []string{"staff"}
	if text := b.Get("/").At("/account").Text(); strings.Contains(text, "Apps") || strings.Contains(text, "token") || strings.Contains(text, "Connected") {
		t.Errorf("with no app the account says: %s", text)
	}
	b.Get("/apps").Says(200, "No apps yet")
	for _, spec := range []apps.Spec{
		{Name: "Team wiki", Description: "<i>Notes", URL: "https://a.test", Path: "/wiki", Allow: staff},
		{Name: "Vault", URL: "https://b.test/start", Allow: staff, NeedMFA: true},
		{Name: "Web", RedirectURIs: []string{"app://cb", "http://127.0.0.1/cb", "https://c.test/cb"}, Allow: []string{"everyone"}},
		{Name: "Hidden", URL: "https://d.test", Allow: staff, Hidden: true},
		{Name: "Closed", URL: "https://e.test", Allow: []string{"bosses"}},
		{Name: "Wildcard", URL: "https://*.f.test", Allow: staff},
		{Name: "Native", RedirectURIs: []string{"app://cb"}, Allow: staff},
		{Name: "Job", ClientCredentials: true, Allow: staff},
	} {
		p.AddApp(spec)
	}
	page := b.Get("/").At("/apps").Says(200, "TW Team wiki <i>Notes V Vault b.test")
	links := slices.DeleteFunc(page.Attrs("a", "href"), func(href string) bool { return !strings.Contains(href, ":") })
	if !slices.Equal(links, []string{"https://a.test/wiki/", "https://b.test/start", "https://c.test"}) {
		t.Errorf("the tiles lead to %q", links)
	}
	b.Visit("https://d.test/").Says(200, "")
	p.Browser().Get("/").Submit("/auth/login", "username", ownerEmail, "password", portaltest.Password).At("/apps")
}

func TestAnIconIsOnlyAPictureAndOnlyForThoseWhoMayEnter(t *testing.T) {
	t.Parallel()
	const svg = "\ufeff<?xml version='1.0' encoding='iso-8859-1'?><!-- a --><svg xmlns='http://www.w3.org/2000/svg'><script>alert(1)</script></svg>"
	p := portaltest.Start(t)
	admin, _ := p.Admin("root@example.com")
	app, _ := p.AddApp(apps.Spec{Name: "Wiki", URL: "https://wiki.test", Allow: []string{"staff"}})
	b, form := p.SignedIn(ownerEmail, "staff"), "/admin/apps/"+app.ID+"/icon"
	for _, bad := range []string{"", "<html><svg>", "%PDF-1.7", "\x89PNG\r\n\x1a\n" + strings.Repeat("a", apps.MaxIcon)} {
		admin.Upload(form, bad).Says(422, "not a picture")
	}
	for mediaType, content := range map[string]string{"image/svg+xml": svg, "image/png": "\x89PNG\r\n\x1a\n\x00\xff"} {
		admin.Upload(form, content).Says(200, "saved")
		source := b.Get("/apps").Attrs("img", "src")[0]
		icon := b.Get(source)
		if icon.Body != content || icon.Header.Get("Content-Type") != mediaType || !strings.HasSuffix(icon.Header.Get("Content-Security-Policy"), "sandbox") {
			t.Errorf("served with %v", icon.Header)
		}
		admin.Get(source).Says(200, "")
		p.SignedIn(mediaType[6:9]+"@example.com").Get(source).Says(404, "")
	}
	admin.Get(form).Submit(form + "/remove")
	b.Get("/apps").Says(200, "W Wiki")
}
