package forwardauth

import (
	"net/http"
	"net/url"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/grants"
	"latchkey/session"
	"latchkey/views"
)

// maxState is more than the hash that signIn sends.
const maxState = 64

// target returns the app that a page of the portal is about, and the URL on it.
func target(r *web.Request) (db.App, string, error) {
	to, err := r.Destination(r.Field("to"))
	if err != nil {
		return db.App{}, "", err
	}
	list, err := r.Portal.Apps.List(r.Ctx)
	if err != nil {
		return db.App{}, "", err
	}
	app := list.AtURL(to)
	if app == nil {
		return db.App{}, "", fault.NotFound("app_not_registered")
	}
	return *app, to, nil
}

// Enter is the portal's half of a hand-over: it sends an allowed session back to the
// app's host with a code.
func Enter(r *web.Request) error {
	app, to, err := target(r)
	if err != nil {
		return err
	}
	e := r.Portal.Grants.Decide(r.Principal, app, false)
	if e.Decision != session.Allowed {
		r.ReturnHere()
		return r.RefuseEntry(e)
	}
	state := r.Field("state")
	if state == "" || len(state) > maxState {
		// The app's host begins a hand-over of its own. It may still hold the cookie
		// of an account that was refused, but that session has ended.
		return r.Redirect(http.StatusSeeOther, to)
	}
	code, err := r.Portal.Grants.Open(r.Ctx, e, db.HandoverCode, db.Grant{Flow: db.ProxyFlow, Target: to, Challenge: state})
	if err != nil {
		return err
	}
	return r.Redirect(http.StatusSeeOther, apps.Origin(to)+app.Path+grants.CallbackPath+"?"+url.Values{"code": {code}}.Encode())
}

// NoCookies explains a hand-over that came back without its nonce.
func NoCookies(r *web.Request) error {
	app, to, err := target(r)
	if err != nil {
		return err
	}
	return r.Refuse(web.With(views.NoCookies, views.App{Name: app.Name, URL: to}))
}
