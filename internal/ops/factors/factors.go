// Package factors holds the rules for adding and removing second factors and
// recovery codes.
package factors

import (
	"context"
	"slices"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/codes"
	"latchkey/internal/kit/edit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/limits"
	"latchkey/internal/ops/notify"
	"latchkey/internal/ops/ways"
	"latchkey/mfa"
	"latchkey/session"
)

var errNoFactor = fault.NotFound("factor_not_found")

// Manager is the operations on a user's factors.
type Manager struct {
	Store    *db.Store
	Methods  mfa.Registry
	Recovery mfa.Recovery
	Codes    *codes.Manager
	Sessions *session.Manager
	Limits   *limits.Limiter
	Notify   *notify.Notifier
	Audit    *audit.Log
	Ways     ways.Checker
	Now      func() time.Time
}

// Summary is a user's second factors as they are now.
type Summary struct {
	// Factors has the default first.
	Factors  []db.Factor
	Recovery mfa.RecoveryStatus
}

// Of returns the user's confirmed factors and what is left of their recovery codes.
func (m *Manager) Of(ctx context.Context, userID string) (Summary, error) {
	factors, err := m.Store.Factors(ctx, userID)
	if err != nil {
		return Summary{}, err
	}
	status, err := m.Recovery.Status(ctx, m.Store.Queries, userID)
	// An imported factor comes with no codes at all.
	status.Low = status.Low || len(factors) > 0 && status.Left == 0
	return Summary{Factors: factors, Recovery: status}, err
}

// withFactors runs fn on the user's confirmed factors, which nothing else can change meanwhile.
func (m *Manager) withFactors(ctx context.Context, who db.Principal, need session.Requirement, fn func(q *db.Queries, who db.Principal, factors []db.Factor) error) error {
	return m.Sessions.Tx(ctx, who, need, func(q *db.Queries, who db.Principal) error {
		factors, err := q.Factors(ctx, who.User.ID)
		if err != nil {
			return err
		}
		return fn(q, who, factors)
	})
}

// withFactor is withFactors for one of the user's factors.
func (m *Manager) withFactor(ctx context.Context, who db.Principal, need session.Requirement, id string, fn func(q *db.Queries, who db.Principal, f db.Factor, all []db.Factor) error) error {
	return m.withFactors(ctx, who, need, func(q *db.Queries, who db.Principal, factors []db.Factor) error {
		i := slices.IndexFunc(factors, func(f db.Factor) bool { return f.ID == id })
		if i < 0 {
			return errNoFactor
		}
		return fn(q, who, factors[i], factors)
	})
}

// Change is an edit of a factor.
type Change struct {
	// Label is nil to leave the name as it is.
	Label   *edit.Field
	Default bool
}

// Update renames a factor or makes it the default.
func (m *Manager) Update(ctx context.Context, who db.Principal, id string, c Change) error {
	return m.withFactor(ctx, who, session.SignedIn, id, func(q *db.Queries, who db.Principal, f db.Factor, _ []db.Factor) error {
		if c.Label != nil {
			label, err := c.Label.Merge("label", f.Label)
			if err == nil {
				label, err = address.Name("label", label)
			}
			if err != nil {
				return err
			}
			if err := q.RenameFactor(ctx, who.User.ID, id, label); err != nil {
				return err
			}
		}
		if c.Default {
			if err := q.SetDefaultFactor(ctx, who.User.ID, id); err != nil {
				return err
			}
		}
		return m.Audit.Record(ctx, q, audit.FactorUpdated, who.User.ID, f.Method)
	})
}

// Remove deletes a factor, and with the last one the recovery codes.
func (m *Manager) Remove(ctx context.Context, who db.Principal, id string) error {
	return m.withFactor(ctx, who, session.SteppedUp, id, func(q *db.Queries, who db.Principal, f db.Factor, all []db.Factor) error {
		last := len(all) == 1
		if last && m.Sessions.Policy(who.Account) != db.EnforceOff {
			return fault.Conflict("", "last_factor_required")
		}
		if err := m.Ways.KeepOne(ctx, q, who.User, func() error { return q.DeleteFactor(ctx, who.User.ID, id) }); err != nil {
			return err
		}
		if err := revokeProofs(ctx, q, who, id); err != nil {
			return err
		}
		if last {
			if err := q.RevokeAllFactorProofs(ctx, who.User.ID); err != nil {
				return err
			}
			if err := q.ReplaceRecoveryCodes(ctx, who.User.ID, nil); err != nil {
				return err
			}
		}
		return m.auditAndAlert(ctx, q, who.User, audit.FactorRemoved, f.Method, notify.AlertFactorRemoved)
	})
}

// revokeProofs ends what a factor gave to other browsers, as whoever has a lost device or an old mailbox may have used it.
// An empty factorID stands for the recovery codes.
func revokeProofs(ctx context.Context, q *db.Queries, who db.Principal, factorID string) error {
	if err := q.DistrustBrowsers(ctx, who.User.ID); err != nil {
		return err
	}
	return q.RevokeFactorProofs(ctx, who.User.ID, factorID, who.Session.ID)
}

// Move sends a factor's codes to the account's own address or number from now on.
func (m *Manager) Move(ctx context.Context, who db.Principal, id string) error {
	return m.withFactor(ctx, who, session.SteppedUp, id, func(q *db.Queries, who db.Principal, f db.Factor, all []db.Factor) error {
		s, err := m.strategy(who.User, f.Method)
		if err != nil {
			return err
		}
		owner := who.User
		owner.Email = owner.VerifiedEmail()
		moved, err := s.Prepare(owner, f, "")
		if err != nil || moved.Destination == f.Destination {
			return err
		}
		if err := checkDestination(who, all, moved); err != nil {
			return err
		}
		if err := m.Ways.KeepOne(ctx, q, who.User, func() error { return q.MoveFactor(ctx, who.User.ID, id, moved.Destination) }); err != nil {
			return err
		}
		if err := m.Codes.DeleteAll(ctx, q, codes.OfFactor, id, ""); err != nil {
			return err
		}
		if err := revokeProofs(ctx, q, who, id); err != nil {
			return err
		}
		return m.auditAndAlert(ctx, q, who.User, audit.FactorUpdated, f.Method, notify.AlertFactorMoved)
	})
}

// Regenerate ends the user's recovery codes and returns new ones. If replaces is
// given it must name the current batch, so that a reload does not end the codes
// that were just written down.
func (m *Manager) Regenerate(ctx context.Context, who db.Principal, replaces string) ([]string, error) {
	user := who.User
	batch, err := m.Recovery.NewBatch(ctx, user.ID)
	if err != nil {
		return nil, err
	}
	return batch.Codes, m.withFactors(ctx, who, session.SteppedUp, func(q *db.Queries, who db.Principal, factors []db.Factor) error {
		current, err := m.Recovery.Status(ctx, q, user.ID)
		switch {
		case err != nil:
			return err
		case len(factors) == 0:
			return fault.Conflict("", "recovery_needs_factor")
		case replaces != "" && replaces != current.Batch:
			return fault.Conflict("", "recovery_already_replaced")
		}
		if err := q.ReplaceRecoveryCodes(ctx, user.ID, batch.Stored); err != nil {
			return err
		}
		if err := revokeProofs(ctx, q, who, ""); err != nil {
			return err
		}
		return m.auditAndAlert(ctx, q, user, audit.RecoveryRegenerated, "", notify.AlertRecoveryRegenerated)
	})
}

func (m *Manager) auditAndAlert(ctx context.Context, q *db.Queries, user db.User, event audit.Event, detail string, alert notify.Alert) error {
	if err := m.Audit.Record(ctx, q, event, user.ID, detail); err != nil {
		return err
	}
	return m.Notify.Alert(ctx, q, user, alert)
}
