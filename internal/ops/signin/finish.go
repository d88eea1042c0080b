package signin

import (
	"cmp"
	"context"
	"strings"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/client"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/notify"
	"latchkey/internal/ops/ways"
	"latchkey/session"
)

var (
	errDisabled        = fault.Forbidden("account_disabled")
	errBlocked         = fault.Forbidden("enrolment_link_required")
	errResetButBlocked = fault.Forbidden("password_changed_but_blocked")
	errAccountChanged  = fault.Conflict("", "account_changed")
)

// The amr names of ways in that RFC 8176 has none for. Its "otp" and "sms" would tell an
// app that a second factor was passed.
const (
	amrLink = "link"
	amrCode = "code"
)

// proof is what a sign-in has established so far.
type proof struct {
	userID string
	// generation is the account's at the time of the first proof.
	generation int64
	// evidence.AMR[0] is the first proof.
	evidence session.Evidence
	// via is the mailbox or phone that received the first proof, if one did.
	via string
	// reset is a new password, to be set once the second factor is passed.
	reset db.Reset
	// signup means that the account has just been made, and choseNoPassword that it was made with none.
	signup, choseNoPassword bool
	// spend, if set, uses the first proof up while the account is locked.
	spend func(q *db.Queries) error
}

// firstProof says that a way in has identified the user. amr is its name in that claim.
func firstProof(user db.User, amr string) proof {
	return proof{userID: user.ID, generation: user.Generation, evidence: session.Evidence{AMR: []string{amr}}}
}

func (p proof) resets() bool { return p.reset != db.Reset{} }

// dropsPassword reports whether this is a reset that leaves the account with no password.
func (p proof) dropsPassword() bool { return p.resets() && p.reset.PasswordHash == "" }

// signIn is what every way in calls with its proof.
func (f *Flow) signIn(ctx context.Context, in Input, p proof) (out Result, err error) {
	if err := f.checkEntry(ctx, p); err != nil {
		return Result{}, err
	}
	err = f.Store.Tx(ctx, func(q *db.Queries) error {
		out, err = f.finish(ctx, q, in, p)
		return err
	})
	return out, cmp.Or(err, out.refusal)
}

// finish ends every sign-in, with a session, a challenge or a refusal. It decides on the
// account as it is under lock, not as it was when the first proof was checked.
func (f *Flow) finish(ctx context.Context, q *db.Queries, in Input, p proof) (Result, error) {
	if err := f.checkStillOn(ctx, q, p); err != nil {
		return Result{}, err
	}
	account, err := lockAccount(ctx, q, p)
	if err != nil {
		return Result{}, err
	}
	if account.HasFactor && !p.evidence.Factor {
		if p.evidence.Trusted, err = f.Sessions.Trusts(ctx, q, p.userID, in.Trusted); err != nil {
			return Result{}, err
		}
		if !p.evidence.Trusted || p.resets() {
			return f.startChallenge(ctx, q, in, p, account.User)
		}
	}
	if p.dropsPassword() && f.Sessions.Blocks(account) && !p.evidence.MayEnrol {
		// The account keeps its password, as it could not add the passkey.
		return f.refuseBlocked(ctx, q, proof{userID: p.userID})
	}
	if err := f.activate(ctx, q, account, p); err != nil {
		return Result{}, err
	}
	switch {
	case !f.Sessions.Blocks(account):
		// The link must not let this session enrol if the account is blocked later.
		p.evidence.MayEnrol = false
	case !p.evidence.MayEnrol:
		if p.evidence.MayEnrol, p.evidence.MayEnrolBy, err = f.Accounts.CheckEnrolmentLink(ctx, q, in.EnrolmentToken, p.userID); err != nil {
			return Result{}, err
		}
		if !p.evidence.MayEnrol {
			return f.refuseBlocked(ctx, q, p)
		}
	}
	issued, err := f.Sessions.Start(ctx, q, p.userID, p.evidence, in.Remember, in.Previous)
	if err != nil {
		return Result{}, err
	}
	out := Result{Issued: &issued, PasswordReset: p.reset.PasswordHash != "", ChoseNoPassword: p.choseNoPassword || p.dropsPassword()}
	return out, f.recordSignIn(ctx, q, account.User, p)
}

// checkStillOn refuses a way in that was turned off while the second factor was asked for.
func (f *Flow) checkStillOn(ctx context.Context, q *db.Queries, p proof) error {
	switch cfg, first := f.Accounts.Config, p.evidence.AMR[0]; {
	case !cfg.PasswordSignIn && (first == session.Password || p.reset.PasswordHash != ""):
		return ways.ErrPasswordsOff
	case !cfg.EmailSignIn && first == session.EmailCode:
		return accounts.ErrEmailSignInOff
	case first == amrFederated:
		if linked, err := q.HasIdentity(ctx, p.userID); !linked {
			return cmp.Or[error](err, errAccountChanged)
		}
	}
	return nil
}

// lockAccount returns the account if the proof still holds for it, and spends the proof.
func lockAccount(ctx context.Context, q *db.Queries, p proof) (db.Account, error) {
	user, err := q.LockUser(ctx, p.userID)
	switch {
	case db.Optional(err) != nil:
		return db.Account{}, err
	case user.Disabled:
		return db.Account{}, errDisabled
	case err != nil, user.Generation != p.generation, !user.Registered() && !p.resets():
		return db.Account{}, errAccountChanged
	}
	if p.spend != nil {
		if err := p.spend(q); err != nil {
			return db.Account{}, err
		}
	}
	return q.Account(ctx, user.ID)
}

// activate completes a reset, and makes an invited account active.
func (f *Flow) activate(ctx context.Context, q *db.Queries, account db.Account, p proof) error {
	if p.resets() {
		if err := f.Accounts.CompleteReset(ctx, q, account, p.reset); err != nil {
			return err
		}
	}
	if account.User.State != db.Invited {
		return nil
	}
	return q.ActivateUser(ctx, p.userID)
}

func (f *Flow) refuseBlocked(ctx context.Context, q *db.Queries, p proof) (Result, error) {
	out := Result{refusal: errBlocked}
	if p.resets() {
		out.refusal = errResetButBlocked
	}
	return out, f.Audit.Record(ctx, q, audit.Refused, p.userID, "no second factor")
}

func (f *Flow) recordSignIn(ctx context.Context, q *db.Queries, user db.User, p proof) error {
	from := client.From(ctx)
	isNew, err := q.RecordBrowser(ctx, user.ID, from.Browser, f.Now())
	if err != nil {
		return err
	}
	if isNew {
		// It may be borrowed, or an intruder's, so mail does not follow its language.
		from.Language = ""
		if err := f.Notify.Alert(ctx, q, user, notify.AlertNewBrowser); err != nil {
			return err
		}
	}
	if err := q.RecordSignIn(ctx, user.ID, f.Now(), p.evidence.AMR[0] == session.Password && !p.signup, from.Language); err != nil {
		return err
	}
	return f.Audit.Record(ctx, q, audit.SignedIn, user.ID, strings.Join(p.evidence.AMR, " "))
}
