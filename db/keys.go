package db

import (
	"context"
	"time"
)

// DataKey is one version of the key ring, encrypted with the master key.
type DataKey struct {
	Version int
	Wrapped string
}

// DataKeys returns the ring, newest first.
func (q *Queries) DataKeys(ctx context.Context) ([]DataKey, error) {
	into := func(k *DataKey) []any { return []any{&k.Version, &k.Wrapped} }
	return all(ctx, q.read, into, `SELECT version, wrapped FROM data_keys ORDER BY version DESC`)
}

// AddDataKey returns ErrDuplicate if another process added that version first.
func (q *Queries) AddDataKey(ctx context.Context, k DataKey, now time.Time) error {
	return q.exec(ctx, `INSERT INTO data_keys (version, wrapped, created_at) VALUES ($1, $2, $3)`, k.Version, k.Wrapped, now)
}
