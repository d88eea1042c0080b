package oidc

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"latchkey/handlers/web"
	"latchkey/internal/ops/apps"
	"latchkey/views"
)

func (a authorization) succeed(code string) error { return a.respond(url.Values{"code": {code}}) }

// posts reports whether the answer goes to the app as a form.
func (a authorization) posts() bool {
	return a.ask.ResponseMode == oidc.ResponseModeFormPost && apps.Origin(a.ask.RedirectURI) != ""
}

func (a authorization) fail(refusal *oidc.Error) error {
	answer := url.Values{"error": {string(refusal.ErrorType)}}
	if refusal.Description != "" {
		answer.Set("error_description", refusal.Description)
	}
	return a.respond(answer)
}

func (a authorization) respond(answer url.Values) error {
	answer.Set("iss", a.Portal.OpenID.Issuer)
	if a.ask.State != "" {
		answer.Set("state", a.ask.State)
	}
	if a.posts() {
		return a.ShowFormToApp(web.With(views.PostToApp, views.PostToAppData{App: a.app.Name, Action: a.ask.RedirectURI, Fields: answer}))
	}
	if a.ask.ResponseMode == oidc.ResponseModeFragment {
		return a.Redirect(http.StatusSeeOther, a.ask.RedirectURI+"#"+answer.Encode())
	}
	return a.Redirect(http.StatusSeeOther, withQuery(a.ask.RedirectURI, answer))
}

// withQuery leaves the URI's own query exactly as it is spelled.
func withQuery(uri string, more url.Values) string {
	if strings.Contains(uri, "?") {
		return uri + "&" + more.Encode()
	}
	return uri + "?" + more.Encode()
}
