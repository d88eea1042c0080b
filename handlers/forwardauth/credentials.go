package forwardauth

import (
	"net/http"
	"strings"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/ops/access"
	"latchkey/internal/ops/grants"
	"latchkey/internal/ops/refusals"
	"latchkey/session"
)

// personalToken returns the personal token that a request carries, or empty. Any other credential is the app's own business.
func personalToken(req *http.Request) string {
	if req.Header["Latchkey-Token"] == nil && req.Header["Authorization"] == nil {
		return ""
	}
	if own := req.Header.Get("Latchkey-Token"); own != "" {
		return own
	}
	scheme, secret, _ := strings.Cut(req.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		_, secret, _ = req.BasicAuth()
	}
	if secret = strings.TrimSpace(secret); !strings.HasPrefix(secret, grants.TokenPrefix) {
		return ""
	}
	return secret
}

// identify checks a personal token, and if that lets nobody in, the app's cookie. With neither, the decision is Ended.
func (c *check) identify() (who access.Identity, decision session.Decision, err error) {
	if secret := personalToken(c.req); secret != "" {
		if who, decision, err = c.bearer(db.PersonalToken, secret); err != nil || decision == session.Allowed {
			return who, decision, err
		}
	}
	if secret := c.cookie(appCookie); secret != "" {
		return c.bearer(db.AppCookie, secret)
	}
	return who, decision, nil
}

func (c *check) bearer(kind db.TokenKind, secret string) (access.Identity, session.Decision, error) {
	who, refused, err := c.view.Admit(c.req.Context(), access.Credential{Kind: kind, App: c.app, Host: c.host, Secret: secret})
	switch {
	case err != nil:
		return who, session.Ended, err
	case refused == nil:
		return who, session.Allowed, nil
	case kind == db.PersonalToken && !c.app.Tokens:
		c.record(refusals.NoTokens, "")
	// A cookie that has ended, or must pass a factor, only leads to the portal.
	case kind == db.PersonalToken || refused.Decision == session.Forbidden:
		c.portal.Grants.RecordRefusal(*c.app, *refused, refusals.BadToken, web.Client(c.req, c.portal.Config.TrustedProxies).Address())
	}
	return who, refused.Decision, nil
}
