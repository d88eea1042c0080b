// Package queries stores the long queries of addresses that must last through a sign-in. Every step
// repeats its destination in a redirect, and nginx by default takes only 4 KiB of an answer's headers.
package queries

import (
	"context"
	"errors"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/keys"
	"latchkey/internal/kit/limits"
)

const life = 24 * time.Hour

// Saved is the operations on stored queries.
type Saved struct {
	Store  *db.Store
	Ring   *keys.Ring
	Limits *limits.Limiter
	Now    func() time.Time
}

// Save returns the id of a query. It refuses a network that has saved too many.
func (s *Saved) Save(ctx context.Context, query string) (id string, err error) {
	id, now := s.Ring.Hash(keys.Queries, query), s.Now()
	// One that was saved in the last hour needs no write.
	if _, err := s.Store.SavedQuery(ctx, id, now.Add(life-time.Hour)); !errors.Is(err, db.ErrNotFound) {
		return id, err
	}
	return id, s.Store.Tx(ctx, func(q *db.Queries) error {
		if err := s.Limits.CountSavedQuery(ctx, q); err != nil {
			return err
		}
		return q.SaveQuery(ctx, id, s.Ring.Seal(keys.Queries, id, []byte(query)), now.Add(life))
	})
}

// Load reverses Save.
func (s *Saved) Load(ctx context.Context, id string) (string, error) {
	sealed, err := s.Store.SavedQuery(ctx, id, s.Now())
	if errors.Is(err, db.ErrNotFound) {
		return "", fault.Gone("destination_expired")
	}
	if err != nil {
		return "", err
	}
	query, err := s.Ring.Open(keys.Queries, id, sealed)
	return string(query), err
}
