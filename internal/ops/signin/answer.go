package signin

import (
	"cmp"
	"context"
	"errors"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/notify"
	"latchkey/mfa"
	"latchkey/session"
)

// answer is a parsed reply to a challenge, by a factor or a recovery code.
type answer struct {
	method string
	// unguessable means that a right answer is accepted during a wait. See mfa.Unguessable.
	unguessable bool
	verify      func() (mfa.Proof, error)
	// record notes the success, in the transaction that acts on it.
	record func(q *db.Queries, proof mfa.Proof) error
}

// Answer passes a challenge with one of its factors.
func (f *Flow) Answer(ctx context.Context, in Input, c Challenge, factorID, typed string) (Result, error) {
	s, r, err := f.pick(c, factorID)
	if err != nil {
		return Result{}, err
	}
	parsed, err := s.Parse(typed)
	if err != nil {
		return Result{}, err
	}
	_, unguessable := s.(mfa.Unguessable)
	return f.checkAnswer(ctx, in, c, answer{
		method: s.Name(), unguessable: unguessable,
		verify: func() (mfa.Proof, error) { return s.Verify(ctx, r, parsed) },
		record: func(q *db.Queries, proof mfa.Proof) error { return f.recordFactor(ctx, q, c.User.ID, s.Name(), proof) },
	})
}

// recordFactor fails if the factor was removed while it was being checked.
func (f *Flow) recordFactor(ctx context.Context, q *db.Queries, userID, method string, proof mfa.Proof) error {
	err := q.TouchFactor(ctx, proof.FactorID, f.Now())
	if errors.Is(err, db.ErrNotFound) {
		return errNoSuchFactor
	}
	if err != nil {
		return err
	}
	return f.Audit.Record(ctx, q, audit.FactorVerified, userID, method)
}

// Recover passes a challenge with a recovery code.
func (f *Flow) Recover(ctx context.Context, in Input, c Challenge, typed string) (Result, error) {
	code, err := f.Recovery.Parse(typed)
	if err != nil {
		return Result{}, err
	}
	return f.checkAnswer(ctx, in, c, answer{
		// Ten codes of 50 bits, each guess costing a password hash.
		method: "recovery", unguessable: true,
		verify: func() (mfa.Proof, error) { return f.Recovery.Verify(ctx, c.User.ID, code) },
		record: func(q *db.Queries, _ mfa.Proof) error {
			if err := f.Notify.Alert(ctx, q, c.User, notify.AlertRecoveryUsed); err != nil {
				return err
			}
			return f.Audit.Record(ctx, q, audit.RecoveryUsed, c.User.ID, "")
		},
	})
}

// checkAnswer commits the try against attempt and account before it looks at the answer.
func (f *Flow) checkAnswer(ctx context.Context, in Input, c Challenge, a answer) (out Result, err error) {
	var last, alert bool
	var wait error
	_, flow := c.purpose()
	err = f.Store.Tx(ctx, func(q *db.Queries) error {
		if last, err = session.CountTry(ctx, q, c.Attempt); err != nil {
			return err
		}
		alert, err = f.Limits.CountGuess(ctx, q, flow, c.User.ID)
		if wait = nil; a.unguessable && fault.Is(err, fault.KindLimited) {
			wait, err = err, nil
		}
		return err
	})
	if err != nil {
		return out, err
	}
	proof, err := a.verify()
	if err == nil {
		err = f.Store.Tx(ctx, func(q *db.Queries) error {
			out, err = f.pass(ctx, q, in, c, a, proof)
			return cmp.Or(err, out.refusal)
		})
	}
	if fault.Is(err, fault.KindUnproved) {
		return Result{}, f.fail(context.WithoutCancel(ctx), c, a, cmp.Or(wait, err), last, alert)
	}
	return out, err
}

func (f *Flow) pass(ctx context.Context, q *db.Queries, in Input, c Challenge, a answer, answered mfa.Proof) (Result, error) {
	if _, err := q.LockUser(ctx, c.User.ID); db.Optional(err) != nil {
		return Result{}, err
	}
	if err := session.UseAttempt(ctx, q, c.Attempt); err != nil {
		return Result{}, err
	}
	if err := answered.Spend(ctx, q); err != nil {
		return Result{}, err
	}
	_, flow := c.purpose()
	if err := f.Limits.ClearGuesses(ctx, q, flow, c.User.ID); err != nil {
		return Result{}, err
	}
	if err := a.record(q, answered); err != nil {
		return Result{}, err
	}
	evidence := session.Evidence{AMR: []string{answered.AMR}, Factor: true, FactorID: answered.FactorID}
	if c.Session != nil {
		return f.stepUp(ctx, q, *c.Session, evidence)
	}
	in.Remember, evidence.AMR = c.Remember, []string{c.Attempt.FirstProof.AMR, answered.AMR}
	out, err := f.finish(ctx, q, in, proof{userID: c.User.ID, generation: c.Attempt.Generation, evidence: evidence, reset: c.Attempt.Reset})
	if err != nil || !in.Trust || f.Sessions.TrustLife == 0 {
		return out, err
	}
	if out.Trust, err = f.Sessions.Trust(ctx, q, c.User.ID); err != nil {
		return Result{}, err
	}
	return out, f.Audit.Record(ctx, q, audit.BrowserTrusted, c.User.ID, "")
}

// fail records a wrong answer. The last one ends the attempt, and with a step-up
// the session too, as whoever holds it may not be the owner.
func (f *Flow) fail(ctx context.Context, c Challenge, a answer, refusal error, last, alert bool) error {
	err := f.Store.Tx(ctx, func(q *db.Queries) error {
		if alert {
			if err := f.Notify.Alert(ctx, q, c.User, notify.AlertManyFailures); err != nil {
				return err
			}
		}
		if last && c.Session != nil {
			if err := db.Optional(q.RevokeSession(ctx, c.User.ID, c.Session.ID)); err != nil {
				return err
			}
		}
		return f.Audit.Record(ctx, q, audit.FactorFailed, c.User.ID, a.method)
	})
	switch {
	case err != nil:
		return err
	case last:
		return session.TooManyTries
	}
	return refusal
}
