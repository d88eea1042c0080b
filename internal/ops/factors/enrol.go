package factors

import (
	"context"
	"errors"
	"slices"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/codes"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/limits"
	"latchkey/internal/kit/message"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/ways"
	"latchkey/mfa"
	"latchkey/session"
)

// EnrolmentLife is how long an unconfirmed factor is kept.
const EnrolmentLife = time.Hour

const maxFactors = 20

// ErrNoEnrolment means that this session has no such set-up under way.
var ErrNoEnrolment = fault.Gone("enrolment_expired")

var errSignInMailbox = fault.Conflict("", "factor_is_sign_in_mailbox")

// Enrolment is a factor that waits for its first right answer.
type Enrolment struct {
	Factor db.Factor
	Prompt mfa.Prompt
}

func (m *Manager) strategy(user db.User, method string) (mfa.Strategy, error) {
	s, err := m.Methods.Get(method)
	if err != nil || !s.Enabled(user) {
		return nil, fault.NotFound("method_unavailable")
	}
	return s, nil
}

// Enrol begins adding a factor, in place of any unfinished one of the method.
func (m *Manager) Enrol(ctx context.Context, who db.Principal, method, destination string) error {
	s, err := m.strategy(who.User, method)
	if err != nil {
		return err
	}
	f := db.Factor{ID: token.OrderedID(), UserID: who.User.ID, Method: method, EnrolledBy: who.Session.ID, CreatedAt: m.Now()}
	if f, err = s.Prepare(who.User, f, destination); err != nil {
		return err
	}
	return m.withFactors(ctx, who, session.EnrollingSteppedUp, func(q *db.Queries, _ db.Principal, factors []db.Factor) error {
		if err := checkRoom(who, factors, f); err != nil {
			return err
		}
		waysIn, err := m.Ways.Of(ctx, q, who.User)
		if err != nil {
			return err
		}
		if len(factors) == 0 && waysIn == (ways.Set{EmailCode: true}) && address.SameInbox(f.Destination, who.User.Email) {
			return errSignInMailbox
		}
		begun, err := q.Enrolment(ctx, who.Session, method, m.Now().Add(-EnrolmentLife))
		if db.Optional(err) != nil {
			return err
		}
		if f.Destination != "" && f.Destination == begun.Destination {
			return resume(ctx, q, s, enrolling(who, begun))
		}
		return m.begin(ctx, q, s, enrolling(who, f))
	})
}

func enrolling(who db.Principal, f db.Factor) mfa.Request {
	return mfa.Request{User: who.User, Factor: f, Purpose: codes.Enrol}
}

func checkRoom(who db.Principal, factors []db.Factor, f db.Factor) error {
	if len(factors) >= maxFactors {
		return fault.Conflict("", "too_many_factors", message.Count(maxFactors))
	}
	return checkDestination(who, factors, f)
}

func checkDestination(who db.Principal, factors []db.Factor, f db.Factor) error {
	if f.Destination != "" && slices.ContainsFunc(factors, func(own db.Factor) bool { return own.Destination == f.Destination }) {
		return fault.Conflict("", "factor_destination_in_use")
	}
	return checkMailbox(who, f)
}

func checkMailbox(who db.Principal, f db.Factor) error {
	if mailbox := ways.CodeMailbox(who); mailbox != "" && address.SameInbox(mailbox, f.Destination) {
		return errSignInMailbox
	}
	return nil
}

func (m *Manager) begin(ctx context.Context, q *db.Queries, s mfa.Strategy, r mfa.Request) error {
	if err := q.DeleteEnrolments(ctx, r.User.ID, s.Name()); err != nil {
		return err
	}
	if err := q.AddFactor(ctx, r.Factor); err != nil {
		return err
	}
	if err := s.Send(ctx, q, r); err != nil {
		return err
	}
	return m.Audit.Record(ctx, q, audit.EnrolmentBegun, r.User.ID, s.Name())
}

// resume takes the same destination again. Within the cooldown that is a double
// click, and the code just sent will do.
func resume(ctx context.Context, q *db.Queries, s mfa.Strategy, r mfa.Request) error {
	if err := s.Send(ctx, q, r); !limits.IsCooldown(err) {
		return err
	}
	return nil
}

// Resend sends an enrolment's code again.
func (m *Manager) Resend(ctx context.Context, who db.Principal, method string) error {
	s, r, err := m.underWay(ctx, who, method, "")
	if err != nil {
		return err
	}
	return m.Sessions.Tx(ctx, who, session.EnrollingSteppedUp, func(q *db.Queries, _ db.Principal) error { return s.Send(ctx, q, r) })
}

// underWay finds the session's enrolment. A factorID, if given, must be its.
func (m *Manager) underWay(ctx context.Context, who db.Principal, method, factorID string) (mfa.Strategy, mfa.Request, error) {
	s, err := m.strategy(who.User, method)
	if err != nil {
		return nil, mfa.Request{}, err
	}
	f, err := m.Store.Enrolment(ctx, who.Session, method, m.Now().Add(-EnrolmentLife))
	if errors.Is(err, db.ErrNotFound) || err == nil && factorID != "" && factorID != f.ID {
		err = ErrNoEnrolment
	}
	if err != nil {
		return nil, mfa.Request{}, err
	}
	r := enrolling(who, f)
	waysIn, err := m.Ways.Of(ctx, m.Store.Queries, who.User)
	r.OnlyWayIn = !waysIn.BesidesPasskeys()
	return s, r, err
}

// Enrolment returns what the set-up page shows. It is the same each time.
func (m *Manager) Enrolment(ctx context.Context, who db.Principal, method string) (Enrolment, error) {
	s, r, err := m.underWay(ctx, who, method, "")
	if err != nil {
		return Enrolment{}, err
	}
	prompt, err := s.Challenge(ctx, r)
	return Enrolment{Factor: r.Factor, Prompt: prompt}, err
}
