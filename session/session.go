// Package session keeps track of who a browser is: signed-in sessions, the
// pending state between first proof and second factor, and the cookies of both.
package session

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/client"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/token"
)

// ErrNone means that the visitor has no live session.
var ErrNone = errors.New("not signed in")

// Manager makes and finds sessions and attempts.
type Manager struct {
	Store        *db.Store
	Now          func() time.Time
	Life         config.Lifetimes
	StepUpMaxAge time.Duration
	PendingLife  time.Duration
	// BindAddress ties a pending sign-in to the network that it began on.
	BindAddress bool
	// Enforcement holds for everyone.
	Enforcement db.Enforcement
	// TrustLife is how long a browser may be trusted; zero switches that off.
	TrustLife time.Duration
	// HasLDAP is false if no directory is set up. Then none can vouch for the accounts that one owns.
	HasLDAP bool

	activity activity
}

// Evidence is what was just proved.
type Evidence struct {
	// AMR holds the methods' names in the amr claim.
	AMR []string
	// At is when they were proved, if that was not just now.
	At time.Time
	// Factor is set if a second factor is among them. FactorID is empty for a recovery code.
	Factor   bool
	FactorID string
	// Trusted is set if the browser was excused the factor.
	Trusted bool
	// MayEnrol is set if an admin's link lets the session enrol a first factor. MayEnrolBy is that admin.
	MayEnrol   bool
	MayEnrolBy string
}

// Password is the amr name of a password.
const Password = "pwd"

// Issued is a session with the token that opens it, which is stored nowhere.
type Issued struct {
	Token   string
	Session db.Session
}

// Find returns the live session that a cookie's token opens, or ErrNone.
func (m *Manager) Find(ctx context.Context, secret string) (db.Principal, error) {
	who, err := m.Peek(ctx, secret)
	if err == nil {
		err = m.touch(ctx, &who.Session)
	}
	return who, err
}

// Peek is Find that does not count as a use of the session.
func (m *Manager) Peek(ctx context.Context, secret string) (db.Principal, error) {
	if secret == "" {
		return db.Principal{}, ErrNone
	}
	return m.live(m.Store.PrincipalByToken(ctx, token.Hash(secret)))
}

// Get is Find by the session's id, for app cookies and tokens.
func (m *Manager) Get(ctx context.Context, id string) (db.Principal, error) {
	who, err := m.live(m.Store.Principal(ctx, id))
	if err == nil && !m.touchLater(&who.Session) {
		err = m.touch(ctx, &who.Session)
	}
	return who, err
}

func (m *Manager) live(who db.Principal, err error) (db.Principal, error) {
	if errors.Is(err, db.ErrNotFound) || err == nil && m.Decide(who, Confirming) == Ended {
		return db.Principal{}, ErrNone
	}
	return who, err
}

// Lock locks the principal's account until the transaction ends, and returns the principal as it is now
// if it still meets the requirement. So no change is made after its session lost the right to.
func (m *Manager) Lock(ctx context.Context, q *db.Queries, who db.Principal, need Requirement) (db.Principal, error) {
	_, err := q.LockUser(ctx, who.User.ID)
	if err == nil {
		who, err = q.PrincipalByToken(ctx, who.Session.TokenHash)
	}
	if errors.Is(err, db.ErrNotFound) {
		err = ErrNone
	}
	if err != nil {
		return db.Principal{}, err
	}
	return who, m.Require(who, need)
}

// Tx runs fn in a transaction, after Lock.
func (m *Manager) Tx(ctx context.Context, who db.Principal, need Requirement, fn func(q *db.Queries, who db.Principal) error) error {
	return m.Store.Tx(ctx, func(q *db.Queries) error {
		who, err := m.Lock(ctx, q, who, need)
		if err != nil {
			return err
		}
		return fn(q, who)
	})
}

// End is when the session stops working unless it is used before then.
func (m *Manager) End(s db.Session) time.Time {
	if idle := s.SeenAt.Add(m.Life.Idle); !s.Remember && idle.Before(s.ExpiresAt) {
		return idle
	}
	return s.ExpiresAt
}

// Of returns the user's live sessions, the latest used first.
func (m *Manager) Of(ctx context.Context, userID string) ([]db.Session, error) {
	sessions, err := m.Store.SessionsOf(ctx, userID)
	return slices.DeleteFunc(sessions, func(s db.Session) bool { return !m.Now().Before(m.End(s)) }), err
}

// Start issues a session under a new token, and ends the token that the browser
// held before. When the same person signs in again the session keeps its id, so
// that its app cookies and tokens go on working.
func (m *Manager) Start(ctx context.Context, q *db.Queries, userID string, e Evidence, remember bool, previous string) (Issued, error) {
	now := m.Now()
	s := db.Session{ID: token.ID(), UserID: userID, Remember: remember, CreatedAt: now, ExpiresAt: now.Add(m.Life.MaxAge)}
	if remember {
		s.ExpiresAt = now.Add(m.Life.Remembered)
	}
	old, err := q.PrincipalByToken(ctx, token.Hash(previous))
	switch {
	case errors.Is(err, db.ErrNotFound):
	case err != nil:
		return Issued{}, err
	case old.User.ID == userID && now.Before(m.End(old.Session)):
		s.ID, s.TokenHash = old.Session.ID, old.Session.TokenHash
		return m.AddEvidence(ctx, q, s, e)
	default:
		if err := db.Optional(q.DeleteSession(ctx, old.User.ID, old.Session.ID)); err != nil {
			return Issued{}, err
		}
	}
	t := m.withEvidence(ctx, s, e)
	return t, q.AddSession(ctx, t.Session)
}

// AddEvidence adds new evidence to a session under a new token, so that a copy
// of the old token does not share in it.
func (m *Manager) AddEvidence(ctx context.Context, q *db.Queries, s db.Session, e Evidence) (Issued, error) {
	t := m.withEvidence(ctx, s, e)
	err := q.RenewSession(ctx, s.TokenHash, t.Session)
	if errors.Is(err, db.ErrNotFound) {
		err = ErrNone
	}
	return t, err
}

func (m *Manager) withEvidence(ctx context.Context, s db.Session, e Evidence) Issued {
	now, from, secret := m.Now(), client.From(ctx), token.Secret()
	methods := strings.Fields(s.AMR)
	for _, method := range e.AMR {
		if !slices.Contains(methods, method) {
			methods = append(methods, method)
		}
	}
	s.TokenHash, s.AMR = token.Hash(secret), strings.Join(methods, " ")
	if len(e.AMR) > 0 {
		s.AuthAt = cmp.Or(e.At, now)
	}
	s.SeenAt, s.Address, s.UserAgent = now, from.Address(), from.UserAgent
	s.Trusted = s.Trusted || e.Trusted
	if e.MayEnrol {
		s.MayEnrol, s.MayEnrolBy = true, e.MayEnrolBy
	}
	if e.Factor {
		s.FactorAt, s.FactorID, s.MayEnrol, s.MayEnrolBy = now, e.FactorID, false, ""
	}
	return Issued{Token: secret, Session: s}
}

// clockSlack is how far replicas' clocks may differ.
const clockSlack = time.Minute

// within is false for a time in the future too, so that a clock set back revives nothing.
func (m *Manager) within(since time.Time, life time.Duration) bool {
	age := m.Now().Sub(since)
	return age > -clockSlack && age < life
}
