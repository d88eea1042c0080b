package directory

import (
	"context"
	"errors"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/ops/admins"
)

// groupFound turns db.ErrNotFound into a refusal.
func groupFound(group string, err error) error {
	if errors.Is(err, db.ErrNotFound) {
		return fault.NotFound("group_not_found", message.Quoted("group", group))
	}
	return err
}

// CreateGroup makes an empty group with a level of enforcement. It refuses a name that is taken.
func (d *Directory) CreateGroup(ctx context.Context, by admins.Actor, group string, level db.Enforcement) error {
	if err := address.Groups("name", group); err != nil {
		return err
	}
	return d.Authority.Tx(ctx, by, func(q *db.Queries) error {
		switch err := q.CreateGroup(ctx, group); {
		case errors.Is(err, db.ErrDuplicate):
			return fault.Conflict("name", "group_name_taken", message.Quoted("group", group))
		case err != nil:
			return err
		}
		if err := d.Audit.Record(ctx, q, audit.GroupAdded, "", group); err != nil || level == db.EnforceOff {
			return err
		}
		return d.setGroupEnforcement(ctx, q, group, level)
	})
}

// RemoveGroup deletes a group. Its members lose the apps that it opened.
func (d *Directory) RemoveGroup(ctx context.Context, by admins.Actor, group string) error {
	return d.Authority.Tx(ctx, by, func(q *db.Queries) error {
		if err := checkRemovable(ctx, q, by, group); err != nil {
			return err
		}
		if err := q.DeleteGroup(ctx, group); err != nil {
			return groupFound(group, err)
		}
		return d.Audit.Record(ctx, q, audit.GroupRemoved, "", group)
	})
}
