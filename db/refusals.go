package db

import (
	"context"
	"time"
)

// RefusalKey is what requests have in common that are counted as one refusal.
type RefusalKey struct {
	// AppID is empty where no app was found.
	AppID, Cause, Detail string
}

// Refusal is requests that were refused alike. At is the time of the latest.
type Refusal struct {
	RefusalKey
	Total int
	At    time.Time
}

// AddRefusal adds to the count, and keeps only the latest few details of each app and cause.
func (q *Queries) AddRefusal(ctx context.Context, r Refusal, keep int) error {
	err := q.exec(ctx, `INSERT INTO refusals (app_id, cause, detail, total, at) VALUES ($1, $2, $3, $4, $5)
		ON CONFLICT (app_id, cause, detail) DO UPDATE SET total = refusals.total + $4, at = $5`, r.AppID, r.Cause, r.Detail, r.Total, r.At)
	if err != nil {
		return err
	}
	return q.exec(ctx, `DELETE FROM refusals WHERE app_id = $1 AND cause = $2 AND detail NOT IN
		(SELECT detail FROM refusals WHERE app_id = $1 AND cause = $2 ORDER BY at DESC, detail LIMIT $3)`, r.AppID, r.Cause, keep)
}

// Refusals returns an app's refusals since a time, the latest first.
func (q *Queries) Refusals(ctx context.Context, appID string, since time.Time) ([]Refusal, error) {
	into := func(r *Refusal) []any { return []any{&r.AppID, &r.Cause, &r.Detail, &r.Total, &r.At} }
	return all(ctx, q.read, into, `SELECT app_id, cause, detail, total, at FROM refusals WHERE app_id = $1 AND at > $2
		ORDER BY at DESC, cause, detail`, appID, since)
}
