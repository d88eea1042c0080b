package oidc

import (
	"cmp"
	"errors"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"
	"github.com/zitadel/schema"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/grants"
	"latchkey/internal/ops/openid"
	"latchkey/internal/ops/refusals"
	"latchkey/session"
)

const (
	// askedField notes when the person was sent to sign in. It needs no signature: whoever
	// could forge it could drop prompt and max_age too, which is why apps check auth_time.
	askedField = "asked_at"
	askedLife  = 10 * time.Minute
	maxNonce   = 512
	// maxPosted is what the server takes as a link. A stranger's posted request is stored for a day.
	maxPosted = 32 << 10
)

var s256Challenge = regexp.MustCompile(`^[A-Za-z0-9_-]{43}$`)

// authorization is a request from a known client, with one of its redirect URIs.
// Nothing of it is stored until a code is issued: its URL is the destination of the sign-in.
type authorization struct {
	*web.Request
	ask *oidc.AuthRequest
	app db.App
}

// AsGet turns a form that an app's page posted into a GET, which comes with the portal's cookies.
func AsGet(r *web.Request) error {
	if err := r.ReadInput(); err != nil {
		return err
	}
	query := r.Request().Form.Encode()
	if len(query) > maxPosted {
		return fault.TooLarge("form_too_large")
	}
	return r.Redirect(http.StatusSeeOther, r.Shorten(r.Href(r.Path())+"?"+query))
}

// Authorize answers an app's request to sign someone in.
func Authorize(r *web.Request) error {
	// A parameter with no value counts as absent (RFC 6749).
	maps.DeleteFunc(r.Request().Form, func(_ string, values []string) bool { return strings.Join(values, "") == "" })
	app, err := r.Portal.OpenID.Client(r.Ctx, r.Field("client_id"))
	if err != nil {
		return err
	}
	if app == nil {
		return fault.Malformed("client_unknown")
	}
	decoder := schema.NewDecoder()
	decoder.IgnoreUnknownKeys(true)
	ask, err := op.ParseAuthorizeRequest(r.Request(), decoder)
	switch {
	case err != nil || ask.ClientID != app.ClientID:
		r.Portal.Refusals.Record(app.ID, refusals.BadRequest, "")
		return fault.Malformed("authorize_unreadable")
	case !apps.AcceptsRedirect(*app, ask.RedirectURI):
		r.Portal.Refusals.Record(app.ID, refusals.RedirectURI, refusals.URI(ask.RedirectURI))
		return fault.Malformed("redirect_uri_not_registered", message.Text("app", app.Name))
	}
	a := authorization{r, ask, *app}
	if refusal := a.check(); refusal != nil {
		r.Portal.Refusals.Record(app.ID, refusals.BadRequest, cmp.Or(refusal.Description, string(refusal.ErrorType)))
		return a.fail(refusal)
	}
	// The values are in order of preference.
	if i := slices.IndexFunc(ask.ACRValues, func(acr string) bool { return slices.Contains(acrValues, acr) }); i >= 0 && ask.ACRValues[i] == openid.TwoFactors {
		a.app.NeedMFA = true
	}
	return a.decide()
}

func (a authorization) check() *oidc.Error {
	invalid := func(why string) *oidc.Error { return oidc.ErrInvalidRequest().WithDescription("%s", why) }
	switch ask := a.ask; {
	case ask.RequestParam != "":
		return oidc.ErrRequestNotSupported()
	case a.Field("request_uri") != "":
		return &oidc.Error{ErrorType: "request_uri_not_supported"}
	case ask.ResponseType != oidc.ResponseTypeCode:
		return &oidc.Error{ErrorType: "unsupported_response_type", Description: "Use response_type=code."}
	case ask.ResponseMode != "" && !slices.Contains(responseModes, string(ask.ResponseMode)):
		return invalid("Use response_mode=query, fragment or form_post.")
	case ask.ResponseMode == oidc.ResponseModeFormPost && !a.posts():
		return invalid("response_mode=form_post needs an http or https redirect URI.")
	case !slices.Contains(ask.Scopes, oidc.ScopeOpenID):
		return oidc.ErrInvalidScope().WithDescription("The scope must include openid.")
	case len(ask.Prompt) > 1 && a.prompts(oidc.PromptNone):
		return invalid("prompt=none cannot be combined with another value.")
	case len(ask.Nonce) > maxNonce:
		return invalid("The nonce is too long.")
	case ask.CodeChallenge == "" && ask.CodeChallengeMethod == "" && a.app.SecretHash != "":
		return nil
	case ask.CodeChallengeMethod != oidc.CodeChallengeMethodS256 || !s256Challenge.MatchString(ask.CodeChallenge):
		return invalid("Use PKCE: a code_challenge with code_challenge_method=S256.")
	}
	return nil
}

func (a authorization) prompts(value string) bool { return slices.Contains(a.ask.Prompt, value) }

func (a authorization) decide() error {
	signedIn, err := a.SignedIn()
	if err != nil {
		return err
	}
	if !signedIn || a.tooOld() {
		// With no session here too, prompt=login must keep an upstream provider from answering silently.
		return a.signIn(signedIn || a.prompts(oidc.PromptLogin))
	}
	switch other, err := a.expectsSomeoneElse(); {
	case err != nil:
		return err
	case other && a.justSignedIn():
		return a.fail(oidc.ErrLoginRequired())
	case other:
		return a.signIn(true)
	}
	e := a.Portal.Grants.Decide(a.Principal, a.app, a.ask.MaxAge != nil || a.prompts(oidc.PromptLogin))
	switch {
	case e.Decision == session.Allowed:
		return a.grant(e)
	case !a.prompts(oidc.PromptNone):
		a.ReturnHere()
		return a.RefuseEntry(e)
	case e.Decision == session.Forbidden:
		return a.fail(oidc.ErrAccessDenied())
	}
	return a.fail(oidc.ErrInteractionRequired())
}

// expectsSomeoneElse reports whether the request has an ID token of another person. One that we cannot
// check, as after a move from another provider, matters only if the person would see no page.
func (a authorization) expectsSomeoneElse() (bool, error) {
	if a.ask.IDTokenHint == "" {
		return false, nil
	}
	hint, err := a.Portal.OpenID.Keys.Hint(a.Ctx, a.ask.IDTokenHint)
	if errors.Is(err, openid.ErrForeignToken) {
		return a.prompts(oidc.PromptNone), nil
	}
	return hint.Subject != a.Principal.User.ID, err
}

// justSignedIn reports whether the person has signed in since this request sent them to.
func (a authorization) justSignedIn() bool {
	authAt := a.Principal.Session.AuthAt
	asked, err := strconv.ParseInt(a.Field(askedField), 10, 64)
	return err == nil && authAt.UnixMilli() >= asked && a.Portal.Now().Sub(authAt) < askedLife
}

// tooOld reports whether the app wants a newer sign-in than the session's.
func (a authorization) tooOld() bool {
	if a.justSignedIn() {
		return false
	}
	if age := a.ask.MaxAge; age != nil && (*age == 0 || a.Portal.Now().Sub(a.Principal.Session.AuthAt).Seconds() > float64(*age)) {
		return true
	}
	return a.prompts(oidc.PromptLogin) || a.prompts(oidc.PromptSelectAccount)
}

func (a authorization) signIn(again bool) error {
	if a.prompts(oidc.PromptNone) {
		return a.fail(oidc.ErrLoginRequired())
	}
	query := a.Context.Request().Form
	query.Set(askedField, strconv.FormatInt(a.Portal.Now().UnixMilli(), 10))
	here, err := a.Destination(a.Href(web.AuthorizePath + "?" + query.Encode()))
	if err != nil {
		return err
	}
	if a.SetReturn(here); here == "" {
		return a.fail(oidc.ErrInvalidRequest().WithDescription("The request is too long."))
	}
	if again {
		return a.RedirectTo("/auth/login?again=1")
	}
	return a.RedirectTo("/auth/login")
}

func (a authorization) grant(e grants.Access) error {
	if slices.Contains(a.ask.Scopes, oidc.ScopeOfflineAccess) && !a.app.Offline {
		a.Portal.Refusals.Record(a.app.ID, refusals.NoOffline, "")
	}
	code, err := a.Portal.Grants.Open(a.Ctx, e, db.AuthCode, db.Grant{
		Flow: db.CodeFlow, Target: a.ask.RedirectURI, Challenge: a.ask.CodeChallenge, Scope: openid.KnownScope(a.ask.Scopes), Nonce: a.ask.Nonce,
	})
	if err != nil {
		return err
	}
	return a.succeed(code)
}
