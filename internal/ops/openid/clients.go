package openid

import (
	"context"
	"crypto/subtle"
	"errors"
	"net/url"
	"slices"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"latchkey/db"
	"latchkey/internal/kit/client"
	"latchkey/internal/kit/fault"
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

func invalidClient() error {
	return oidc.ErrInvalidClient().WithDescription("The client id or secret is wrong.")
}

// Authenticate returns the client that an id and secret belong to. A public one has no secret.
func (p *Provider) Authenticate(ctx context.Context, id, secret string) (db.App, error) {
	app, err := p.Client(ctx, id)
	if err != nil {
		return db.App{}, err
	}
	if app == nil {
		return db.App{}, invalidClient()
	}
	right, cause := false, refusals.WrongSecret
	switch {
	case app.SecretHash == "":
		right, cause = secret == "", refusals.NeedlessSecret
	case secret == "":
		cause = refusals.NoSecret
	case apps.HasChosenSecret(*app):
		right, err = p.checkChosen(ctx, *app, secret)
	default:
		right = anyHasHash(spellings(secret), app.SecretHash)
	}
	if err != nil {
		return db.App{}, err
	}
	if !right {
		p.Refusals.Record(app.ID, cause, client.From(ctx).Address())
		return db.App{}, invalidClient()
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

// unguessableLength is that of a secret which needs no limit on guesses.
const unguessableLength = 32

// checkChosen limits guesses at a chosen secret. A long one that was verified before passes the limit,
// so that someone who shares the app's address cannot shut the app out.
func (p *Provider) checkChosen(ctx context.Context, app db.App, secret string) (right bool, err error) {
	if quick, ok := p.quickHash(app); ok && slices.ContainsFunc(spellings(secret), func(s string) bool {
		return len(s) >= unguessableLength && anyHasHash([]string{s}, quick)
	}) {
		return true, nil
	}
	err = p.Limits.GuessSecret(ctx, app.SecretHash, func(ctx context.Context) (_ bool, err error) {
		right, err = p.matchesChosen(ctx, app, secret)
		return right, err
	})
	if fault.Is(err, fault.KindLimited) {
		p.Refusals.Record(app.ID, refusals.SecretLimited, client.From(ctx).Address())
	}
	return right, err
}

func (p *Provider) quickHash(app db.App) (string, bool) {
	stored, _ := p.verified.Load(app.ID)
	known, _ := stored.(verifiedSecret)
	return known.quick, known.stretched == app.SecretHash
}

// matchesChosen stretches a secret only until it has seen the right one, so that a busy app does not hold up sign-ins.
func (p *Provider) matchesChosen(ctx context.Context, app db.App, secret string) (bool, error) {
	if quick, ok := p.quickHash(app); ok {
		return anyHasHash(spellings(secret), quick), nil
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
		// The secret may have been replaced since it was checked.
		if err = q.LockClient(ctx, app.ID, app.SecretHash); errors.Is(err, db.ErrNotFound) {
			return invalidClient()
		}
		if err != nil {
			return err
		}
		if err := p.Limits.CountClientToken(ctx, q, app.ID); err != nil {
			return err
		}
		if err := q.AddGrant(ctx, g); err != nil {
			return err
		}
		set.AccessToken, err = p.Grants.Issue(ctx, q, g, db.AccessToken, "")
		return err
	})
}
