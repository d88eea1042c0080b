package oidc

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"

	"latchkey/handlers/web"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/openid"
	"latchkey/internal/ops/refusals"
	"latchkey/views"
)

// Logout answers an app's request to sign the person out. Unless the app shows an
// ID token of this session, the person is asked first: any site can link here.
func Logout(r *web.Request) error {
	ask, err := readLogout(r)
	if err != nil {
		return err
	}
	after, err := r.Destination(ask.after)
	if err != nil {
		return err
	}
	r.SetReturn(after)
	signedIn, err := r.SignedIn()
	if err != nil {
		return err
	}
	if signedIn && (ask.sessionID != r.Principal.Session.ID || r.Request().Method != http.MethodGet) {
		return r.Show(web.With(views.ConfirmLogout, ConfirmLogoutPath), nil)
	}
	// The browser may have lost its cookie while the app's tokens live on.
	if ask.sessionID != "" {
		if err := r.Portal.Grants.EndInApp(r.Ctx, ask.sessionID, ask.appID); err != nil {
			return err
		}
	}
	// Unlike a form's destination, this may be a native app's own scheme or loopback port.
	r.Return = cmp.Or(after, ask.after)
	return ConfirmLogout(r)
}

// ConfirmLogout signs out, and leads back to the app if that asked for it.
func ConfirmLogout(r *web.Request) error {
	if err := r.SignOut(); err != nil {
		return err
	}
	if r.Return == "" {
		r.SetNotice(views.NoticeSignedOut)
	}
	return r.RedirectOnward("/auth/login")
}

// logoutRequest holds only what could be checked. What could not never keeps a person from signing out.
type logoutRequest struct {
	appID, sessionID string
	// after is where the app wants the person next.
	after string
}

func readLogout(r *web.Request) (ask logoutRequest, err error) {
	clientID := r.Field("client_id")
	if idToken := r.Field("id_token_hint"); idToken != "" {
		hint, err := r.Portal.OpenID.Keys.Hint(r.Ctx, idToken)
		if errors.Is(err, openid.ErrForeignToken) || err == nil && clientID != "" && clientID != hint.AuthorizedParty {
			return ask, nil
		}
		if err != nil {
			return ask, err
		}
		clientID, ask.sessionID = hint.AuthorizedParty, hint.SessionID
	}
	app, err := r.Portal.OpenID.Client(r.Ctx, clientID)
	if app == nil {
		return ask, err
	}
	ask.appID = app.ID
	switch uri := r.Field("post_logout_redirect_uri"); {
	case uri == "":
	case !apps.Owns(*app, uri) && !apps.AcceptsRedirect(*app, uri):
		r.Portal.Refusals.Record(app.ID, refusals.LogoutURI, refusals.URI(uri))
	case r.Field("state") != "":
		ask.after = withQuery(uri, url.Values{"state": {r.Field("state")}})
	default:
		ask.after = uri
	}
	return ask, nil
}
