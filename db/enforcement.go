package db

import (
	"context"
	"slices"
)

// Enforcement says how strictly a second factor is required. Of several, the highest holds.
type Enforcement int

// The levels. Their numbers are stored.
const (
	EnforceOff Enforcement = iota
	EnforceGrace
	EnforceBlock
)

var enforcementNames = []string{"off", "grace", "block"}

func (e Enforcement) String() string { return enforcementNames[e] }

// ParseEnforcement reads a level's name.
func ParseEnforcement(name string) (Enforcement, bool) {
	i := slices.Index(enforcementNames, name)
	return Enforcement(max(i, 0)), i >= 0
}

// GroupEnforcement returns a group's level.
func (q *Queries) GroupEnforcement(ctx context.Context, group string) (Enforcement, error) {
	return one(ctx, q.read, scalar[Enforcement], `SELECT enforcement FROM user_groups WHERE name = $1`, group)
}

// EnforceForUser sets the user's own level.
func (q *Queries) EnforceForUser(ctx context.Context, userID string, e Enforcement) error {
	return q.affecting(OfAccount, userID).change(ctx, `UPDATE users SET enforcement = $2 WHERE id = $1`, userID, int(e))
}

// EnforceForGroup returns ErrNotFound if there is no such group.
func (q *Queries) EnforceForGroup(ctx context.Context, group string, e Enforcement) error {
	return q.affecting(OfGroup, group).change(ctx, `UPDATE user_groups SET enforcement = $2 WHERE name = $1`, group, int(e))
}
