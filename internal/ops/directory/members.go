package directory

import (
	"context"
	"errors"
	"slices"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/edit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/admins"
)

// JoinGroup puts a user in a group, creating the group if it is new. For a member it does nothing.
func (d *Directory) JoinGroup(ctx context.Context, by admins.Actor, userID, group string) error {
	if err := address.Groups("group", group); err != nil {
		return err
	}
	return d.Authority.Tx(ctx, by, func(q *db.Queries) error { return d.addMember(ctx, q, userID, group) })
}

// AddMember is JoinGroup for a group that must exist.
func (d *Directory) AddMember(ctx context.Context, by admins.Actor, userID, group string) error {
	return d.Authority.Tx(ctx, by, func(q *db.Queries) error {
		if _, err := q.GroupEnforcement(ctx, group); err != nil {
			return groupFound(group, err)
		}
		return d.addMember(ctx, q, userID, group)
	})
}

func (d *Directory) addMember(ctx context.Context, q *db.Queries, userID, group string) error {
	if _, err := lockRegistered(ctx, q, userID); err != nil {
		return err
	}
	_, err := d.setGroups(ctx, q, userID, edit.List{Items: []string{group}, Shown: &[]string{}})
	return err
}

// LeaveGroup takes a user out of a group.
func (d *Directory) LeaveGroup(ctx context.Context, by admins.Actor, userID, group string) error {
	return d.change(ctx, by, userID, audit.GroupLeft, group, func(ctx context.Context, q *db.Queries, user db.User) error {
		err := leave(ctx, q, user, group)
		if errors.Is(err, db.ErrNotFound) {
			return fault.NotFound("not_in_group", message.Text("login", user.Login()), message.Quoted("group", group))
		}
		return err
	})
}

// EditGroups changes the groups of an account, creating those that are new.
func (d *Directory) EditGroups(ctx context.Context, by admins.Actor, userID string, e edit.List) error {
	if err := address.Groups("groups", e.Items...); err != nil {
		return err
	}
	return d.Authority.Tx(ctx, by, func(q *db.Queries) error {
		if _, err := lockRegistered(ctx, q, userID); err != nil {
			return err
		}
		if changed, err := d.setGroups(ctx, q, userID, e); err != nil || !changed {
			return err
		}
		return d.Audit.Record(ctx, q, audit.Updated, userID, "groups")
	})
}

func (d *Directory) setGroups(ctx context.Context, q *db.Queries, userID string, e edit.List) (changed bool, err error) {
	account, err := q.Account(ctx, userID)
	old, groups := account.Groups, e.Merge(account.Groups)
	// Joining comes first, so that a move between two groups of one app ends no token.
	for _, group := range slices.Concat(groups, old) {
		switch was, is := slices.Contains(old, group), slices.Contains(groups, group); {
		case err != nil:
		case is && !was:
			changed, err = true, errors.Join(join(ctx, q, account.User, group), d.Audit.Record(ctx, q, audit.GroupJoined, userID, group))
		case was && !is:
			changed, err = true, errors.Join(leave(ctx, q, account.User, group), d.Audit.Record(ctx, q, audit.GroupLeft, userID, group))
		}
	}
	return changed, err
}

func join(ctx context.Context, q *db.Queries, user db.User, group string) error {
	if err := accounts.CheckOwnMembership(ctx, q, user, group); err != nil {
		return err
	}
	return q.JoinGroup(ctx, user.ID, group)
}

func leave(ctx context.Context, q *db.Queries, user db.User, group string) error {
	if err := accounts.CheckOwnMembership(ctx, q, user, group); err != nil {
		return err
	}
	return q.LeaveGroup(ctx, user.ID, group)
}
