package accounts

import (
	"context"
	"errors"
	"net/url"
	"time"

	"latchkey/db"
	"latchkey/internal/audit"
	"latchkey/internal/codes"
	"latchkey/internal/fault"
	"latchkey/internal/limits"
	"latchkey/internal/notify"
)

const (
	resetLife = 30 * time.Minute
	setupLife = 7 * 24 * time.Hour
)

var errLinkGone = fault.Gone("This link has expired or has already been used. Ask for a new one.")

// Forgot sends a reset link if the login names an account, and answers alike if not.
func (a *Accounts) Forgot(ctx context.Context, typed string) error {
	login, err := a.login(typed)
	if err != nil {
		return err
	}
	return a.Store.Tx(ctx, func(q *db.Queries) error {
		// Within the cooldown this is a double click, and the link just sent will do.
		if ok, err := limits.Allowed(a.Limits.Pace(ctx, q, login, topicReset)); !ok {
			return err
		}
		if err := a.Limits.Ask(ctx, q, login, topicReset); err != nil {
			return err
		}
		user, err := a.lookUp(ctx, q, login)
		if err != nil || user.Email == "" || user.Disabled {
			return err
		}
		if ok, err := limits.Allowed(a.Limits.Deliver(ctx, q, user.ID, user.Email)); !ok {
			return err
		}
		link, err := a.resetLink(ctx, q, user, resetLife)
		if err != nil {
			return err
		}
		return a.Notify.Reset(ctx, q, notify.Recipient{UserID: user.ID, Address: user.Email}, link, resetLife)
	})
}

// SetupLink returns a link that sets the user's password, for an operator to pass on.
func (a *Accounts) SetupLink(ctx context.Context, user db.User) (link string, err error) {
	err = a.Store.Tx(ctx, func(q *db.Queries) error {
		if link, err = a.resetLink(ctx, q, user, setupLife); err != nil {
			return err
		}
		return a.Audit.Record(ctx, q, audit.LinkIssued, user.ID, "password")
	})
	return link, err
}

// resetLink scopes the token to the mailbox, which then cannot be the second factor too.
func (a *Accounts) resetLink(ctx context.Context, q *db.Queries, user db.User, life time.Duration) (string, error) {
	secret, err := a.Codes.IssueLink(ctx, q, codes.Ref{Kind: codes.OfUser, ID: user.ID, Purpose: codes.Reset, Scope: user.Email}, life)
	return a.Config.Link("/auth/password/reset", url.Values{"token": {secret}}), err
}

// FindReset returns the account that a reset token is for. It uses nothing up.
func (a *Accounts) FindReset(ctx context.Context, secret string) (db.User, db.Reset, error) {
	link, err := a.Codes.Find(ctx, secret)
	if errors.Is(err, codes.ErrExpired) || err == nil && link.Purpose != codes.Reset {
		err = errLinkGone
	}
	if err != nil {
		return db.User{}, db.Reset{}, err
	}
	user, err := a.Store.User(ctx, link.ID)
	if errors.Is(err, db.ErrNotFound) || user.Disabled {
		err = errLinkGone
	}
	return user, db.Reset{CodeID: link.CodeID, Via: link.Scope}, err
}

// PrepareReset checks a token and a new password. Nothing changes until CompleteReset.
func (a *Accounts) PrepareReset(ctx context.Context, secret, plain string) (db.User, db.Reset, error) {
	user, reset, err := a.FindReset(ctx, secret)
	if err == nil {
		reset.PasswordHash, err = a.newHash(ctx, "password", plain, user)
	}
	return user, reset, err
}

// CompleteReset uses the token up and sets the password. The caller holds the
// user's lock and has asked for the second factor.
func (a *Accounts) CompleteReset(ctx context.Context, q *db.Queries, user db.User, reset db.Reset) error {
	err := a.Codes.Consume(ctx, q, reset.CodeID)
	if errors.Is(err, codes.ErrExpired) {
		return errLinkGone
	}
	if err != nil {
		return err
	}
	if !user.Verified {
		// The link proved the address. The sign-up's name may be a stranger's.
		user.Name = defaultName(user.Login())
		if err := q.VerifySignup(ctx, user); err != nil {
			return err
		}
	}
	return a.setPassword(ctx, q, user, reset.PasswordHash, "", audit.PasswordReset)
}
