package directory

import (
	"cmp"
	"context"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/admins"
)

// UserUpdate is a change to an account. A nil field stays as it is.
type UserUpdate struct {
	Name, Email, Phone, Username *string
	Groups                       *[]string
	Admin, Disabled              *bool
	// Enforcement is a level's name.
	Enforcement *string
}

// Update makes the whole change or none of it, and audits only what differs. It returns the account as
// it then is, and whether a second factor's codes still go to an old address.
func (d *Directory) Update(ctx context.Context, by admins.Actor, userID string, u UserUpdate) (account db.Account, factorStays bool, err error) {
	err = d.Authority.Tx(ctx, by, func(q *db.Queries) error {
		user, err := lockRegistered(ctx, q, userID)
		if err != nil {
			return err
		}
		if factorStays, err = d.updateProfile(ctx, q, user, u); err != nil {
			return err
		}
		if err := d.updateGroups(ctx, q, userID, u.Groups); err != nil {
			return err
		}
		if err := d.updateAccess(ctx, q, user, u); err != nil {
			return err
		}
		account, err = q.Account(ctx, userID)
		return err
	})
	return account, factorStays, err
}

func (d *Directory) updateProfile(ctx context.Context, q *db.Queries, user db.User, u UserUpdate) (factorStays bool, err error) {
	if cmp.Or(u.Name, u.Email, u.Phone, u.Username) == nil {
		return false, nil
	}
	return d.setProfile(ctx, q, user, accounts.Profile{
		Name: *cmp.Or(u.Name, &user.Name), Email: *cmp.Or(u.Email, &user.Email),
		Phone: *cmp.Or(u.Phone, &user.Phone), Username: *cmp.Or(u.Username, &user.Username),
	})
}

func (d *Directory) updateGroups(ctx context.Context, q *db.Queries, userID string, groups *[]string) error {
	if groups == nil {
		return nil
	}
	if err := address.Groups("groups", *groups...); err != nil {
		return err
	}
	_, err := d.setGroups(ctx, q, userID, edit.List{Items: *groups})
	return err
}

func (d *Directory) updateAccess(ctx context.Context, q *db.Queries, user db.User, u UserUpdate) error {
	admin, disabled := *cmp.Or(u.Admin, &user.Admin), *cmp.Or(u.Disabled, &user.Disabled)
	level := *cmp.Or(u.Enforcement, new(user.Enforcement.String()))
	if err := d.setEnforcement(ctx, q, user, edit.Set(level)); err != nil {
		return err
	}
	// To disable what a sync has disabled keeps it so when its entry returns.
	bySync, err := q.DisabledBySync(ctx, user.ID)
	if err != nil {
		return err
	}
	for _, step := range []struct {
		needed bool
		event  audit.Event
		change userChange
	}{
		{admin && !user.Admin, audit.Promoted, promote},
		{!admin && user.Admin, audit.Demoted, demote},
		{disabled && (!user.Disabled || bySync && u.Disabled != nil), audit.Disabled, d.disable},
		{!disabled && user.Disabled, audit.Enabled, enable},
	} {
		if !step.needed {
			continue
		}
		if err := d.apply(ctx, q, user.ID, step.event, "", step.change); err != nil {
			return err
		}
	}
	return nil
}
