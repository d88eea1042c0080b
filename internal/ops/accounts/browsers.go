package accounts

import (
	"context"
	"errors"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/session"
)

// Browsers is where a user is signed in, and which browsers they trust.
type Browsers struct {
	Sessions []db.Session
	Trusted  []db.TrustedBrowser
	// HasLasting means that EndOtherSessions would end a personal token or offline access too.
	HasLasting bool
}

// Browsers returns the user's own.
func (a *Accounts) Browsers(ctx context.Context, who db.Principal) (Browsers, error) {
	sessions, sessionsErr := a.Sessions.Of(ctx, who.User.ID)
	trusted, trustedErr := a.Sessions.Trusted(ctx, a.Store.Queries, who.User.ID)
	lasting, lastingErr := a.Store.LastingGrants(ctx, who.User.ID)
	return Browsers{sessions, trusted, len(lasting) > 0}, errors.Join(sessionsErr, trustedErr, lastingErr)
}

// EndSession signs one of the user's browsers out. One that is gone already is no error.
func (a *Accounts) EndSession(ctx context.Context, who db.Principal, id string) error {
	return a.Sessions.Tx(ctx, who, session.SteppedUp, func(q *db.Queries, who db.Principal) error {
		if err := q.RevokeSession(ctx, who.User.ID, id); err != nil {
			return db.Optional(err)
		}
		return a.Audit.Record(ctx, q, audit.SessionRevoked, who.User.ID, "one")
	})
}

// EndOtherSessions signs every other browser out, and trusts none any more.
func (a *Accounts) EndOtherSessions(ctx context.Context, who db.Principal) error {
	return a.Sessions.Tx(ctx, who, session.SteppedUp, func(q *db.Queries, who db.Principal) error {
		if err := q.RevokeAccess(ctx, who.User.ID, who.Session.ID); err != nil {
			return err
		}
		return a.Audit.Record(ctx, q, audit.SessionRevoked, who.User.ID, "all others")
	})
}

// Distrust makes a trusted browser pass the challenge again at its next sign-in.
func (a *Accounts) Distrust(ctx context.Context, who db.Principal, id string) error {
	return a.Sessions.Tx(ctx, who, session.SteppedUp, func(q *db.Queries, who db.Principal) error {
		if err := q.DistrustBrowser(ctx, who.User.ID, id); err != nil {
			return db.Optional(err)
		}
		return a.Audit.Record(ctx, q, audit.BrowserDistrusted, who.User.ID, "")
	})
}
