package factors

import (
	"context"
	"errors"
	"fmt"
	"time"

	"latchkey/db"
	"latchkey/internal/audit"
	"latchkey/internal/fault"
	"latchkey/internal/limits"
	"latchkey/internal/token"
	"latchkey/mfa"
	"latchkey/session"
	"latchkey/views"
)

// EnrolmentLife is how long an unconfirmed factor is kept.
const EnrolmentLife = time.Hour

const maxFactors = 20

// ErrNoEnrolment means that this session has no such set-up under way.
var ErrNoEnrolment = fault.Gone("That set-up is finished or has expired. Start again if you still need it.")

// Enrolment is a factor that waits for its first right answer.
type Enrolment struct {
	Factor db.Factor
	Prompt mfa.Prompt
}

// Confirmed is a finished enrolment.
type Confirmed struct {
	// Ticket is the session, which has now passed a factor.
	Ticket session.Ticket
	// RecoveryCodes is set for an account that had none.
	RecoveryCodes []string
}

func (m *Manager) strategy(user db.User, method string) (mfa.Strategy, error) {
	s, err := m.Methods.Get(method)
	if err != nil || !s.Enabled(user) {
		return nil, fault.NotFound("That kind of factor is not available here. Choose another.")
	}
	return s, nil
}

// Enrol begins adding a factor, in place of any unfinished one of the method.
func (m *Manager) Enrol(ctx context.Context, v db.Visit, method string) error {
	s, err := m.strategy(v.User, method)
	if err != nil {
		return err
	}
	f, err := s.Prepare(v.User, db.Factor{ID: token.ID(), UserID: v.User.ID, Method: method, EnrolledBy: v.Session.ID, CreatedAt: m.Now()})
	if err != nil {
		return err
	}
	return m.locked(ctx, v, func(q *db.Queries, factors []db.Factor) error {
		if len(factors) >= maxFactors {
			return fault.Conflict("", fmt.Sprintf("An account can have %d factors. Remove one first.", maxFactors))
		}
		if err := q.DropEnrolments(ctx, v.User.ID, method); err != nil {
			return err
		}
		if err := q.AddFactor(ctx, f); err != nil {
			return err
		}
		if err := s.Send(ctx, q, mfa.Request{User: v.User, Factor: f}); err != nil {
			return err
		}
		return m.Audit.Record(ctx, q, audit.EnrolmentBegun, v.User.ID, method)
	})
}

// underWay finds the session's enrolment. A factorID, if given, must be its.
func (m *Manager) underWay(ctx context.Context, v db.Visit, method, factorID string) (mfa.Strategy, mfa.Request, error) {
	s, err := m.strategy(v.User, method)
	if err != nil {
		return nil, mfa.Request{}, err
	}
	f, err := m.Store.Enrolment(ctx, v.Session, method, m.Now().Add(-EnrolmentLife))
	if errors.Is(err, db.ErrNotFound) || err == nil && factorID != "" && factorID != f.ID {
		err = ErrNoEnrolment
	}
	return s, mfa.Request{User: v.User, Factor: f}, err
}

// Enrolment returns what the set-up page shows. It is the same each time.
func (m *Manager) Enrolment(ctx context.Context, v db.Visit, method string) (Enrolment, error) {
	s, r, err := m.underWay(ctx, v, method, "")
	if err != nil {
		return Enrolment{}, err
	}
	prompt, err := s.Challenge(ctx, r)
	return Enrolment{Factor: r.Factor, Prompt: prompt}, err
}

// Confirm finishes an enrolment with its first right answer.
func (m *Manager) Confirm(ctx context.Context, v db.Visit, method, factorID, typed string) (Confirmed, error) {
	s, r, err := m.underWay(ctx, v, method, factorID)
	if err != nil {
		return Confirmed{}, err
	}
	proof, err := m.verify(ctx, s, r, typed)
	if err != nil {
		return Confirmed{}, err
	}
	var batch mfa.Batch
	if !v.HasFactor {
		if batch, err = m.Recovery.NewBatch(ctx, v.User.ID); err != nil {
			return Confirmed{}, err
		}
	}
	var done Confirmed
	err = m.locked(ctx, v, func(q *db.Queries, factors []db.Factor) error {
		// Step-up was judged on v. A password must not add to a factor that has appeared since.
		if v.HasFactor != (len(factors) > 0) {
			return ErrNoEnrolment
		}
		done, err = m.activate(ctx, q, v, r.Factor, proof, batch)
		return err
	})
	return done, err
}

func (m *Manager) verify(ctx context.Context, s mfa.Strategy, r mfa.Request, typed string) (mfa.Proof, error) {
	answer, err := s.Parse(typed)
	if err != nil {
		return mfa.Proof{}, err
	}
	err = m.Store.Tx(ctx, func(q *db.Queries) error {
		_, err := m.Limits.Guess(ctx, q, limits.Enrolment, r.User.ID)
		return err
	})
	if err != nil {
		return mfa.Proof{}, err
	}
	proof, err := s.Verify(ctx, r, answer)
	if fault.Is(err, fault.KindUnproved) {
		if err := m.Audit.Record(ctx, m.Store.Queries, audit.FactorFailed, r.User.ID, s.Name()); err != nil {
			return mfa.Proof{}, err
		}
	}
	return proof, err
}

func (m *Manager) activate(ctx context.Context, q *db.Queries, v db.Visit, f db.Factor, proof mfa.Proof, batch mfa.Batch) (Confirmed, error) {
	err := q.ConfirmFactor(ctx, f.ID, m.Now())
	if errors.Is(err, db.ErrNotFound) {
		err = ErrNoEnrolment
	}
	if err != nil {
		return Confirmed{}, err
	}
	if err := proof.Spend(ctx, q); err != nil {
		return Confirmed{}, err
	}
	if err := m.Limits.Proved(ctx, q, limits.Enrolment, v.User.ID); err != nil {
		return Confirmed{}, err
	}
	if batch.Codes != nil {
		if err := q.ReplaceRecoveryCodes(ctx, v.User.ID, batch.Stored); err != nil {
			return Confirmed{}, err
		}
	}
	ticket, err := m.Sessions.Strengthen(ctx, q, v.Session, session.Evidence{AMR: []string{proof.AMR}, Factor: true})
	if err != nil {
		return Confirmed{}, err
	}
	return Confirmed{ticket, batch.Codes}, m.announce(ctx, q, v.User, audit.Enrolled, f.Method, views.AlertFactorAdded)
}
