package db

import (
	"context"
	"time"
)

// RecoveryCode is one stored code of the user's current batch.
type RecoveryCode struct {
	Salt   string
	Hash   string
	UsedAt time.Time
}

// RecoveryCodes returns the current batch, used codes included.
func (q *Queries) RecoveryCodes(ctx context.Context, userID string) ([]RecoveryCode, error) {
	into := func(c *RecoveryCode) []any { return []any{&c.Salt, &c.Hash, &c.UsedAt} }
	return all(ctx, q.read, into, `SELECT salt, code_hash, used_at FROM recovery_codes WHERE user_id = $1`, userID)
}

// ReplaceRecoveryCodes ends the old batch. The caller holds the user's lock.
func (q *Queries) ReplaceRecoveryCodes(ctx context.Context, userID string, batch []RecoveryCode) error {
	if err := q.exec(ctx, `DELETE FROM recovery_codes WHERE user_id = $1`, userID); err != nil {
		return err
	}
	for _, c := range batch {
		err := q.exec(ctx, `INSERT INTO recovery_codes (user_id, salt, code_hash, used_at) VALUES ($1, $2, $3, 0)`, userID, c.Salt, c.Hash)
		if err != nil {
			return err
		}
	}
	return nil
}

// UseRecoveryCode succeeds once for a code, and returns ErrNotFound from then on.
func (q *Queries) UseRecoveryCode(ctx context.Context, userID, hash string, now time.Time) error {
	return q.change(ctx, `UPDATE recovery_codes SET used_at = $3 WHERE user_id = $1 AND code_hash = $2 AND used_at = 0`, userID, hash, now)
}
