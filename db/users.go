package db

import (
	"cmp"
	"context"
	"time"
)

// User is an account, or while not Verified a sign-up in progress.
type User struct {
	ID           string
	Name         string
	Email        string
	Phone        string
	Username     string
	PasswordHash string
	Verified     bool
	SignupID     string
	Admin        bool
	Disabled     bool
	// Generation rises whenever the account's access is revoked.
	Generation int64
	CreatedAt  time.Time
}

// Login is the name that apps know the user by.
func (u User) Login() string { return cmp.Or(u.Username, u.Email, u.Phone) }

const userColumns = `u.id, u.name, COALESCE(u.email, ''), COALESCE(u.phone, ''), COALESCE(u.username, ''),
	u.password_hash, u.verified, u.signup_id, u.admin, u.disabled, u.generation, u.created_at`

func userFields(u *User) []any {
	return []any{&u.ID, &u.Name, &u.Email, &u.Phone, &u.Username,
		&u.PasswordHash, &u.Verified, &u.SignupID, &u.Admin, &u.Disabled, &u.Generation, &u.CreatedAt}
}

// User finds an account by id.
func (q *Queries) User(ctx context.Context, id string) (User, error) {
	return one(ctx, q.read, userFields, `SELECT `+userColumns+` FROM users u WHERE u.id = $1`, id)
}

// UserByLogin finds an account by its canonical email, phone or username.
func (q *Queries) UserByLogin(ctx context.Context, login string) (User, error) {
	return one(ctx, q.read, userFields,
		`SELECT `+userColumns+` FROM users u WHERE u.email = $1 OR u.phone = $1 OR u.username = $1`, login)
}

// LockUser returns the account and holds off other changes to it until the
// transaction ends.
func (q *Queries) LockUser(ctx context.Context, id string) (User, error) {
	if err := q.change(ctx, `UPDATE users SET generation = generation WHERE id = $1`, id); err != nil {
		return User{}, err
	}
	return q.User(ctx, id)
}

// AddUser returns ErrDuplicate, leaving the transaction usable, if a login is taken.
func (q *Queries) AddUser(ctx context.Context, u User) error {
	n, err := q.count(ctx, `INSERT INTO users
		(id, name, email, phone, username, password_hash, verified, signup_id, admin, disabled, generation, created_at)
		VALUES ($1, $2, NULLIF($3, ''), NULLIF($4, ''), NULLIF($5, ''), $6, $7, $8, $9, $10, $11, $12)
		ON CONFLICT DO NOTHING`,
		u.ID, u.Name, u.Email, u.Phone, u.Username, u.PasswordHash, u.Verified, u.SignupID, u.Admin, u.Disabled, u.Generation, u.CreatedAt)
	if err == nil && n == 0 {
		return ErrDuplicate
	}
	return err
}

// ReplaceSignup gives an unverified address to its latest sign-up, and returns
// the row's id. It returns ErrNotFound if the address is verified.
func (q *Queries) ReplaceSignup(ctx context.Context, u User) (string, error) {
	return one(ctx, q.write, scalar[string], `UPDATE users
		SET name = $2, password_hash = $3, signup_id = $4, created_at = $5, generation = generation + 1
		WHERE (email = $1 OR phone = $1) AND NOT verified RETURNING id`,
		u.Login(), u.Name, u.PasswordHash, u.SignupID, u.CreatedAt)
}

// DropSignup frees an address that only an unverified sign-up holds.
func (q *Queries) DropSignup(ctx context.Context, address string) error {
	return q.exec(ctx, `DELETE FROM users WHERE (email = $1 OR phone = $1) AND NOT verified`, address)
}

// VerifySignup turns the sign-up u into an account with u's name and password.
// It returns ErrNotFound if another sign-up has replaced it since it was read.
func (q *Queries) VerifySignup(ctx context.Context, u User) error {
	return q.change(ctx, `UPDATE users SET verified = TRUE, signup_id = '', name = $3, password_hash = $4
		WHERE id = $1 AND signup_id = $2 AND NOT verified`, u.ID, u.SignupID, u.Name, u.PasswordHash)
}

// ReplacePassword returns ErrNotFound if the hash is no longer the old one.
func (q *Queries) ReplacePassword(ctx context.Context, id, oldHash, newHash string) error {
	return q.change(ctx, `UPDATE users SET password_hash = $3 WHERE id = $1 AND password_hash = $2`, id, oldHash, newHash)
}

// RevokeAccess ends the user's pending sign-ins and every session but keep. Sign-ins
// under way fail too, as the generation that they proved is over.
func (q *Queries) RevokeAccess(ctx context.Context, userID, keepSession string) error {
	if err := q.change(ctx, `UPDATE users SET generation = generation + 1 WHERE id = $1`, userID); err != nil {
		return err
	}
	if err := q.exec(ctx, `DELETE FROM attempts WHERE user_id = $1`, userID); err != nil {
		return err
	}
	return q.exec(ctx, `DELETE FROM sessions WHERE user_id = $1 AND id <> $2`, userID, keepSession)
}
