package forwardauth

import (
	"errors"
	"net/http"
	"strings"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/ops/grants"
	"latchkey/internal/ops/refusals"
	"latchkey/session"
)

// personalToken returns the personal token that a request carries, or empty. Any other credential is the app's own business.
func personalToken(req *http.Request) string {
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
func (c *check) identify() (who *identity, decision session.Decision, err error) {
	if secret := personalToken(c.req); secret != "" {
		if who, decision, err = c.bearer(db.PersonalToken, secret); err != nil || decision == session.Allowed {
			return who, decision, err
		}
	}
	if secret := c.cookie(appCookie); secret != "" {
		return c.bearer(db.AppCookie, secret)
	}
	return nil, decision, nil
}

func (c *check) bearer(kind db.TokenKind, secret string) (_ *identity, _ session.Decision, err error) {
	key := cacheKey{kind: kind, appID: c.app.ID, host: c.host}
	if who := c.cache.get(secret, key, c.now); who != nil {
		return who, session.Allowed, nil
	}
	var (
		t db.Token
		e grants.Access
	)
	if kind == db.AppCookie {
		t, e, err = c.portal.Grants.Cookie(c.req.Context(), *c.app, c.host, secret)
	} else {
		t, e, err = c.portal.Grants.Bearer(c.req.Context(), secret, kind, *c.app)
	}
	switch {
	case err != nil && !errors.Is(err, grants.ErrInvalid):
		return nil, session.Ended, err
	case e.Decision == session.Allowed:
		return c.cache.put(secret, key, t, e, c.now), session.Allowed, nil
	case kind == db.PersonalToken && !c.app.Tokens:
		c.record(refusals.NoTokens, "")
	// A cookie that has ended, or must pass a factor, only leads to the portal.
	case kind == db.PersonalToken || e.Decision == session.Forbidden:
		c.portal.Grants.RecordRefusal(*c.app, e, refusals.BadToken, web.Client(c.req, c.portal.Config.TrustedProxies).Address())
	}
	return nil, e.Decision, nil
}
