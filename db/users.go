package db

import (
	"cmp"
	"context"
	"time"
)

// State is how far an account has come. Its value is stored.
type State string

const (
	// SigningUp has yet to prove its address. Whoever does so first gets the account.
	SigningUp State = "signing-up"
	// Invited was made by an admin or an import with no way in, and has not signed in yet.
	Invited State = "invited"
	// Active has a way in, which need not be a password.
	Active State = "active"
)

// registered is true of an account, and false of a sign-up or an unfinished import.
const registered = `state IN ('invited', 'active')`

// User is an account, or a sign-up in progress.
type User struct {
	ID   string
	Name string
	// GivenName and FamilyName are empty unless an import stated them.
	GivenName, FamilyName string
	Email                 string
	// EmailVerified means that the owner proved the address, or an admin or an import stated it.
	EmailVerified bool
	Phone         string
	Username      string
	// PasswordHash is empty for an account that has no password.
	PasswordHash string
	State        State
	Signup       Signup
	Admin        bool
	Disabled     bool
	Enforcement  Enforcement
	// Generation rises whenever the account's access is revoked.
	Generation int64
	CreatedAt  time.Time
	// SignedInAt is zero until the first sign-in.
	SignedInAt time.Time
	// LDAPID names the directory entry that owns the account. It is empty for a local account.
	LDAPID string
	// PasskeyOfferDue means that the one offer to add a passkey has yet to be shown.
	PasskeyOfferDue bool
	// Language is the owner's choice, and LastLanguage what the browser asked for at the last sign-in. Each may be empty.
	Language, LastLanguage string
}

// Signup is the latest sign-up with an account's address. It is zero if there is none.
type Signup struct {
	ID           string
	Login        string
	PasswordHash string
	At           time.Time
}

const noSignup = `signup_id = '', signup_login = '', signup_hash = '', signup_at = 0`

// Login is the main name that the user signs in with.
func (u User) Login() string { return cmp.Or(u.Username, u.Email, u.Phone) }

// VerifiedEmail is the only email address that apps may be told. It may be empty.
func (u User) VerifiedEmail() string {
	if !u.EmailVerified {
		return ""
	}
	return u.Email
}

// AppLogin is the name that apps know the user by. It is never an unverified address.
func (u User) AppLogin() string { return cmp.Or(u.Username, u.VerifiedEmail(), u.Phone, u.ID) }

// Registered reports whether this is an account, and not only a sign-up.
func (u User) Registered() bool { return u.State == Invited || u.State == Active }

// Active reports whether the account may have sessions.
func (u User) Active() bool { return u.State == Active && !u.Disabled }

// Status is the word for the state in lists: disabled, unverified, invited or active.
func (u User) Status() string {
	switch {
	case u.Disabled:
		return "disabled"
	case !u.Registered():
		return "unverified"
	}
	return string(u.State)
}

const userColumns = `u.id, u.name, u.given_name, u.family_name, COALESCE(u.email, ''), COALESCE(u.phone, ''), COALESCE(u.username, ''),
	u.password_hash, u.state, u.email_verified, u.signup_id, u.signup_login, u.signup_hash, u.signup_at,
	u.admin, u.disabled, u.enforcement, u.generation, u.created_at, u.signed_in_at, u.ldap_id, u.passkey_offer = 'due',
	u.language, u.last_language`

func userFields(u *User) []any {
	return []any{&u.ID, &u.Name, &u.GivenName, &u.FamilyName, &u.Email, &u.Phone, &u.Username,
		&u.PasswordHash, &u.State, &u.EmailVerified, &u.Signup.ID, &u.Signup.Login, &u.Signup.PasswordHash, &u.Signup.At,
		&u.Admin, &u.Disabled, &u.Enforcement, &u.Generation, &u.CreatedAt, &u.SignedInAt, &u.LDAPID, &u.PasskeyOfferDue,
		&u.Language, &u.LastLanguage}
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
		(id, name, email, phone, username, password_hash, state, signup_id, signup_login, signup_hash, signup_at, admin, disabled, generation, created_at, email_verified)
		VALUES ($1, $2, NULLIF($3, ''), NULLIF($4, ''), NULLIF($5, ''), $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)
		ON CONFLICT DO NOTHING`,
		u.ID, u.Name, u.Email, u.Phone, u.Username, u.PasswordHash, string(u.State),
		u.Signup.ID, u.Signup.Login, u.Signup.PasswordHash, u.Signup.At, u.Admin, u.Disabled, u.Generation, u.CreatedAt, u.EmailVerified)
	if err == nil && n == 0 {
		return ErrDuplicate
	}
	if err != nil || !u.Registered() {
		return err
	}
	return q.addToTotal(ctx, TallyAccounts, 1)
}

// ReplaceSignup notes u's sign-up on the row that has its address, and returns
// that row. Nothing else of a registered account changes.
func (q *Queries) ReplaceSignup(ctx context.Context, u User) (User, error) {
	err := q.change(ctx, `UPDATE users SET signup_login = $1, signup_id = $3, signup_hash = $4, signup_at = $5,
		name = CASE WHEN `+registered+` THEN name ELSE $2 END,
		generation = CASE WHEN `+registered+` THEN generation ELSE generation + 1 END
		WHERE (email = $1 OR phone = $1) AND `+visible, u.Login(), u.Name, u.Signup.ID, u.Signup.PasswordHash, u.Signup.At)
	if err != nil {
		return User{}, err
	}
	return q.UserByLogin(ctx, u.Login())
}

// DeleteSignups frees logins that only an unverified sign-up or an unfinished import holds.
func (q *Queries) DeleteSignups(ctx context.Context, logins ...string) error {
	for _, login := range logins {
		if err := q.exec(ctx, `DELETE FROM users WHERE (email = $1 OR phone = $1 OR username = $1) AND NOT `+registered, login); err != nil {
			return err
		}
	}
	return nil
}

// VerifySignup turns the sign-up u into an account with u's name and password.
// It returns ErrNotFound if another sign-up has replaced it since it was read.
func (q *Queries) VerifySignup(ctx context.Context, u User) error {
	err := q.change(ctx, `UPDATE users SET state = 'active', email_verified = (email IS NOT NULL), `+noSignup+`, name = $3, password_hash = $4
		WHERE id = $1 AND signup_id = $2 AND state = 'signing-up'`, u.ID, u.Signup.ID, u.Name, u.PasswordHash)
	if err != nil {
		return err
	}
	return q.addToTotal(ctx, TallyAccounts, 1)
}

// ActivateUser records that an invited account has a way in.
func (q *Queries) ActivateUser(ctx context.Context, id string) error {
	return q.exec(ctx, `UPDATE users SET state = 'active' WHERE id = $1 AND state = 'invited'`, id)
}

// RecordSignIn stores when the account last signed in and, if one was asked for, in which language.
// The first time by password makes the offer of a passkey due.
func (q *Queries) RecordSignIn(ctx context.Context, id string, now time.Time, byPassword bool, language string) error {
	return q.exec(ctx, `UPDATE users SET signed_in_at = $2, last_language = COALESCE(NULLIF($4, ''), last_language),
		passkey_offer = CASE WHEN $3 AND passkey_offer = '' THEN 'due' ELSE passkey_offer END WHERE id = $1`, id, now, byPassword, language)
}

// SetLanguage stores the owner's choice. last is the language to fall back on.
func (q *Queries) SetLanguage(ctx context.Context, id, choice, last string) error {
	return q.change(ctx, `UPDATE users SET language = $2, last_language = $3 WHERE id = $1`, id, choice, last)
}

// MakePasskeyOffer succeeds once for an offer that is due, and returns ErrNotFound from then on.
func (q *Queries) MakePasskeyOffer(ctx context.Context, id string) error {
	return q.change(ctx, `UPDATE users SET passkey_offer = 'made' WHERE id = $1 AND passkey_offer = 'due'`, id)
}

// ReplacePassword returns ErrNotFound if the hash is no longer the old one.
func (q *Queries) ReplacePassword(ctx context.Context, id, oldHash, newHash string) error {
	return q.change(ctx, `UPDATE users SET password_hash = $3 WHERE id = $1 AND password_hash = $2`, id, oldHash, newHash)
}

// RevokeAccess ends the user's pending sign-ins, trusted browsers, app cookies and tokens of every
// kind, and every session but keep. Sign-ins under way fail too, as the generation that they proved is over.
func (q *Queries) RevokeAccess(ctx context.Context, userID, keepSession string) error {
	q = q.affecting(OfAccount, userID)
	if err := q.change(ctx, `UPDATE users SET generation = generation + 1 WHERE id = $1`, userID); err != nil {
		return err
	}
	if err := q.exec(ctx, `DELETE FROM attempts WHERE user_id = $1`, userID); err != nil {
		return err
	}
	if err := q.exec(ctx, `DELETE FROM grants WHERE user_id = $1`, userID); err != nil {
		return err
	}
	if err := q.DistrustBrowsers(ctx, userID); err != nil {
		return err
	}
	return q.exec(ctx, `DELETE FROM sessions WHERE user_id = $1 AND id <> $2`, userID, keepSession)
}

// UpdateProfile stores u's name and logins, and forgets any stranger's sign-up. A new name clears its parts.
// It returns ErrDuplicate if a login is another account's.
func (q *Queries) UpdateProfile(ctx context.Context, u User) error {
	return q.affecting(OfAccount, u.ID).change(ctx, `UPDATE users SET name = $2, email = NULLIF($3, ''), phone = NULLIF($4, ''), username = NULLIF($5, ''),
		given_name = CASE WHEN name = $2 THEN given_name ELSE '' END, family_name = CASE WHEN name = $2 THEN family_name ELSE '' END,
		email_verified = $6, `+noSignup+` WHERE id = $1 AND `+registered, u.ID, u.Name, u.Email, u.Phone, u.Username, u.EmailVerified)
}

// DeleteUser removes an account with all its rows, except its audit events. The caller holds its lock.
func (q *Queries) DeleteUser(ctx context.Context, id string) error {
	if err := q.DeleteFactors(ctx, id); err != nil {
		return err
	}
	if err := q.DeleteAPIKeysBy(ctx, id); err != nil {
		return err
	}
	counted, err := one(ctx, q.read, scalar[bool], `SELECT `+registered+` FROM users WHERE id = $1`, id)
	if err != nil {
		return err
	}
	if err := q.affecting(OfAccount, id).change(ctx, `DELETE FROM users WHERE id = $1`, id); err != nil || !counted {
		return err
	}
	return q.addToTotal(ctx, TallyAccounts, -1)
}

// SetDisabled switches sign-in to an account off or on.
func (q *Queries) SetDisabled(ctx context.Context, id string, disabled bool) error {
	return q.affecting(OfAccount, id).change(ctx, `UPDATE users SET disabled = $2 WHERE id = $1`, id, disabled)
}

// SetAdmin gives or takes an admin's rights.
func (q *Queries) SetAdmin(ctx context.Context, id string, admin bool) error {
	return q.change(ctx, `UPDATE users SET admin = $2 WHERE id = $1`, id, admin)
}
