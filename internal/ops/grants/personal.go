package grants

import (
	"context"
	"errors"
	"slices"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/notify"
	"latchkey/session"
)

const (
	// TokenPrefix starts every personal token, so that we and secret scanners can tell one from other credentials.
	TokenPrefix = "lk_pat_"
	// DefaultTokenLife is how long a personal token works unless its maker chooses otherwise.
	DefaultTokenLife = 90 * 24 * time.Hour

	maxTokenDays     = 3650
	maxTokensPerUser = 100
)

// NewToken describes a personal token to make.
type NewToken struct {
	Label string
	Life  time.Duration
	// Nonce, if set, names one sending of a form, so that reloading its answer makes no second token.
	Nonce string
}

// PersonalToken is a personal token without its secret. Its id is that of its grant.
type PersonalToken struct {
	db.Token
	// Access is what its next use would meet.
	Access
}

// AddToken makes a personal token of the session's own account, and returns its secret.
func (k *Manager) AddToken(ctx context.Context, who db.Principal, appID string, n NewToken) (t PersonalToken, secret string, err error) {
	offered, err := k.appsOf(ctx, who, func(app db.App) bool { return app.Tokens && app.ID == appID })
	if err != nil {
		return t, "", err
	}
	if len(offered) == 0 {
		return t, "", fault.Invalid("app", "token_app_required")
	}
	need := apps.Requirement(offered[0])
	need.Recent = true
	err = k.Sessions.Tx(ctx, who, need, func(q *db.Queries, who db.Principal) error {
		t, secret, err = k.addToken(ctx, q, who, offered[0], n)
		return err
	})
	return t, secret, err
}

// AddTokenFor is AddToken for a command. Admins cannot do this on a page: it would let them act as anyone, unseen by the app.
func (k *Manager) AddTokenFor(ctx context.Context, by admins.Actor, userID string, app db.App, n NewToken) (t PersonalToken, secret string, err error) {
	if !by.IsOperator() {
		return t, "", session.ErrForbidden
	}
	if !app.Tokens {
		return t, "", fault.Conflict("app", "app_has_no_tokens", message.Text("app", app.Name))
	}
	err = k.Store.Tx(ctx, func(q *db.Queries) error {
		if _, err := q.LockUser(ctx, userID); err != nil {
			return err
		}
		account, err := q.Account(ctx, userID)
		if err != nil {
			return err
		}
		if verdict := k.verdict(account, app); verdict.Decision != session.Allowed {
			return fault.Conflict("", "token_would_be_refused", message.Text("login", account.User.Login()), message.Text("app", app.Name))
		}
		who := db.Principal{Account: account, Session: db.Session{FactorAt: k.Now(), FactorID: db.ByOperator}}
		t, secret, err = k.addToken(ctx, q, who, app, n)
		return err
	})
	return t, secret, err
}

func (k *Manager) addToken(ctx context.Context, q *db.Queries, who db.Principal, app db.App, n NewToken) (PersonalToken, string, error) {
	label, err := k.checkNewToken(ctx, q, who.User.ID, n)
	if err != nil {
		return PersonalToken{}, "", err
	}
	secret := TokenPrefix + token.Secret()
	g := k.newGrant(who, app, db.Grant{Flow: db.PersonalFlow, Label: label, Nonce: token.Hash(n.Nonce)})
	t := db.Token{Hash: token.Hash(secret), Kind: db.PersonalToken, CreatedAt: g.CreatedAt, ExpiresAt: g.CreatedAt.Add(n.Life), Grant: g}
	for _, step := range []func() error{
		// The grant refers to its session at first, so that signing everyone out waits for it and ends it too.
		func() error { return q.AddGrant(ctx, g) },
		func() error { return q.DetachGrant(ctx, g) },
		func() error { return q.AddToken(ctx, t) },
		func() error { return k.Notify.Alert(ctx, q, who.User, notify.AlertTokenAdded) },
		func() error { return k.Audit.Record(ctx, q, audit.TokenAdded, who.User.ID, app.Name) },
	} {
		if err := step(); err != nil {
			return PersonalToken{}, "", err
		}
	}
	return PersonalToken{t, k.Decide(withoutSession(who.Account, t), app, false)}, secret, nil
}

func (k *Manager) checkNewToken(ctx context.Context, q *db.Queries, userID string, n NewToken) (label string, err error) {
	own, err := q.PersonalTokensOf(ctx, userID, k.Now())
	switch {
	case err != nil:
		return "", err
	case n.Nonce != "" && slices.ContainsFunc(own, func(t db.Token) bool { return t.Grant.Nonce == token.Hash(n.Nonce) }):
		return "", fault.Conflict("", "token_already_made")
	case len(own) >= maxTokensPerUser:
		return "", fault.Conflict("", "too_many_tokens", message.Number("most", maxTokensPerUser))
	case n.Life < time.Second || n.Life > maxTokenDays*24*time.Hour:
		return "", fault.Invalid("expires", "token_life_invalid", message.Number("days", maxTokenDays))
	}
	return address.Name("name", n.Label)
}

// RemoveToken ends one of the session's own personal tokens. One that is gone already is no error.
func (k *Manager) RemoveToken(ctx context.Context, who db.Principal, id string) error {
	return k.Sessions.Tx(ctx, who, session.SteppedUp, func(q *db.Queries, who db.Principal) error {
		t, err := q.PersonalToken(ctx, id)
		if err != nil || t.Grant.UserID != who.User.ID {
			return db.Optional(err)
		}
		return k.removeToken(ctx, q, t.Grant)
	})
}

// RemoveAnyToken ends anyone's personal token, and returns its grant.
func (k *Manager) RemoveAnyToken(ctx context.Context, by admins.Actor, id string) (g db.Grant, err error) {
	err = k.Authority.Tx(ctx, by, func(q *db.Queries) error {
		t, err := q.PersonalToken(ctx, id)
		if errors.Is(err, db.ErrNotFound) {
			return fault.NotFound("token_not_found")
		}
		if err != nil {
			return err
		}
		g = t.Grant
		return k.removeToken(ctx, q, g)
	})
	return g, err
}

func (k *Manager) removeToken(ctx context.Context, q *db.Queries, g db.Grant) error {
	name, err := q.AppName(ctx, g.AppID)
	if err != nil {
		return err
	}
	if err := q.DeleteGrant(ctx, g); err != nil {
		return err
	}
	return k.Audit.Record(ctx, q, audit.TokenRemoved, g.UserID, name)
}
