package accounts

import (
	"context"
	"errors"

	"latchkey/db"
	"latchkey/internal/address"
	"latchkey/internal/audit"
	"latchkey/internal/fault"
	"latchkey/internal/token"
)

// New is an account that an operator vouches for.
type New struct {
	Email string
	// Password may be empty, to be set through a SetupLink.
	Password string
	Admin    bool
	Groups   []string
}

// Add makes a verified account.
func (a *Accounts) Add(ctx context.Context, n New) (db.User, error) {
	email, err := address.Email("email", n.Email)
	if err := errors.Join(err, address.Groups("groups", n.Groups...)); err != nil {
		return db.User{}, err
	}
	u := db.User{ID: token.ID(), Name: defaultName(email), Email: email, Verified: true, Admin: n.Admin, CreatedAt: a.Now()}
	if n.Password != "" {
		if u.PasswordHash, err = a.newHash(ctx, "password", n.Password, u); err != nil {
			return db.User{}, err
		}
	}
	return u, a.Store.Tx(ctx, func(q *db.Queries) error { return a.insert(ctx, q, u, n.Groups) })
}

func (a *Accounts) insert(ctx context.Context, q *db.Queries, u db.User, groups []string) error {
	if err := q.DropSignup(ctx, u.Email); err != nil {
		return err
	}
	err := q.AddUser(ctx, u)
	if errors.Is(err, db.ErrDuplicate) {
		return fault.Conflict("email", "An account with this email address already exists. Use another address.")
	}
	if err != nil {
		return err
	}
	for _, group := range groups {
		if err := q.JoinGroup(ctx, u.ID, group); err != nil {
			return err
		}
	}
	return a.Audit.Record(ctx, q, audit.Created, u.ID, "")
}
