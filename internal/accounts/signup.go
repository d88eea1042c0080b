package accounts

import (
	"cmp"
	"context"
	"errors"

	"latchkey/db"
	"latchkey/internal/address"
	"latchkey/internal/audit"
	"latchkey/internal/codes"
	"latchkey/internal/limits"
	"latchkey/internal/notify"
	"latchkey/internal/token"
	"latchkey/session"
)

// The topics that have a resend cooldown each.
const (
	topicVerify = "verify"
	topicTaken  = "taken"
	topicReset  = "reset"
)

// Registration is a filled-in sign-up form.
type Registration struct {
	Email, Password, Name string
}

// SignUp stores an unverified account and sends its code. For a taken address it
// tells the owner instead, and returns a mark that looks alike but matches nothing.
func (a *Accounts) SignUp(ctx context.Context, r Registration) (session.Signup, error) {
	email, emailErr := address.Email("email", r.Email)
	name, nameErr := address.Name("name", r.Name)
	u := db.User{ID: token.ID(), Email: email, SignupID: token.ID(), CreatedAt: a.Now()}
	u.Name = cmp.Or(name, defaultName(u.Login()))
	err := errors.Join(emailErr, a.checkPolicy("password", r.Password, u), nameErr)
	if err != nil {
		return session.Signup{}, err
	}
	if u.PasswordHash, err = a.Hasher.Hash(ctx, r.Password); err != nil {
		return session.Signup{}, err
	}
	err = a.Store.Tx(ctx, func(q *db.Queries) error { return a.storeSignup(ctx, q, u) })
	return session.Signup{Address: u.Login(), ID: u.SignupID}, err
}

func (a *Accounts) storeSignup(ctx context.Context, q *db.Queries, u db.User) error {
	// Within the cooldown this is a double click, and the code just sent will do.
	due, err := limits.Allowed(a.Limits.Pace(ctx, q, u.Login(), topicVerify))
	if err != nil {
		return err
	}
	if err := a.Limits.Ask(ctx, q, u.Login()); err != nil {
		return err
	}
	err = q.AddUser(ctx, u)
	// A first sign-up has no code yet, even if a resend has started the cooldown.
	due = due || err == nil
	if errors.Is(err, db.ErrDuplicate) {
		u.ID, err = q.ReplaceSignup(ctx, u)
	}
	if errors.Is(err, db.ErrNotFound) {
		return a.tellOwner(ctx, q, u.Login())
	}
	if err != nil {
		return err
	}
	if err := a.Audit.Record(ctx, q, audit.SignedUp, u.ID, ""); err != nil || !due {
		return err
	}
	return a.sendVerification(ctx, q, u)
}

func (a *Accounts) tellOwner(ctx context.Context, q *db.Queries, login string) error {
	owner, err := q.UserByLogin(ctx, login)
	if err != nil {
		return err
	}
	if ok, err := limits.Allowed(a.Limits.Pace(ctx, q, login, topicTaken)); !ok {
		return err
	}
	if ok, err := limits.Allowed(a.Limits.Deliver(ctx, q, owner.ID, login)); !ok {
		return err
	}
	return a.Notify.AlreadyRegistered(ctx, q, notify.Recipient{UserID: owner.ID, Address: login})
}

// Resend sends a new code if the address has a sign-up, and answers alike if not.
func (a *Accounts) Resend(ctx context.Context, to string) error {
	return a.Store.Tx(ctx, func(q *db.Queries) error {
		if err := a.Limits.Pace(ctx, q, to, topicVerify); err != nil {
			return err
		}
		if err := a.Limits.Ask(ctx, q, to); err != nil {
			return err
		}
		user, err := a.lookUp(ctx, q, to)
		if err != nil || user.ID == "" || user.Verified {
			return err
		}
		return a.sendVerification(ctx, q, user)
	})
}

// Remind sends a new code to a sign-up that has no live one.
func (a *Accounts) Remind(ctx context.Context, user db.User) error {
	live, err := a.Codes.Live(ctx, verification(user.Login()))
	if err != nil || live {
		return err
	}
	_, err = limits.Allowed(a.Resend(ctx, user.Login()))
	return err
}

func (a *Accounts) sendVerification(ctx context.Context, q *db.Queries, u db.User) error {
	if ok, err := limits.Allowed(a.Limits.Deliver(ctx, q, u.ID, u.Login())); !ok {
		return err
	}
	policy := a.verifyPolicy()
	code, err := a.Codes.Issue(ctx, q, verification(u.Login()), policy)
	if err != nil {
		return err
	}
	return a.Notify.Verification(ctx, q, notify.Recipient{UserID: u.ID, Address: u.Login()}, code, policy.Life)
}

func verification(to string) codes.Ref {
	return codes.Ref{Kind: codes.OfAddress, ID: to, Purpose: codes.Verify}
}

func (a *Accounts) verifyPolicy() codes.Policy {
	return codes.Policy{Length: a.Config.CodeLength, Life: a.Config.EmailCodeTTL, Attempts: a.Config.VerifyCodeAttempts}
}
