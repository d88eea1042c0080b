package factors

import (
	"context"
	"errors"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/codes"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/limits"
	"latchkey/internal/ops/notify"
	"latchkey/mfa"
	"latchkey/session"
)

// Confirmed is a finished enrolment.
type Confirmed struct {
	// Issued is the session, which has now passed a factor.
	Issued session.Issued
	// RecoveryCodes is set for an account that had none.
	RecoveryCodes []string
}

// Confirm finishes an enrolment with its first right answer.
func (m *Manager) Confirm(ctx context.Context, who db.Principal, method, factorID, typed string) (Confirmed, error) {
	s, r, err := m.underWay(ctx, who, method, factorID)
	if err != nil {
		return Confirmed{}, err
	}
	proof, err := m.verify(ctx, s, r, typed)
	if err != nil {
		return Confirmed{}, err
	}
	var batch mfa.Batch
	if !who.HasFactor {
		if batch, err = m.Recovery.NewBatch(ctx, who.User.ID); err != nil {
			return Confirmed{}, err
		}
	}
	var done Confirmed
	err = m.Sessions.Tx(ctx, who, session.EnrollingSteppedUp, func(q *db.Queries, locked db.Principal) error {
		// Whether to make recovery codes was decided before the lock.
		if who.HasFactor != locked.HasFactor {
			return ErrNoEnrolment
		}
		done, err = m.activate(ctx, q, locked, r.Factor, proof, batch)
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
		_, err := m.Limits.CountGuess(ctx, q, limits.Enrolment, r.User.ID)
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

func (m *Manager) activate(ctx context.Context, q *db.Queries, who db.Principal, f db.Factor, proof mfa.Proof, batch mfa.Batch) (Confirmed, error) {
	if err := checkMailbox(who, f); err != nil {
		return Confirmed{}, err
	}
	err := m.Ways.KeepOne(ctx, q, who.User, func() error {
		if err := q.ConfirmFactor(ctx, f, m.Now()); errors.Is(err, db.ErrNotFound) {
			return ErrNoEnrolment
		} else if err != nil {
			return err
		}
		return proof.Spend(ctx, q)
	})
	if err != nil {
		return Confirmed{}, err
	}
	if err := m.Limits.ClearGuesses(ctx, q, limits.Enrolment, who.User.ID); err != nil {
		return Confirmed{}, err
	}
	if err := m.Codes.End(ctx, q, codes.Ref{Kind: codes.OfUser, ID: who.User.ID, Purpose: codes.AdminEnrol}); err != nil {
		return Confirmed{}, err
	}
	if batch.Codes != nil {
		if err := q.ReplaceRecoveryCodes(ctx, who.User.ID, batch.Stored); err != nil {
			return Confirmed{}, err
		}
	}
	issued, err := m.Sessions.AddEvidence(ctx, q, who.Session, session.Evidence{AMR: []string{proof.AMR}, Factor: true, FactorID: f.ID})
	if err != nil {
		return Confirmed{}, err
	}
	return Confirmed{issued, batch.Codes}, m.auditAndAlert(ctx, q, who.User, audit.Enrolled, f.Method, notify.AlertFactorAdded)
}
