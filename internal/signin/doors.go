package signin

import (
	"context"

	"latchkey/internal/accounts"
	"latchkey/session"
)

// Password signs in with a login and password.
func (f *Flow) Password(ctx context.Context, d Door, login, password string) (Outcome, error) {
	m, err := f.Accounts.Authenticate(ctx, login, password)
	if err != nil {
		return Outcome{}, err
	}
	if m.SignupOnly {
		mark := session.Signup{Address: m.Login, ID: m.User.Signup.ID, Proved: true, Remember: d.Remember, Destination: d.Destination}
		return Outcome{Unverified: &mark}, f.Accounts.Remind(ctx, m.Login)
	}
	return f.enter(ctx, byPassword(m.User, d))
}

// Verify verifies a sign-up and signs its owner in.
func (f *Flow) Verify(ctx context.Context, d Door, c accounts.Claim) (Outcome, error) {
	user, err := f.Accounts.Verify(ctx, c)
	if err != nil {
		return Outcome{}, err
	}
	return f.enter(ctx, byPassword(user, d))
}

// Reset sets a new password and signs in. With a second factor, both wait for it.
func (f *Flow) Reset(ctx context.Context, d Door, secret, password string) (Outcome, error) {
	user, reset, err := f.Accounts.PrepareReset(ctx, secret, password)
	if err != nil {
		return Outcome{}, err
	}
	e := byPassword(user, d)
	e.reset = reset
	return f.enter(ctx, e)
}
