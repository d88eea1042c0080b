package accounts

import (
	"cmp"
	"context"
	"errors"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/client"
	"latchkey/internal/kit/codes"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/notify"
	"latchkey/internal/ops/ways"
	"latchkey/session"
)

var errCredentials = fault.Unproved("password", "credentials_wrong")

// Match is an account, and which of its passwords was given.
type Match struct {
	User db.User
	// Login is the canonical form of what was typed.
	Login string
	// SignupOnly means the password of the latest sign-up with the address. It
	// leads to the verification page and nowhere else.
	SignupOnly bool
}

// Authenticate returns the account that a login and password belong to. It
// answers, and takes, the same whether or not the account exists.
func (a *Accounts) Authenticate(ctx context.Context, typed, plain string) (Match, error) {
	login, err := a.resolveLogin(ctx, typed)
	if err := errors.Join(err, required("password", plain)); err != nil {
		return Match{}, err
	}
	user, err := a.lookUp(ctx, a.Store.Queries, login)
	if err != nil {
		return Match{}, err
	}
	return a.match(ctx, login, user, plain, a.Config.LDAP.On(), errCredentials)
}

// match tries the account's password and then its sign-up's. Anyone can choose
// the latter, so it counts as a failure and never ends a sequence of them.
func (a *Accounts) match(ctx context.Context, login string, user db.User, plain string, tryLDAP bool, refusal error) (Match, error) {
	owner, err := a.checkPassword(ctx, login, user, plain, tryLDAP, refusal)
	if !errors.Is(err, refusal) || login != user.Signup.Login {
		return Match{User: owner, Login: login}, err
	}
	signup, err := a.Hasher.Verify(ctx, plain, user.Signup.PasswordHash)
	if err != nil || !signup.OK {
		return Match{}, cmp.Or(err, refusal)
	}
	return Match{User: user, Login: login, SignupOnly: true}, nil
}

// Confirm checks the password of someone who is signed in, and returns the
// account as it is afterwards.
func (a *Accounts) Confirm(ctx context.Context, user db.User, field, plain string) (db.User, error) {
	if err := required(field, plain); err != nil {
		return db.User{}, err
	}
	if user.LDAPID != "" && a.Config.PasswordSignIn {
		return a.confirmLDAPPassword(ctx, user, plain, fault.Unproved(field, "password_wrong"))
	}
	return a.checkPassword(ctx, user.Login(), user, plain, false, fault.Unproved(field, "password_wrong"))
}

func required(field, plain string) error {
	if plain == "" {
		return fault.Invalid(field, "password_required")
	}
	return nil
}

// checkPassword is the only place where an account's password is compared. user
// is zero if login names no account. With tryLDAP, a wrong password goes on to the directory.
func (a *Accounts) checkPassword(ctx context.Context, login string, user db.User, plain string, tryLDAP bool, refusal error) (db.User, error) {
	if !a.Config.PasswordSignIn {
		return db.User{}, ways.ErrPasswordsOff
	}
	limit, err := a.Limits.CheckPassword(ctx, login, user.ID)
	if err != nil {
		return db.User{}, err
	}
	match, err := a.Hasher.Verify(ctx, plain, user.PasswordHash)
	if err != nil {
		return db.User{}, err
	}
	if !match.OK && tryLDAP {
		return a.checkLDAPPassword(ctx, limit, login, user, plain)
	}
	// Closing the connection must not keep a failure from being counted.
	ctx = context.WithoutCancel(ctx)
	err = a.Store.Tx(ctx, func(q *db.Queries) error {
		if err := limit.Record(ctx, q, match.OK); err != nil || match.OK {
			return err
		}
		return a.Audit.Record(ctx, q, audit.PasswordFailed, user.ID, "")
	})
	switch {
	case err != nil:
		return db.User{}, err
	case !match.OK:
		return db.User{}, refusal
	case match.Stale:
		return a.rehash(ctx, user, plain)
	}
	return user, nil
}

func (a *Accounts) rehash(ctx context.Context, user db.User, plain string) (db.User, error) {
	hash, err := a.Hasher.Hash(ctx, plain)
	if err != nil {
		return db.User{}, err
	}
	err = a.Store.ReplacePassword(ctx, user.ID, user.PasswordHash, hash)
	if err == nil {
		user.PasswordHash = hash
	}
	return user, db.Optional(err)
}

// ChangePassword sets a new password and signs every other browser out. This one goes on
// under the returned token. An account that has no password gives no current one.
func (a *Accounts) ChangePassword(ctx context.Context, who db.Principal, current, plain string) (issued session.Issued, err error) {
	user, err := a.checkChange(ctx, who.User, current, plain)
	if err != nil {
		return issued, err
	}
	hash, err := a.Hasher.Hash(ctx, plain)
	if err != nil {
		return issued, err
	}
	var proved session.Evidence
	if user.PasswordHash != "" {
		proved.AMR = []string{session.Password}
	}
	err = a.Sessions.Tx(ctx, who, session.SteppedUp, func(q *db.Queries, who db.Principal) error {
		err := a.setPassword(ctx, q, user, hash, who.Session.ID, audit.PasswordChanged, notify.AlertPasswordChanged)
		if errors.Is(err, db.ErrNotFound) {
			return fault.Conflict("", "password_just_changed")
		}
		if err != nil {
			return err
		}
		issued, err = a.Sessions.AddEvidence(ctx, q, who.Session, proved)
		return err
	})
	return issued, err
}

// checkChange checks the new password and any current one, and returns the account as it is afterwards.
func (a *Accounts) checkChange(ctx context.Context, user db.User, current, plain string) (db.User, error) {
	if err := a.CheckOwnPassword(user); err != nil {
		return user, err
	}
	policyErr := a.checkPolicy("password", plain, user)
	if user.PasswordHash == "" {
		return user, policyErr
	}
	if err := errors.Join(required("current_password", current), policyErr); err != nil {
		return user, err
	}
	return a.Confirm(ctx, user, "current_password", current)
}

// setPassword stores a hash, which may be empty, and ends all that the old password gave access to, except one session.
func (a *Accounts) setPassword(ctx context.Context, q *db.Queries, user db.User, hash, keepSession string, event audit.Event, alert notify.Alert) error {
	if err := q.ReplacePassword(ctx, user.ID, user.PasswordHash, hash); err != nil {
		return err
	}
	if err := q.RevokeAccess(ctx, user.ID, keepSession); err != nil {
		return err
	}
	// An enrolment link stays. It works only with a first proof, and may be the only way in.
	if err := a.Codes.DeleteAll(ctx, q, codes.OfUser, user.ID, codes.AdminEnrol); err != nil {
		return err
	}
	if err := q.ForgetBrowsers(ctx, user.ID, client.From(ctx).Browser); err != nil {
		return err
	}
	if err := a.Limits.ClearPasswordFailures(ctx, q, user); err != nil {
		return err
	}
	if err := a.Audit.Record(ctx, q, event, user.ID, ""); err != nil || user.State != db.Active {
		return err
	}
	return a.Notify.Alert(ctx, q, user, alert)
}
