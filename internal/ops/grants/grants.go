// Package grants decides who enters an app, and keeps the codes, cookies and tokens
// that say so. Each is judged again at every use that package access does not answer.
package grants

import (
	"context"
	"errors"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/message"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/notify"
	"latchkey/internal/ops/refusals"
	"latchkey/session"
)

// ErrInvalid means that a token is unknown, of another kind or app, or ended.
var ErrInvalid = errors.New("no such live token")

// lives holds how long each kind works. None outlives the session of its grant.
var lives = map[db.TokenKind]time.Duration{
	db.HandoverCode: time.Minute,
	db.AuthCode:     time.Minute,
	db.AccessToken:  time.Hour,
	db.AppCookie:    30 * 24 * time.Hour,
	db.RefreshToken: 30 * 24 * time.Hour,
}

// offlineLife is that of a refresh token whose grant has no session.
const offlineLife = 90 * 24 * time.Hour

// Life is how long a token of the kind works at most.
func Life(kind db.TokenKind) time.Duration { return lives[kind] }

// LifeIn is Life for a token of one grant, which may be offline access.
func LifeIn(g db.Grant, kind db.TokenKind) time.Duration {
	if kind == db.RefreshToken && g.SessionID == "" {
		return offlineLife
	}
	return lives[kind]
}

// Manager is the operations on grants.
type Manager struct {
	Store     *db.Store
	Authority *admins.Authority
	Apps      *apps.Registry
	Sessions  *session.Manager
	Refusals  *refusals.Log
	Notify    *notify.Notifier
	Audit     *audit.Log
	Now       func() time.Time
}

// Access is a session, an app, and the decision on whether the one may enter the other.
type Access struct {
	db.Principal
	App      db.App
	Decision session.Decision
}

// Decide says whether a session may enter an app. An app that wants a recent sign-in
// asks for step-up, which a trusted browser never stands in for.
func (k *Manager) Decide(who db.Principal, app db.App, wantsRecent bool) Access {
	need := apps.Requirement(app)
	if wantsRecent && need.Factor == session.FactorByPolicy {
		need.Factor = session.FactorWithoutTrust
	}
	return Access{Principal: who, App: app, Decision: k.Sessions.Decide(who, need)}
}

// Open records that an allowed session enters, and returns the code that the app
// redeems. Of g it takes Flow, Target, Challenge, Scope and Nonce.
func (k *Manager) Open(ctx context.Context, e Access, kind db.TokenKind, g db.Grant) (code string, err error) {
	if e.Decision != session.Allowed {
		return "", errors.New("a grant was asked for someone who may not enter")
	}
	err = k.Sessions.Tx(ctx, e.Principal, apps.Requirement(e.App), func(q *db.Queries, who db.Principal) error {
		if g, err = k.Add(ctx, q, who, e.App, g); err != nil {
			return err
		}
		code, err = k.Issue(ctx, q, g, kind, "")
		return err
	})
	return code, err
}

// Add stores a grant of a session, with what that has proved. The caller has locked
// the session with the app's requirement.
func (k *Manager) Add(ctx context.Context, q *db.Queries, who db.Principal, app db.App, g db.Grant) (db.Grant, error) {
	g = k.newGrant(who, app, g)
	if err := q.AddGrant(ctx, g); err != nil {
		return g, err
	}
	if g.Flow != db.ProxyFlow {
		if err := q.AddAppSession(ctx, g); err != nil {
			return g, err
		}
	}
	return g, k.Audit.Record(ctx, q, audit.AppEntered, who.User.ID, app.Name)
}

func (k *Manager) newGrant(who db.Principal, app db.App, g db.Grant) db.Grant {
	s := who.Session
	g.ID, g.AppID, g.UserID, g.SessionID, g.SID, g.CreatedAt = token.OrderedID(), app.ID, who.User.ID, s.ID, s.ID, k.Now()
	g.AMR, g.AuthAt, g.FactorAt, g.FactorID, g.Trusted = s.AMR, s.AuthAt, s.FactorAt, s.FactorID, s.Trusted
	return g
}

// Refuse records that a session was refused.
func (k *Manager) Refuse(ctx context.Context, e Access) error {
	k.Refusals.Record(e.App.ID, refusals.NotInGroup, e.User.Login())
	return k.Audit.Record(ctx, k.Store.Queries, audit.AppRefused, e.User.ID, e.App.Name)
}

// RecordRefusal notes for admins why Bearer let nobody in. unknown and detail are for a token that does not count at all.
func (k *Manager) RecordRefusal(app db.App, e Access, unknown message.ID, detail string) {
	switch e.Decision {
	case session.Ended:
		k.Refusals.Record(app.ID, unknown, detail)
	case session.Forbidden:
		k.Refusals.Record(app.ID, refusals.NotInGroup, e.User.Login())
	default:
		k.Refusals.Record(app.ID, refusals.NeedsFactor, e.User.Login())
	}
}

// Issue returns a new token of a grant, or ErrInvalid if that has ended. scope is empty for the grant's own.
func (k *Manager) Issue(ctx context.Context, q *db.Queries, g db.Grant, kind db.TokenKind, scope string) (string, error) {
	secret, now, life := token.Secret(), k.Now(), LifeIn(g, kind)
	return secret, invalidIfGone(q.AddToken(ctx, db.Token{Hash: token.Hash(secret), Kind: kind, Scope: scope, CreatedAt: now, ExpiresAt: now.Add(life), Grant: g}))
}

// EndInApp ends a session's cookies and tokens of one app.
func (k *Manager) EndInApp(ctx context.Context, sessionID, appID string) error {
	return k.Store.DeleteGrants(ctx, sessionID, appID)
}

func invalidIfGone(err error) error {
	if errors.Is(err, db.ErrNotFound) || errors.Is(err, session.ErrNone) {
		return ErrInvalid
	}
	return err
}
