// Package factors holds the rules for adding and removing second factors and
// recovery codes. Callers have checked step-up.
package factors

import (
	"context"
	"slices"
	"time"

	"latchkey/db"
	"latchkey/internal/audit"
	"latchkey/internal/fault"
	"latchkey/internal/limits"
	"latchkey/internal/notify"
	"latchkey/mfa"
	"latchkey/session"
	"latchkey/views"
)

var errNoFactor = fault.NotFound("That factor is not on your account. It may have been removed already.")

// Manager is the operations on a user's factors.
type Manager struct {
	Store    *db.Store
	Methods  mfa.Registry
	Recovery mfa.Recovery
	Sessions *session.Manager
	Limits   *limits.Limiter
	Notify   *notify.Notifier
	Audit    *audit.Log
	Now      func() time.Time
}

// Summary is a user's second factors as they stand.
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
	return Summary{Factors: factors, Recovery: status}, err
}

// locked runs fn on the user's confirmed factors, which nothing else can change meanwhile.
func (m *Manager) locked(ctx context.Context, v db.Visit, fn func(q *db.Queries, factors []db.Factor) error) error {
	return m.Store.Tx(ctx, func(q *db.Queries) error {
		if _, err := session.Hold(ctx, q, v); err != nil {
			return err
		}
		factors, err := q.Factors(ctx, v.User.ID)
		if err != nil {
			return err
		}
		return fn(q, factors)
	})
}

// Remove deletes a factor, and with the last one the recovery codes.
func (m *Manager) Remove(ctx context.Context, v db.Visit, id string) error {
	user := v.User
	return m.locked(ctx, v, func(q *db.Queries, factors []db.Factor) error {
		i := slices.IndexFunc(factors, func(f db.Factor) bool { return f.ID == id })
		if i < 0 {
			return errNoFactor
		}
		if err := q.DeleteFactor(ctx, user.ID, id); err != nil {
			return err
		}
		if len(factors) == 1 {
			if err := q.ReplaceRecoveryCodes(ctx, user.ID, nil); err != nil {
				return err
			}
		}
		return m.announce(ctx, q, user, audit.FactorRemoved, factors[i].Method, views.AlertFactorRemoved)
	})
}

// Regenerate ends the user's recovery codes and returns new ones. If replaces is
// given it must name the current batch, so that a reload does not end the codes
// that were just written down.
func (m *Manager) Regenerate(ctx context.Context, v db.Visit, replaces string) ([]string, error) {
	user := v.User
	batch, err := m.Recovery.NewBatch(ctx, user.ID)
	if err != nil {
		return nil, err
	}
	return batch.Codes, m.locked(ctx, v, func(q *db.Queries, factors []db.Factor) error {
		current, err := m.Recovery.Status(ctx, q, user.ID)
		switch {
		case err != nil:
			return err
		case len(factors) == 0:
			return fault.Conflict("", "Recovery codes stand in for a second factor. Add one first.")
		case replaces != "" && replaces != current.Batch:
			return fault.Conflict("", "New recovery codes were made already, and cannot be shown again. If you did not save them, make another set.")
		}
		if err := q.ReplaceRecoveryCodes(ctx, user.ID, batch.Stored); err != nil {
			return err
		}
		return m.announce(ctx, q, user, audit.RecoveryRegenerated, "", views.AlertRecoveryRegenerated)
	})
}

func (m *Manager) announce(ctx context.Context, q *db.Queries, user db.User, event audit.Event, detail string, alert views.Alert) error {
	if err := m.Audit.Record(ctx, q, event, user.ID, detail); err != nil {
		return err
	}
	return m.Notify.Alert(ctx, q, user, alert)
}
