package portaltest

import (
	"context"
	"net/http"

	"latchkey/db"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
)

// AddApp registers an app, and returns it with its client secret.
func (p *Portal) AddApp(spec apps.Spec) (db.App, string) {
	p.t.Helper()
	app, secret, err := p.Apps.Add(context.Background(), admins.Operator(), spec)
	Must(p.t, err)
	return app, secret
}

// askAsCaddy turns a visitor's request into the proxy's question about it.
func askAsCaddy(req *http.Request) {
	req.Header.Set("X-Forwarded-Method", req.Method)
	req.Header.Set("X-Forwarded-Proto", req.URL.Scheme)
	req.Header.Set("X-Forwarded-Host", req.URL.Host)
	req.Header.Set("X-Forwarded-Uri", req.URL.RequestURI())
	req.URL.Path, req.URL.RawPath = "/api/authz/forward-auth", ""
}

// Follow goes on through the redirects that leave the portal.
func (p *Page) Follow() *Page {
	p.browser.t.Helper()
	for range 10 {
		if p.Status != http.StatusSeeOther {
			return p
		}
		p = p.browser.Get(p.Header.Get("Location"))
	}
	p.browser.t.Fatalf("redirects loop at %s", p.URL)
	return nil
}

// Visit opens an app as a browser would, and returns the page where that ends.
func (b *Browser) Visit(url string) *Page {
	b.t.Helper()
	return b.Get(url).Follow()
}

// EditApp changes an app as a command would.
func (p *Portal) EditApp(name string, change func(*apps.Spec)) db.App {
	p.t.Helper()
	app, err := p.Apps.Find(context.Background(), admins.Operator(), name)
	Must(p.t, err)
	app, _, err = p.Apps.Update(context.Background(), admins.Operator(), app.ID, apps.Change{Apply: func(s *apps.Spec) error { change(s); return nil }})
	Must(p.t, err)
	return app
}
