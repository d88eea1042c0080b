package grants

import (
	"context"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/apps"
)

// CallbackPath is where, under an app's host and path, a hand-over code becomes a cookie.
const CallbackPath = "/.latchkey/callback"

// Handover is a redeemed hand-over code.
type Handover struct {
	// Target is where the person was going. It may be set even with an error.
	Target string
	Cookie string
	// Life is zero for a cookie that lasts until the browser closes.
	Life time.Duration
}

// Redeem trades a hand-over code for an app cookie, if nonce is that of the browser
// which began the hand-over. In any other browser the code is used up and gives no cookie.
func (k *Manager) Redeem(ctx context.Context, app db.App, host, code, nonce string) (Handover, error) {
	t, e, err := k.bearerAt(ctx, code, db.HandoverCode, app, host)
	if err != nil {
		return Handover{}, err
	}
	h := Handover{Target: t.Grant.Target}
	if e.Session.Remember {
		h.Life = e.Session.ExpiresAt.Sub(k.Now())
	}
	err = k.Store.Tx(ctx, func(q *db.Queries) error {
		err := q.UseToken(ctx, t.Hash, k.Now(), time.Time{})
		if err == nil && nonce != "" && token.Hash(nonce) == t.Grant.Challenge {
			h.Cookie, err = k.Issue(ctx, q, t.Grant, db.AppCookie, "")
		}
		return invalidIfGone(err)
	})
	if err == nil && h.Cookie == "" {
		err = ErrInvalid
	}
	return h, err
}

// Cookie is Bearer for an app cookie that was sent to host.
func (k *Manager) Cookie(ctx context.Context, app db.App, host, secret string) (db.Token, Access, error) {
	return k.bearerAt(ctx, secret, db.AppCookie, app, host)
}

// bearerAt holds a code or cookie to the host that it was made for. The hosts of a wildcard need not trust each other.
func (k *Manager) bearerAt(ctx context.Context, secret string, kind db.TokenKind, app db.App, host string) (db.Token, Access, error) {
	t, e, err := k.Bearer(ctx, secret, kind, app)
	if err == nil && apps.Origin(t.Grant.Target) != apps.OriginAt(app, host) {
		return db.Token{}, Access{}, ErrInvalid
	}
	return t, e, err
}
