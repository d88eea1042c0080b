package accounts

import (
	"cmp"
	"context"
	"errors"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/codes"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/limits"
	"latchkey/internal/ops/notify"
	"latchkey/session"
)

var (
	errNeedPassword = fault.Invalid("password", "signup_password_required")

	// ErrSuperseded means a right code, for a sign-up that a later one has replaced.
	ErrSuperseded = fault.Invalid("new_password", "signup_replaced")

	errInvalidCode   = fault.Unproved("code", "code_invalid")
	errInvalidEither = fault.Unproved("code", "code_or_password_invalid")
	errVerified      = fault.Conflict("", "address_already_verified")
)

// Verification is an answer to a verification message. The code shows that the address
// is the claimant's. One of the rest must show that the password is theirs too,
// or a stranger who signed up with the address would hold it.
type Verification struct {
	// Address is canonical.
	Address  string
	Code     string
	Signup   session.Signup
	Password string
	// New, if it is a password or a passkey, replaces what the sign-up chose.
	New Choice
	// Name goes with New, as the sign-up's may be a stranger's choice too.
	Name string
}

// Replaces reports whether the sign-up's own password is given up.
func (c Verification) Replaces() bool { return c.New != Choice{} }

// ResendIn returns how long until another code may be sent to the address.
func (a *Accounts) ResendIn(ctx context.Context, to string) (time.Duration, error) {
	return a.Limits.ResendIn(ctx, to, topicVerify)
}

// Verify turns a sign-up into an account.
func (a *Accounts) Verify(ctx context.Context, c Verification) (db.User, error) {
	if err := a.checkSignup(c.Address); err != nil {
		return db.User{}, err
	}
	code, err := codes.Digits(c.Code, a.Config.CodeLength)
	if err != nil {
		return db.User{}, err
	}
	user, proved, err := a.verifiedUser(ctx, c)
	if err != nil {
		return db.User{}, err
	}
	alert, err := a.countGuess(ctx, limits.Verification, c.Address)
	if err != nil {
		return db.User{}, err
	}
	// Closing the connection must not keep a failure from the audit log or the owner.
	ctx = context.WithoutCancel(ctx)
	err = a.redeem(ctx, c, user, code)
	if fault.Is(err, fault.KindUnproved) {
		return db.User{}, a.refuseCode(ctx, user, err, proved, alert && !user.Registered())
	}
	user.State, user.Signup = db.Active, db.Signup{}
	return user, err
}

// verifiedUser returns the account as it will be if the code is right, and whether
// its password has been proved.
func (a *Accounts) verifiedUser(ctx context.Context, c Verification) (user db.User, proved bool, err error) {
	owner, err := a.lookUp(ctx, a.Store.Queries, c.Address)
	if err != nil {
		return user, false, err
	}
	user = owner
	if a.Config.PasswordSignIn {
		user.PasswordHash = owner.Signup.PasswordHash
	}
	switch {
	case c.Replaces():
		if err := a.Limits.CheckNetwork(ctx); err != nil {
			return user, false, err
		}
		name, err := address.Name("name", c.Name)
		if err != nil {
			return user, false, err
		}
		user.Name = cmp.Or(name, defaultName(c.Address))
		user.PasswordHash, err = a.chosenHash(ctx, "new_password", c.New, ChannelOf(c.Address).with(db.User{}, c.Address))
		return user, false, err
	case c.Password != "":
		match, err := a.match(ctx, c.Address, owner, c.Password, false, errInvalidEither)
		if err == nil && !match.SignupOnly {
			err = errVerified
		}
		return user, true, err
	case c.Signup.Address == c.Address:
		return user, c.Signup.Proved && c.Signup.ID == user.Signup.ID, nil
	}
	return user, false, errNeedPassword
}

func (a *Accounts) redeem(ctx context.Context, c Verification, user db.User, code string) error {
	codeID, err := a.Codes.Check(ctx, verification(c.Address), code)
	if err != nil {
		return err
	}
	// Only now: said before the code is right, this would show that the address is taken.
	if c.Password == "" && !c.Replaces() && c.Signup.ID != user.Signup.ID {
		return ErrSuperseded
	}
	return a.Store.Tx(ctx, func(q *db.Queries) error {
		err := q.VerifySignup(ctx, user)
		if errors.Is(err, db.ErrNotFound) {
			return codes.ErrExpired
		}
		if err != nil {
			return err
		}
		if err := a.Codes.Consume(ctx, q, codeID); err != nil {
			return err
		}
		if err := a.Limits.ClearGuesses(ctx, q, limits.Verification, c.Address); err != nil {
			return err
		}
		if err := a.Notify.Verified(ctx, q, notify.Recipient{UserID: user.ID, Address: c.Address}); err != nil {
			return err
		}
		return a.Audit.Record(ctx, q, audit.Verified, user.ID, "")
	})
}
