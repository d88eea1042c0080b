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
	Signup       Signup
	Admin        bool
	Disabled     bool
	Enforcement  Enforcement
	// Generation rises whenever the account's access is revoked.
	Generation int64
	CreatedAt  time.Time
}

// Signup is the latest sign-up with an account's address. It is zero if there is none.
type Signup struct {
	ID           string
	Login        string
	PasswordHash string
	At           time.Time
}

const noSignup = `signup_id = '', signup_login = '', signup_hash = '', signup_at = 0`

// Login is the name that apps know the user by.
func (u User) Login() string { return cmp.Or(u.Username, u.Email, u.Phone) }

// State is one word for whether the account can sign in.
func (u User) State() string {
	switch {
	case u.Disabled:
		return "disabled"
	case !u.Verified:
		return "unverified"
	case u.PasswordHash == "":
		return "invited"
	}
	return "active"
}

const userColumns = `u.id, u.name, COALESCE(u.email, ''), COALESCE(u.phone, ''), COALESCE(u.username, ''),
	u.password_hash, u.verified, u.signup_id, u.signup_login, u.signup_hash, u.signup_at,
	u.admin, u.disabled, u.enforcement, u.generation, u.created_at`

func userFields(u *User) []any {
	return []any{&u.ID, &u.Name, &u.Email, &u.Phone, &u.Username,
		&u.PasswordHash, &u.Verified, &u.Signup.ID, &u.Signup.Login, &u.Signup.PasswordHash, &u.Signup.At,
		&u.Admin, &u.Disabled, &u.Enforcement, &u.Generation, &u.CreatedAt}
}

// User finds an account by id.
func (q *Queries) User(ctx context.Context, id string) (User, error) {
	return one(ctx, q.read, userFields, `SELECT `+userColumns+` FROM users u WHERE u.id = $1`, id)
}

// UserByLogin finds an account by its canonical email, phone or username.
func (q *Queries) UserByLogin(ctx context.Context, login string) (User, error) {
	return one(ctx, q.read, userFields,
		`SELECT `+userColumns+` FROM users u WHERE (u.email = $1 OR u.phone = $1 OR u.username = $1) AND `+visible, login)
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
		(id, name, email, phone, username, password_hash, verified, signup_id, signup_login, signup_hash, signup_at, admin, disabled, generation, created_at)
		VALUES ($1, $2, NULLIF($3, ''), NULLIF($4, ''), NULLIF($5, ''), $6, $7, $8, $9, $10, $11, $12, $13, $14, $15)
		ON CONFLICT DO NOTHING`,
		u.ID, u.Name, u.Email, u.Phone, u.Username, u.PasswordHash, u.Verified,
		u.Signup.ID, u.Signup.Login, u.Signup.PasswordHash, u.Signup.At, u.Admin, u.Disabled, u.Generation, u.CreatedAt)
	if err == nil && n == 0 {
		return ErrDuplicate
	}
	if err != nil || !u.Verified {
		return err
	}
	return q.addToTotal(ctx, TallyAccounts, 1)
}

// ReplaceSignup notes u's sign-up on the row that has its address, and returns
// that row. Nothing else of a verified account changes.
func (q *Queries) ReplaceSignup(ctx context.Context, u User) (User, error) {
	err := q.change(ctx, `UPDATE users SET signup_login = $1, signup_id = $3, signup_hash = $4, signup_at = $5,
		name = CASE WHEN verified THEN name ELSE $2 END,
		generation = CASE WHEN verified THEN generation ELSE generation + 1 END
		WHERE (email = $1 OR phone = $1) AND `+visible, u.Login(), u.Name, u.Signup.ID, u.Signup.PasswordHash, u.Signup.At)
	if err != nil {
		return User{}, err
	}
	return q.UserByLogin(ctx, u.Login())
}

// DropSignup frees logins that only an unverified sign-up or an unfinished import holds.
func (q *Queries) DropSignup(ctx context.Context, logins ...string) error {
	for _, login := range logins {
		if err := q.exec(ctx, `DELETE FROM users WHERE (email = $1 OR phone = $1 OR username = $1) AND NOT verified`, login); err != nil {
			return err
		}
	}
	return nil
}

// VerifySignup turns the sign-up u into an account with u's name and password.
// It returns ErrNotFound if another sign-up has replaced it since it was read.
func (q *Queries) VerifySignup(ctx context.Context, u User) error {
	err := q.change(ctx, `UPDATE users SET verified = TRUE, `+noSignup+`, name = $3, password_hash = $4
		WHERE id = $1 AND signup_id = $2 AND NOT verified`, u.ID, u.Signup.ID, u.Name, u.PasswordHash)
	if err != nil {
		return err
	}
	return q.addToTotal(ctx, TallyAccounts, 1)
}

// ReplacePassword returns ErrNotFound if the hash is no longer the old one.
func (q *Queries) ReplacePassword(ctx context.Context, id, oldHash, newHash string) error {
	return q.change(ctx, `UPDATE users SET password_hash = $3 WHERE id = $1 AND password_hash = $2`, id, oldHash, newHash)
}

// RevokeAccess ends the user's pending sign-ins, trusted browsers, app cookies and tokens,
// and every session but keep. Sign-ins under way fail too, as the generation that they proved is over.
func (q *Queries) RevokeAccess(ctx context.Context, userID, keepSession string) error {
	if err := q.change(ctx, `UPDATE users SET generation = generation + 1 WHERE id = $1`, userID); err != nil {
		return err
	}
	if err := q.exec(ctx, `DELETE FROM attempts WHERE user_id = $1`, userID); err != nil {
		return err
	}
	if err := q.exec(ctx, `DELETE FROM grants WHERE session_id = $1`, keepSession); err != nil {
		return err
	}
	if err := q.DistrustBrowsers(ctx, userID); err != nil {
		return err
	}
	return q.exec(ctx, `DELETE FROM sessions WHERE user_id = $1 AND id <> $2`, userID, keepSession)
}

// UpdateProfile stores u's name and logins, and forgets any stranger's sign-up.
// It returns ErrDuplicate if a login is another account's.
func (q *Queries) UpdateProfile(ctx context.Context, u User) error {
	return q.change(ctx, `UPDATE users SET name = $2, email = NULLIF($3, ''), phone = NULLIF($4, ''), username = NULLIF($5, ''),
		`+noSignup+` WHERE id = $1 AND verified`, u.ID, u.Name, u.Email, u.Phone, u.Username)
}

const activeAdmin = `admin AND NOT disabled AND password_hash <> ''`

// LockAdmins returns the ids of the admins who can sign in, and holds off changes
// to them until the transaction ends.
func (q *Queries) LockAdmins(ctx context.Context) ([]string, error) {
	return all(ctx, q.write, scalar[string], `UPDATE users SET generation = generation WHERE `+activeAdmin+` RETURNING id`)
}

// DeleteUser removes an account with all that hangs on it, but for its audit events.
func (q *Queries) DeleteUser(ctx context.Context, id string) error {
	if err := q.DeleteFactors(ctx, id); err != nil {
		return err
	}
	verified, err := one(ctx, q.write, scalar[bool], `DELETE FROM users WHERE id = $1 RETURNING verified`, id)
	if err != nil || !verified {
		return err
	}
	return q.addToTotal(ctx, TallyAccounts, -1)
}

// SetDisabled switches sign-in to an account off or on.
func (q *Queries) SetDisabled(ctx context.Context, id string, disabled bool) error {
	return q.change(ctx, `UPDATE users SET disabled = $2 WHERE id = $1`, id, disabled)
}

// SetAdmin gives or takes an admin's power.
func (q *Queries) SetAdmin(ctx context.Context, id string, admin bool) error {
	return q.change(ctx, `UPDATE users SET admin = $2 WHERE id = $1`, id, admin)
}

// HasAdmin reports whether an admin can sign in.
func (q *Queries) HasAdmin(ctx context.Context) (bool, error) {
	return one(ctx, q.read, scalar[bool], `SELECT EXISTS (SELECT 1 FROM users WHERE `+activeAdmin+`)`)
}
