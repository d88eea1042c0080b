package session

import "latchkey/db"

// Standing is how far a session may go under the second-factor policy. It is
// judged at each request, so a new policy takes hold of old sessions.
type Standing int

// The standings.
const (
	// Blocked is no session at all.
	Blocked Standing = iota
	// MustEnrol reaches only enrolment and sign-out.
	MustEnrol
	// MustConfirm has yet to pass a factor that the account has.
	MustConfirm
	Good
)

// Policy returns the strictest of the levels for everyone, the user's groups and the user.
func (m *Manager) Policy(v db.Visit) db.Enforcement {
	return max(m.Enforcement, v.GroupEnforcement, v.User.Enforcement)
}

// Standing judges a session.
func (m *Manager) Standing(v db.Visit) Standing {
	switch policy := m.Policy(v); {
	case policy == db.EnforceOff:
		return Good
	case v.HasFactor && (v.Session.Trusted || !v.Session.FactorAt.IsZero()):
		return Good
	case v.HasFactor:
		return MustConfirm
	case policy == db.EnforceGrace || v.Session.Vouched:
		return MustEnrol
	}
	return Blocked
}
