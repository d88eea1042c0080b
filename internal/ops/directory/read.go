package directory

import (
	"context"
	"errors"

	"latchkey/db"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/admins"
)

// UserDetail is one account, for an admin.
type UserDetail struct {
	db.Account
	Factors  []db.Factor
	Sessions int
	// Inherited is the strictest level of the account's groups and of the portal.
	Inherited  db.Enforcement
	AllGroups  []string
	Identities []db.Identity
	// DisabledBySync means that the account is disabled only because of its directory entry.
	DisabledBySync bool
}

// User returns an account by id.
func (d *Directory) User(ctx context.Context, by admins.Actor, id string) (UserDetail, error) {
	if err := d.Authority.CheckRead(by); err != nil {
		return UserDetail{}, err
	}
	account, err := accounts.Found(d.Store.Account(ctx, id))
	if err != nil {
		return UserDetail{}, err
	}
	factors, factorsErr := d.Store.Factors(ctx, id)
	sessions, sessionsErr := d.Sessions.Of(ctx, id)
	groups, groupsErr := d.Store.GroupNames(ctx)
	bySync, syncErr := d.Store.DisabledBySync(ctx, id)
	identities, identitiesErr := d.Store.IdentitiesOf(ctx, id)
	return UserDetail{
		Identities: identities, Account: account, Factors: factors, Sessions: len(sessions), AllGroups: groups, DisabledBySync: bySync,
		Inherited: max(account.GroupEnforcement, d.Sessions.Enforcement),
	}, errors.Join(factorsErr, sessionsErr, groupsErr, syncErr, identitiesErr)
}

// Find returns the account that has an id, or else a login.
func (d *Directory) Find(ctx context.Context, by admins.Actor, idOrLogin string) (db.Account, error) {
	if err := d.Authority.CheckRead(by); err != nil {
		return db.Account{}, err
	}
	account, err := d.Store.Account(ctx, idOrLogin)
	if !errors.Is(err, db.ErrNotFound) {
		return account, err
	}
	user, err := d.Accounts.Find(ctx, idOrLogin)
	if fault.Internal(err) != nil {
		return db.Account{}, err
	}
	return accounts.Found(d.Store.Account(ctx, user.ID))
}

// Users returns a page of accounts, newest first.
func (d *Directory) Users(ctx context.Context, by admins.Actor, f db.UserFilter) ([]db.Account, error) {
	if err := d.Authority.CheckRead(by); err != nil {
		return nil, err
	}
	return d.Store.Users(ctx, f)
}

// EachUser calls fn for every account, newest first.
func (d *Directory) EachUser(ctx context.Context, by admins.Actor, fn func(db.Account) error) error {
	if err := d.Authority.CheckRead(by); err != nil {
		return err
	}
	return d.Store.EachUser(ctx, fn)
}

// Groups returns every group with its size, by name.
func (d *Directory) Groups(ctx context.Context, by admins.Actor) ([]db.Group, error) {
	if err := d.Authority.CheckRead(by); err != nil {
		return nil, err
	}
	return d.Store.Groups(ctx)
}

// GroupNames returns the name of every group, sorted.
func (d *Directory) GroupNames(ctx context.Context, by admins.Actor) ([]string, error) {
	if err := d.Authority.CheckRead(by); err != nil {
		return nil, err
	}
	return d.Store.GroupNames(ctx)
}

// GroupsAfter returns a page of the groups whose names sort after one.
func (d *Directory) GroupsAfter(ctx context.Context, by admins.Actor, name string, limit int) ([]db.Group, error) {
	if err := d.Authority.CheckRead(by); err != nil {
		return nil, err
	}
	return d.Store.GroupsAfter(ctx, name, limit)
}

// Group returns a group with its size.
func (d *Directory) Group(ctx context.Context, by admins.Actor, name string) (db.Group, error) {
	if err := d.Authority.CheckRead(by); err != nil {
		return db.Group{}, err
	}
	group, err := d.Store.Group(ctx, name)
	return group, groupFound(name, err)
}

// GroupEnforcement returns a group's level. Unlike Group, it costs the same for a group of any size.
func (d *Directory) GroupEnforcement(ctx context.Context, by admins.Actor, name string) (db.Enforcement, error) {
	if err := d.Authority.CheckRead(by); err != nil {
		return db.EnforceOff, err
	}
	level, err := d.Store.GroupEnforcement(ctx, name)
	return level, groupFound(name, err)
}
