// Package openid holds the rules of the OpenID Connect provider that zitadel/oidc leaves
// to its user: who gets which token, and when one ends. Refusals to programs are *oidc.Error.
package openid

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/delivery"
	"latchkey/internal/kit/keys"
	"latchkey/internal/kit/limits"
	"latchkey/internal/kit/message"
	"latchkey/internal/kit/password"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/grants"
	"latchkey/internal/ops/refusals"
	"latchkey/session"
)

// refreshGrace is how long a used refresh token still works, so that two tabs
// which refresh at once both go on.
const refreshGrace = 10 * time.Second

// errUsed means that a code or token was used before, or has just been revoked.
var errUsed = errors.New("used already")

// Provider is the operations behind the OIDC endpoints.
type Provider struct {
	Issuer   string
	Store    *db.Store
	Apps     *apps.Registry
	Grants   *grants.Manager
	Sessions *session.Manager
	Refusals *refusals.Log
	Keys     *Keys
	Ring     *keys.Ring
	Hasher   *password.Hasher
	Limits   *limits.Limiter
	Outbox   *delivery.Outbox
	Audit    *audit.Log
	Now      func() time.Time

	// verified maps the id of an app with a chosen secret to its verifiedSecret.
	verified sync.Map
}

func invalidGrant() error {
	return oidc.ErrInvalidGrant().WithDescription("The code or token is unknown, expired, used or revoked. Sign in again.")
}

// Exchange redeems an authorization code. Any try spends it, and a second revokes what the first got.
// After the code's own life that takes the right redirect URI and verifier, so that with PKCE a code from an old log ends nothing.
func (p *Provider) Exchange(ctx context.Context, app db.App, r *oidc.AccessTokenRequest) (*oidc.AccessTokenResponse, error) {
	t, e, err := p.bearer(ctx, r.Code, db.AuthCode, app, refusals.BadCode)
	if err != nil {
		return nil, err
	}
	switch {
	case r.RedirectURI != t.Grant.Target:
		p.Refusals.Record(app.ID, refusals.OtherRedirectURI, refusals.URI(r.RedirectURI))
	case !verifies(t.Grant.Challenge, r.CodeVerifier):
		p.Refusals.Record(app.ID, refusals.WrongVerifier, "")
	default:
		return p.rotateOrRevoke(ctx, t, e, time.Time{}, "")
	}
	if p.Now().Before(t.CreatedAt.Add(grants.Life(db.AuthCode))) {
		if err := p.Store.DeleteGrant(ctx, t.Grant); err != nil {
			return nil, err
		}
	}
	return nil, oidc.ErrInvalidGrant().WithDescription("The redirect_uri or code_verifier is not that of the authorization request.")
}

// verifies refuses a verifier that no challenge went before, which would be a downgrade.
func verifies(challenge, verifier string) bool {
	if challenge == "" || verifier == "" {
		return challenge == verifier
	}
	return oidc.VerifyCodeChallenge(&oidc.CodeChallenge{Challenge: challenge, Method: oidc.CodeChallengeMethodS256}, verifier)
}

// Refresh trades a refresh token for new tokens. A late replay revokes them all.
// A scope narrows the access token and the ID token; the refresh token keeps the grant's (RFC 6749).
func (p *Provider) Refresh(ctx context.Context, app db.App, secret string, scopes []string) (*oidc.AccessTokenResponse, error) {
	t, e, err := p.bearer(ctx, secret, db.RefreshToken, app, refusals.BadRefreshToken)
	if err != nil {
		return nil, err
	}
	t.Grant.Nonce = ""
	return p.rotateOrRevoke(ctx, t, e, p.Now().Add(-refreshGrace), narrow(t.Grant.Scope, scopes))
}

// narrow returns the granted scopes that are asked for, or empty for all. Others are dropped, as at authorization.
func narrow(granted string, asked []string) string {
	if KnownScope(asked) == "" {
		return ""
	}
	// Every token is about a person, so this much stays.
	asked = append(slices.Clone(asked), oidc.ScopeOpenID)
	return strings.Join(slices.DeleteFunc(strings.Fields(granted), func(scope string) bool { return !slices.Contains(asked, scope) }), " ")
}

// bearer returns a token whose holder may enter. unknown is the cause to record if there is no such token.
func (p *Provider) bearer(ctx context.Context, secret string, kind db.TokenKind, app db.App, unknown message.ID) (db.Token, grants.Access, error) {
	t, e, err := p.Grants.Bearer(ctx, secret, kind, app)
	if err != nil && !errors.Is(err, grants.ErrInvalid) || e.Decision == session.Allowed {
		return t, e, err
	}
	p.Grants.RecordRefusal(app, e, unknown, "")
	return t, e, invalidGrant()
}

// rotateOrRevoke is rotate, and ends the grant of a token that was used before, as one of its two holders stole it.
func (p *Provider) rotateOrRevoke(ctx context.Context, t db.Token, e grants.Access, graceFrom time.Time, scope string) (*oidc.AccessTokenResponse, error) {
	set, err := p.rotate(ctx, t, e, graceFrom, scope)
	if !errors.Is(err, errUsed) {
		return set, err
	}
	ctx = context.WithoutCancel(ctx)
	p.Refusals.Record(e.App.ID, refusals.Replayed, e.User.Login())
	err = p.Store.Tx(ctx, func(q *db.Queries) error {
		if err := q.DeleteGrant(ctx, t.Grant); err != nil {
			return err
		}
		return p.Audit.Record(ctx, q, audit.TokenReplayed, e.User.ID, e.App.Name)
	})
	return nil, cmp.Or(err, invalidGrant())
}

// rotate spends t, unless that was done after graceFrom, and issues a set of tokens. scope is empty for the grant's own.
func (p *Provider) rotate(ctx context.Context, t db.Token, e grants.Access, graceFrom time.Time, scope string) (*oidc.AccessTokenResponse, error) {
	g := t.Grant
	// Not before the code is redeemed, so that signing out still ends a code.
	detach := t.Kind != db.RefreshToken && e.App.Offline && hasScope(g.Scope, oidc.ScopeOfflineAccess)
	if detach {
		g.SessionID = ""
	}
	set := newTokenSet(cmp.Or(scope, g.Scope))
	err := p.Store.Tx(ctx, func(q *db.Queries) (err error) {
		if err := q.UseToken(ctx, t.Hash, p.Now(), graceFrom); err != nil {
			return err
		}
		// After UseToken, so that the limit hides no replay. A refusal rolls that back.
		if t.Kind == db.RefreshToken {
			if err := p.Limits.CountRefresh(ctx, q, g.UserID, g.AppID); err != nil {
				return err
			}
		}
		if t.Kind == db.AuthCode {
			if err := q.KeepUsedToken(ctx, t.Hash, p.Now().Add(grants.LifeIn(g, db.RefreshToken))); err != nil {
				return err
			}
		}
		if detach {
			if err := q.DetachGrant(ctx, g); err != nil {
				return err
			}
		}
		if set.AccessToken, err = p.Grants.Issue(ctx, q, g, db.AccessToken, scope); err != nil {
			return err
		}
		set.RefreshToken, err = p.Grants.Issue(ctx, q, g, db.RefreshToken, "")
		return err
	})
	if errors.Is(err, db.ErrNotFound) || errors.Is(err, grants.ErrInvalid) {
		return nil, errUsed
	}
	if err == nil && hasScope(g.Scope, oidc.ScopeOpenID) {
		g.Scope = cmp.Or(scope, g.Scope)
		set.IDToken, err = p.idToken(ctx, g, e, set.AccessToken)
	}
	return set, err
}

func newTokenSet(scope string) *oidc.AccessTokenResponse {
	return &oidc.AccessTokenResponse{TokenType: oidc.BearerToken, ExpiresIn: uint64(grants.Life(db.AccessToken).Seconds()), Scope: strings.Fields(scope)}
}

// Revoke ends one of the client's own tokens: an access token alone, or a refresh
// token with all its family. Any other is passed over in silence (RFC 7009).
func (p *Provider) Revoke(ctx context.Context, app db.App, secret string) error {
	t, err := p.Grants.Find(ctx, secret)
	switch {
	case errors.Is(err, grants.ErrInvalid), err == nil && t.Grant.AppID != app.ID:
		return nil
	case err != nil:
		return err
	case t.Kind == db.RefreshToken:
		return p.Store.DeleteGrant(ctx, t.Grant)
	case t.Kind == db.AuthCode && !t.UsedAt.IsZero():
		// It stays, so that its replay is noticed.
		return nil
	}
	return p.Store.DeleteToken(ctx, t)
}
