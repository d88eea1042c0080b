package db

import (
	"context"
	"time"
)

// Counter is the state of one rate limit for one subject.
type Counter struct {
	Hits         int
	BlockedUntil time.Time
	ExpiresAt    time.Time
}

func counterFields(c *Counter) []any { return []any{&c.Hits, &c.BlockedUntil, &c.ExpiresAt} }

// Counter returns a counter that has not expired.
func (q *Queries) Counter(ctx context.Context, subject, name string, now time.Time) (Counter, error) {
	return one(ctx, q.read, counterFields,
		`SELECT hits, blocked_until, expires_at FROM counters WHERE subject = $1 AND name = $2 AND expires_at > $3`, subject, name, now)
}

// LockCounter is Counter after any change that is under way, and holds off others until the transaction ends.
func (q *Queries) LockCounter(ctx context.Context, subject, name string, now time.Time) (Counter, error) {
	return one(ctx, q.write, counterFields, `UPDATE counters SET hits = hits
		WHERE subject = $1 AND name = $2 AND expires_at > $3 RETURNING hits, blocked_until, expires_at`, subject, name, now)
}

// Hit adds one to a counter, starting afresh if it has expired, and locks it
// until the transaction ends. It returns ErrNotFound while the counter is blocked.
func (q *Queries) Hit(ctx context.Context, subject, name string, now, expires time.Time) (Counter, error) {
	return one(ctx, q.write, counterFields, `INSERT INTO counters (subject, name, hits, blocked_until, expires_at)
		VALUES ($1, $2, 1, 0, $4)
		ON CONFLICT (subject, name) DO UPDATE SET
			hits = CASE WHEN counters.expires_at <= $3 THEN 1 ELSE counters.hits + 1 END,
			expires_at = CASE WHEN counters.expires_at <= $3 THEN $4 ELSE counters.expires_at END
		WHERE counters.blocked_until <= $3
		RETURNING hits, blocked_until, expires_at`, subject, name, now, expires)
}

// Block refuses further hits until the given time.
func (q *Queries) Block(ctx context.Context, subject, name string, until, expires time.Time) error {
	return q.exec(ctx, `UPDATE counters SET blocked_until = $3, expires_at = $4 WHERE subject = $1 AND name = $2`,
		subject, name, until, expires)
}

// ClearCounter forgets one counter.
func (q *Queries) ClearCounter(ctx context.Context, subject, name string) error {
	return q.exec(ctx, `DELETE FROM counters WHERE subject = $1 AND name = $2`, subject, name)
}

// ClearCounters forgets a subject's counters whose names start with prefix,
// which must hold no wildcard.
func (q *Queries) ClearCounters(ctx context.Context, subject, prefix string) error {
	return q.exec(ctx, `DELETE FROM counters WHERE subject = $1 AND name LIKE $2`, subject, prefix+"%")
}
