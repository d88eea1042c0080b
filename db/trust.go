package db

import (
	"context"
	"time"
)

// TrustedBrowser is a browser that may skip the challenge at sign-in.
type TrustedBrowser struct {
	ID        string
	UserID    string
	TokenHash string
	Address   string
	UserAgent string
	CreatedAt time.Time
	ExpiresAt time.Time
}

const trustColumns = `id, user_id, token_hash, address, user_agent, created_at, expires_at`

func trustFields(b *TrustedBrowser) []any {
	return []any{&b.ID, &b.UserID, &b.TokenHash, &b.Address, &b.UserAgent, &b.CreatedAt, &b.ExpiresAt}
}

// TrustBrowser stores b.
func (q *Queries) TrustBrowser(ctx context.Context, b TrustedBrowser) error {
	return q.exec(ctx, `INSERT INTO trusted_browsers (`+trustColumns+`) VALUES ($1, $2, $3, $4, $5, $6, $7)`,
		b.ID, b.UserID, b.TokenHash, b.Address, b.UserAgent, b.CreatedAt, b.ExpiresAt)
}

// TrustedBrowsers returns the user's, newest first. Some may be past their time.
func (q *Queries) TrustedBrowsers(ctx context.Context, userID string) ([]TrustedBrowser, error) {
	return all(ctx, q.read, trustFields,
		`SELECT `+trustColumns+` FROM trusted_browsers WHERE user_id = $1 ORDER BY created_at DESC, id`, userID)
}

// LockTrustedBrowser holds off its removal until the transaction ends, or returns ErrNotFound.
func (q *Queries) LockTrustedBrowser(ctx context.Context, id string) error {
	return q.change(ctx, `UPDATE trusted_browsers SET expires_at = expires_at WHERE id = $1`, id)
}

// DistrustBrowser removes one of the user's.
func (q *Queries) DistrustBrowser(ctx context.Context, userID, id string) error {
	return q.change(ctx, `DELETE FROM trusted_browsers WHERE id = $1 AND user_id = $2`, id, userID)
}

// DistrustBrowsers removes all of the user's.
func (q *Queries) DistrustBrowsers(ctx context.Context, userID string) error {
	return q.exec(ctx, `DELETE FROM trusted_browsers WHERE user_id = $1`, userID)
}
