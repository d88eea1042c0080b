package cache_test

import (
	"fmt"
	"net/url"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/grants"
	"latchkey/test/portaltest"
)

var operator = admins.Operator()

// specs are a host, a path of that host, and a wildcard.
var specs = []apps.Spec{
	{Name: "Wiki", URL: "http://wiki.test/", Allow: []string{"staff"}, Tokens: true},
	{Name: "Reports", URL: "http://wiki.test/reports/", Path: "/reports", Allow: []string{"staff", "ops"}, Tokens: true},
	{Name: "Previews", URL: "http://*.previews.test/", Allow: []string{"staff"}, Tokens: true},
}

type person struct {
	id, email     string
	authenticator *portaltest.Authenticator
}

// stay is a person who has just been let into an app, in two browsers and with a token.
type stay struct {
	*person
	app            db.App
	url            string
	browser, other *portaltest.Browser
	token          grants.PersonalToken
}

// admit undoes what keeps the person out of one app, and no more, so that the effects of changes pile up.
func (w *world) admit(who *person, withFactor bool) stay {
	p := w.command
	s := stay{person: who, app: w.openApp(pick(w, specs...))}
	s.url = apps.HomeAt(s.app, pick(w, "a", "b")+".previews.test")
	if !apps.IsWildcard(s.app.Host) {
		s.url = s.app.URL
	}
	if who.id == "" {
		w.made++
		who.email = fmt.Sprintf("p%d@example.com", w.made)
		who.id, who.authenticator = p.AddUser(who.email).ID, nil
	}
	w.unblock(who)
	w.settle("undoing earlier changes")
	if s.browser = w.signIn(who, w.replicas[0].Browser()); withFactor && who.authenticator == nil {
		who.enrol(s.browser)
	}
	s.other = w.signIn(who, w.replicas[1].Browser())
	w.enter(s.browser, s.url)
	w.enter(s.other, s.url)

	token, secret, err := p.Grants.AddTokenFor(w.t.Context(), operator, who.id, s.app, grants.NewToken{Label: fmt.Sprint(p.Now()), Life: 24 * time.Hour})
	portaltest.Must(w.t, err)
	s.token, w.credentials = token, append(w.credentials, &credential{url: s.url, header: "Latchkey-Token", value: secret})
	return s
}

func (w *world) openApp(spec apps.Spec) db.App {
	app, err := w.command.Apps.Find(w.t.Context(), operator, spec.Name)
	switch {
	case err != nil:
		app, _ = w.command.AddApp(spec)
	case app.NeedMFA || !app.Tokens || app.URL != spec.URL || len(app.Groups) != len(spec.Allow):
		app = w.command.EditApp(spec.Name, func(s *apps.Spec) { s.NeedMFA, s.Tokens, s.URL, s.Allow = false, true, spec.URL, spec.Allow })
	}
	return app
}

func (w *world) unblock(who *person) {
	ctx, d := w.t.Context(), w.command.Directory
	account, err := w.command.Store().Account(ctx, who.id)
	portaltest.Must(w.t, err)
	if account.User.Disabled {
		portaltest.Must(w.t, d.Enable(ctx, operator, who.id))
	}
	portaltest.Must(w.t, d.JoinGroup(ctx, operator, who.id, "staff"))
	if !account.HasFactor {
		who.authenticator = nil
		portaltest.Must(w.t, d.EnforceForUser(ctx, operator, who.id, edit.Set("off")))
		if level, _ := w.command.Store().GroupEnforcement(ctx, "staff"); level != db.EnforceOff {
			portaltest.Must(w.t, d.EnforceForGroup(ctx, operator, "staff", edit.Set("off")))
		}
	}
}

func (who *person) enrol(b *portaltest.Browser) {
	authenticator := b.EnrolAuthenticator()
	who.authenticator = &authenticator
}

func (w *world) signIn(who *person, b *portaltest.Browser) *portaltest.Browser {
	page := b.Post("/auth/login", "username", who.email, "password", portaltest.Password, "remember", pick(w, "", "on"))
	if who.authenticator != nil {
		page = b.Post("/auth/mfa/verify", "code", who.authenticator.Next())
	}
	page.At("/account")
	return b
}

func (w *world) enter(b *portaltest.Browser, target string) {
	b.Visit(target).Says(200, "")
	u, _ := url.Parse(target)
	cookies := b.Jar.Cookies(u)
	w.credentials = append(w.credentials, &credential{url: target, header: "Cookie", value: cookies[len(cookies)-1].String()})
}
