package web

import (
	"net/url"
	"strings"

	"latchkey/internal/kit/address"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/grants"
	"latchkey/session"
	"latchkey/views"
)

// The pages that lead into and out of an app.
const (
	EnterPath     = "/auth/app"
	NoCookiesPath = "/auth/app/no-cookies"
	AuthorizePath = "/oidc/authorize"
	LogoutPath    = "/oidc/logout"
)

// Destination returns rd as it may be followed, or empty: a path of the portal, or a
// URL of a registered app.
func (r *Request) Destination(rd string) (string, error) {
	if path := portalPath(rd, r.Portal.Config.BaseURL); path != "" || rd == "" {
		return path, nil
	}
	list, err := r.Portal.Apps.List(r.Ctx)
	if plain, ok := plainURL(rd); ok && err == nil && list.Owner(plain) != nil {
		return plain, nil
	}
	return "", err
}

// readReturn sets Return. Forward auth adds the state of a hand-over to the app's
// URL, and then the way there leads through the page that hands over.
func (r *Request) readReturn() error {
	to, err := r.Destination(r.Field("rd"))
	if state := r.Field("state"); state != "" && strings.HasPrefix(to, "http") {
		to = portalPath(r.Href(EnterPath+"?"+url.Values{"to": {to}, "state": {state}}.Encode()), r.Portal.Config.BaseURL)
	}
	r.SetReturn(to)
	return err
}

// Target is what a destination says of the app that it leads into.
type Target struct {
	// AppName is empty if it leads into none.
	AppName string
	NeedMFA bool
	// LoginHint is who the app expects. It is only a suggestion for the form.
	LoginHint string
}

// Target describes the destination.
func (r *Request) Target() (Target, error) {
	if r.Return == "" {
		return Target{}, nil
	}
	list, err := r.Portal.Apps.List(r.Ctx)
	if err != nil {
		return Target{}, err
	}
	location, _, _ := strings.Cut(r.Return, "#")
	path, rawQuery, _ := strings.Cut(location, "?")
	query, _ := url.ParseQuery(rawQuery)
	if err := fault.Internal(r.expand(query)); err != nil {
		return Target{}, err
	}
	var t Target
	app := list.Owner(r.Return)
	switch path {
	case r.Href(EnterPath), r.Href(ContinuePath):
		app = list.Owner(query.Get("to"))
	case r.Href(AuthorizePath):
		app = list.Client(query.Get("client_id"))
		t.LoginHint, _ = address.Name("", query.Get("login_hint"))
	}
	if app != nil {
		t.AppName, t.NeedMFA = app.Name, app.NeedMFA
	}
	return t, nil
}

// RefuseEntry answers someone who may not enter an app yet, and brings them back to Return.
func (r *Request) RefuseEntry(e grants.Access) error {
	switch e.Decision {
	case session.MustEnrol:
		return r.RedirectTo("/auth/mfa/factors")
	case session.MustConfirm:
		return r.RedirectTo("/auth/mfa/step-up")
	}
	if err := r.Portal.Grants.Refuse(r.Ctx, e); err != nil {
		return err
	}
	return r.Refuse(With(views.NoEntry, e.App.Name))
}
