package directory

import (
	"context"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/edit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/admins"
)

// EnforceForUser sets how strictly one user must have a second factor. The value is a level's name.
func (d *Directory) EnforceForUser(ctx context.Context, by admins.Actor, userID string, e edit.Field) error {
	return d.Authority.Tx(ctx, by, func(q *db.Queries) error {
		user, err := lockRegistered(ctx, q, userID)
		if err != nil {
			return err
		}
		return d.setEnforcement(ctx, q, user, e)
	})
}

// setEnforcement stores and audits a locked account's level, if it differs.
func (d *Directory) setEnforcement(ctx context.Context, q *db.Queries, user db.User, e edit.Field) error {
	level, err := checkLevel(e, user.Enforcement)
	if err != nil || level == user.Enforcement {
		return err
	}
	if err := q.EnforceForUser(ctx, user.ID, level); err != nil {
		return err
	}
	return d.Audit.Record(ctx, q, audit.Enforced, user.ID, level.String())
}

// EnforceForGroup is EnforceForUser for a group's members.
func (d *Directory) EnforceForGroup(ctx context.Context, by admins.Actor, group string, e edit.Field) error {
	return d.Authority.Tx(ctx, by, func(q *db.Queries) error {
		if err := checkUndeclared(ctx, q, by, group); err != nil {
			return err
		}
		stored, err := q.GroupEnforcement(ctx, group)
		if err != nil {
			return groupFound(group, err)
		}
		level, err := checkLevel(e, stored)
		if err != nil || level == stored {
			return err
		}
		return d.setGroupEnforcement(ctx, q, group, level)
	})
}

func (d *Directory) setGroupEnforcement(ctx context.Context, q *db.Queries, group string, level db.Enforcement) error {
	if err := q.EnforceForGroup(ctx, group, level); err != nil {
		return groupFound(group, err)
	}
	return d.Audit.Record(ctx, q, audit.Enforced, "", group+": "+level.String())
}

func checkLevel(e edit.Field, stored db.Enforcement) (db.Enforcement, error) {
	level, ok := db.ParseEnforcement(e.Value)
	if !ok {
		return stored, fault.Invalid("", "enforcement_level_invalid")
	}
	return level, e.CheckConflict("level", stored.String())
}
