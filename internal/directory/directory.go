// Package directory holds what admins do to other people's accounts and to groups.
// Pages and commands call it alike; callers have checked that they may.
package directory

import (
	"context"
	"errors"
	"fmt"

	"latchkey/db"
	"latchkey/internal/audit"
	"latchkey/internal/fault"
)

// Directory is the operations of admins.
type Directory struct {
	Store *db.Store
	Audit *audit.Log
}

// EnforceForUser sets how strictly one user must have a second factor.
func (d *Directory) EnforceForUser(ctx context.Context, userID string, level db.Enforcement) error {
	return d.Store.Tx(ctx, func(q *db.Queries) error {
		if err := q.EnforceForUser(ctx, userID, level); err != nil {
			return err
		}
		return d.Audit.Record(ctx, q, audit.Enforced, userID, level.String())
	})
}

// EnforceForGroup sets how strictly a group's members must have a second factor.
func (d *Directory) EnforceForGroup(ctx context.Context, group string, level db.Enforcement) error {
	return d.Store.Tx(ctx, func(q *db.Queries) error {
		err := q.EnforceForGroup(ctx, group, level)
		if errors.Is(err, db.ErrNotFound) {
			return fault.NotFound(fmt.Sprintf("There is no group %q. Check the spelling.", group))
		}
		if err != nil {
			return err
		}
		return d.Audit.Record(ctx, q, audit.Enforced, "", group+": "+level.String())
	})
}
