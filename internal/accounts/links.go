package accounts

import (
	"context"
	"errors"
	"net/url"
	"time"

	"latchkey/db"
	"latchkey/internal/audit"
	"latchkey/internal/codes"
)

// AdminLinkLife is how long a link that an admin issues works.
const AdminLinkLife = 7 * 24 * time.Hour

// SetupLink returns a link that sets the user's password, for an admin to pass on.
func (a *Accounts) SetupLink(ctx context.Context, user db.User) (link string, err error) {
	err = a.Store.Tx(ctx, func(q *db.Queries) error {
		if link, err = a.resetLink(ctx, q, user, codes.Setup, AdminLinkLife); err != nil {
			return err
		}
		return a.Audit.Record(ctx, q, audit.LinkIssued, user.ID, "password")
	})
	return link, err
}

// EnrolmentLink returns a link with which the user's password leads to enrolment,
// although sign-in without a factor is blocked. It ends with that enrolment.
func (a *Accounts) EnrolmentLink(ctx context.Context, user db.User) (link string, err error) {
	err = a.Store.Tx(ctx, func(q *db.Queries) error {
		secret, err := a.Codes.IssueLink(ctx, q, codes.Ref{Kind: codes.OfUser, ID: user.ID, Purpose: codes.Vouch}, AdminLinkLife)
		if err != nil {
			return err
		}
		link = a.Config.Link("/auth/login", url.Values{"enrol": {secret}})
		return a.Audit.Record(ctx, q, audit.LinkIssued, user.ID, "enrolment")
	})
	return link, err
}

// Vouches reports whether secret is from a live enrolment link of the user.
func (a *Accounts) Vouches(ctx context.Context, secret, userID string) (bool, error) {
	if secret == "" {
		return false, nil
	}
	link, err := a.Codes.Find(ctx, secret)
	if errors.Is(err, codes.ErrExpired) {
		return false, nil
	}
	return link.Purpose == codes.Vouch && link.ID == userID, err
}
