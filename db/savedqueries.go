package db

import (
	"context"
	"time"
)

// SaveQuery stores a URL's sealed query, or keeps it for longer.
func (q *Queries) SaveQuery(ctx context.Context, id, sealed string, expiresAt time.Time) error {
	return q.exec(ctx, `INSERT INTO saved_queries (id, sealed, expires_at) VALUES ($1, $2, $3)
		ON CONFLICT (id) DO UPDATE SET expires_at = $3`, id, sealed, expiresAt)
}

// SavedQuery returns ErrNotFound for one that has expired.
func (q *Queries) SavedQuery(ctx context.Context, id string, now time.Time) (sealed string, err error) {
	return one(ctx, q.read, scalar[string], `SELECT sealed FROM saved_queries WHERE id = $1 AND expires_at > $2`, id, now)
}
