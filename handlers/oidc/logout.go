package oidc

import (
	"errors"
	"net/http"
	"net/url"

	"latchkey/db"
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
	signedIn, err := r.SignedIn()
	if err != nil {
		return err
	}
	if signedIn && (ask.sessionID != r.Principal.Session.ID || r.Request().Method != http.MethodGet) {
		return askToSignOut(r, ask)
	}
	// The browser may have lost its cookie while the app's tokens live on.
	if ask.sessionID != "" {
		if err := r.Portal.Grants.EndInApp(r.Ctx, ask.sessionID, ask.app.ID); err != nil {
			return err
		}
	}
	return signOut(r, ask)
}

// askToSignOut passes the app's request on in the form, as its URI may be a native app's, which no destination can be.
func askToSignOut(r *web.Request, ask logoutRequest) error {
	d := views.ConfirmLogoutData{Action: ConfirmLogoutPath}
	if ask.after == "" {
		return r.Show(web.With(views.ConfirmLogout, d), nil)
	}
	d.Fields = url.Values{"client_id": {ask.app.ClientID}, "post_logout_redirect_uri": {ask.after}, "state": {r.Field("state")}}
	return r.ShowFormToApp(web.With(views.ConfirmLogout, d))
}

// ConfirmLogout signs out after the person has agreed.
func ConfirmLogout(r *web.Request) error {
	ask, err := readLogout(r)
	if err != nil {
		return err
	}
	return signOut(r, ask)
}

// signOut leads back to the app if that asked for it.
func signOut(r *web.Request, ask logoutRequest) error {
	if err := r.SignOut(); err != nil {
		return err
	}
	switch state := r.Field("state"); {
	case ask.after != "" && state != "":
		r.Return = withQuery(ask.after, url.Values{"state": {state}})
	case ask.after != "":
		r.Return = ask.after
	case r.Return == "":
		r.SetNotice(views.NoticeSignedOut)
	}
	return r.RedirectOnward("/auth/login")
}

// logoutRequest holds only what could be checked. What could not never keeps a person from signing out.
type logoutRequest struct {
	app       db.App
	sessionID string
	// after is where the app wants the person next.
	after string
}

func readLogout(r *web.Request) (ask logoutRequest, err error) {
	clientID := r.Field("client_id")
	if idToken := r.Field("id_token_hint"); idToken != "" {
		switch hint, err := r.Portal.OpenID.Keys.Hint(r.Ctx, idToken); {
		case errors.Is(err, openid.ErrForeignToken):
			// An earlier provider's, or signed with a key that is gone. It counts as no hint.
		case err != nil, clientID != "" && clientID != hint.AuthorizedParty:
			return ask, err
		default:
			clientID, ask.sessionID = hint.AuthorizedParty, hint.SessionID
		}
	}
	app, err := r.Portal.OpenID.Client(r.Ctx, clientID)
	if app == nil {
		return ask, err
	}
	ask.app = *app
	if uri := r.Field("post_logout_redirect_uri"); apps.Owns(*app, uri) || apps.AcceptsRedirect(*app, uri) {
		ask.after = uri
	} else if uri != "" {
		r.Portal.Refusals.Record(app.ID, refusals.LogoutURI, refusals.URI(uri))
	}
	return ask, nil
}
