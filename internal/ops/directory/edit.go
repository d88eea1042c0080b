package directory

import (
	"context"
	"errors"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/admins"
)

// ProfileEdit is a saved form of an account's name and logins.
type ProfileEdit struct{ Name, Email, Phone, Username edit.Field }

func (e ProfileEdit) merge(u db.User) (accounts.Profile, error) {
	name, nameErr := e.Name.Merge("name", u.Name)
	email, emailErr := e.Email.Merge("email", u.Email)
	phone, phoneErr := e.Phone.Merge("phone", u.Phone)
	username, usernameErr := e.Username.Merge("username", u.Username)
	return accounts.Profile{Name: name, Email: email, Phone: phone, Username: username}, errors.Join(nameErr, emailErr, phoneErr, usernameErr)
}

// Edit changes an account's name and logins. An address that the admin gives counts as verified.
// It reports whether a second factor's codes still go to an old address.
func (d *Directory) Edit(ctx context.Context, by admins.Actor, userID string, e ProfileEdit) (factorStays bool, err error) {
	err = d.Authority.Tx(ctx, by, func(q *db.Queries) error {
		user, err := lockRegistered(ctx, q, userID)
		if err != nil {
			return err
		}
		p, err := e.merge(user)
		if err != nil {
			return err
		}
		factorStays, err = d.setProfile(ctx, q, user, p)
		return err
	})
	return factorStays, err
}

// setProfile stores and audits a locked account's name and logins, if they differ.
func (d *Directory) setProfile(ctx context.Context, q *db.Queries, user db.User, typed accounts.Profile) (factorStays bool, err error) {
	p, err := d.Accounts.Canonical(typed)
	changed := user
	changed.Name, changed.Email, changed.Phone, changed.Username = p.Name, p.Email, p.Phone, p.Username
	if err != nil || changed == user {
		return false, err
	}
	if factorStays, err = d.Accounts.SetLogins(ctx, q, user, changed); err != nil {
		return false, err
	}
	return factorStays, d.Audit.Record(ctx, q, audit.Updated, user.ID, "")
}
