package openid

import (
	"context"
	"crypto/subtle"
	"net/url"
	"slices"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"latchkey/db"
	"latchkey/internal/kit/client"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/refusals"
)

// Client returns the OIDC client that has a client id. If there is none, it records that and returns nil.
func (p *Provider) Client(ctx context.Context, id string) (*db.App, error) {
	list, err := p.Apps.List(ctx)
	if err != nil {
		return nil, err
	}
	app := list.Client(id)
	if app == nil && id != "" {
		p.Refusals.Record("", refusals.UnknownClient, id[:min(6, (len(id)+1)/2)]+"…")
	}
	return app, nil
}

// Authenticate returns the client that an id and secret belong to. A public one has no secret.
func (p *Provider) Authenticate(ctx context.Context, id, secret string) (db.App, error) {
	wrong := oidc.ErrInvalidClient().WithDescription("The client id or secret is wrong.")
	app, err := p.Client(ctx, id)
	if err != nil {
		return db.App{}, err
	}
	if app == nil {
		return db.App{}, wrong
	}
	right, cause := false, refusals.WrongSecret
	switch {
	case app.SecretHash == "":
		right, cause = secret == "", refusals.NeedlessSecret
	case secret == "":
		cause = refusals.NoSecret
	case apps.HasChosenSecret(*app):
		err = p.Limits.GuessSecret(ctx, app.SecretHash, func() (_ bool, err error) {
			right, err = p.matchesChosen(ctx, *app, secret)
			return right, err
		})
	default:
		right = anyHasHash(spellings(secret), app.SecretHash)
	}
	if err != nil {
		return db.App{}, err
	}
	if !right {
		p.Refusals.Record(app.ID, cause, client.From(ctx).Address())
		return db.App{}, wrong
	}
	return *app, nil
}

// spellings returns what a client may have meant. RFC 6749 has it escape the secret in Basic authentication, and many do not.
func spellings(secret string) []string {
	if unescaped, err := url.QueryUnescape(secret); err == nil && unescaped != secret {
		return []string{secret, unescaped}
	}
	return []string{secret}
}

func anyHasHash(secrets []string, hash string) bool {
	return slices.ContainsFunc(secrets, func(secret string) bool {
		return subtle.ConstantTimeCompare([]byte(token.Hash(secret)), []byte(hash)) == 1
	})
}

// verifiedSecret is the quick hash of the secret that has a stretched one. It is kept in memory only.
type verifiedSecret struct{ stretched, quick string }

// matchesChosen stretches a secret only until it has seen the right one, so that a busy app does not hold up sign-ins.
func (p *Provider) matchesChosen(ctx context.Context, app db.App, secret string) (bool, error) {
	if known, ok := p.verified.Load(app.ID); ok && known.(verifiedSecret).stretched == app.SecretHash {
		return anyHasHash(spellings(secret), known.(verifiedSecret).quick), nil
	}
	for _, spelling := range spellings(secret) {
		match, err := p.Hasher.Verify(ctx, spelling, app.SecretHash)
		if match.OK {
			p.verified.Store(app.ID, verifiedSecret{app.SecretHash, token.Hash(spelling)})
		}
		if match.OK || err != nil {
			return match.OK, err
		}
	}
	return false, nil
}

// requireGrant refuses a grant type that the app has not turned on.
func (p *Provider) requireGrant(app db.App, grant oidc.GrantType, on bool) error {
	if on {
		return nil
	}
	p.Refusals.Record(app.ID, refusals.GrantOff, string(grant))
	return oidc.ErrUnauthorizedClient().WithDescription("This client may not use the grant type %s. Its administrator can turn that on.", grant)
}

// ClientToken issues an access token that stands for the client itself. Every scope is about a person, so it has none.
func (p *Provider) ClientToken(ctx context.Context, app db.App) (*oidc.AccessTokenResponse, error) {
	if err := p.requireGrant(app, oidc.GrantTypeClientCredentials, app.ClientCredentials && app.SecretHash != ""); err != nil {
		return nil, err
	}
	set, g := newTokenSet(""), db.Grant{ID: token.OrderedID(), AppID: app.ID, Flow: db.ClientFlow, CreatedAt: p.Now()}
	return set, p.Store.Tx(ctx, func(q *db.Queries) (err error) {
		if err := q.AddGrant(ctx, g); err != nil {
			return err
		}
		set.AccessToken, err = p.Grants.Issue(ctx, q, g, db.AccessToken, "")
		return err
	})
}
