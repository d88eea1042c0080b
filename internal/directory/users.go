package directory

import (
	"context"

	"latchkey/db"
	"latchkey/internal/audit"
	"latchkey/internal/codes"
)

// EnforceForUser sets how strictly one user must have a second factor.
func (d *Directory) EnforceForUser(ctx context.Context, userID string, level db.Enforcement) error {
	return d.change(ctx, userID, audit.Enforced, level.String(), func(q *db.Queries, _ db.User) error {
		return q.EnforceForUser(ctx, userID, level)
	})
}

// Disable stops the account from signing in, and ends all its sessions, links and tokens.
func (d *Directory) Disable(ctx context.Context, userID string) error {
	return d.depose(ctx, userID, audit.Disabled, func(q *db.Queries, _ db.User) error {
		if err := q.SetDisabled(ctx, userID, true); err != nil {
			return err
		}
		if err := q.DropCodesOf(ctx, string(codes.OfUser), userID); err != nil {
			return err
		}
		return q.RevokeAccess(ctx, userID, "")
	})
}

// Enable lets a disabled account sign in again.
func (d *Directory) Enable(ctx context.Context, userID string) error {
	return d.change(ctx, userID, audit.Enabled, "", func(q *db.Queries, _ db.User) error { return q.SetDisabled(ctx, userID, false) })
}

// SignOut ends every session of the account, with its app cookies and tokens.
func (d *Directory) SignOut(ctx context.Context, userID string) error {
	return d.change(ctx, userID, audit.SessionRevoked, "all", func(q *db.Queries, _ db.User) error { return q.RevokeAccess(ctx, userID, "") })
}
