package db

import (
	"context"
	"time"
)

// Tally names a running count. Its value is stored.
type Tally string

// The totals, which this package keeps, and the counts by day.
const (
	TallyAccounts Tally = "accounts"
	TallyEnrolled Tally = "enrolled"

	TallySignIns  Tally = "sign-ins"
	TallyFailures Tally = "failures"
)

// Count is a tally's value on one day, or in total.
type Count struct {
	Name  Tally
	Day   time.Time
	Total int
}

// Counts is what Tallies found.
type Counts []Count

// On returns a tally's count on the day that starts at the given time.
func (counts Counts) On(name Tally, day time.Time) int {
	for _, c := range counts {
		if c.Name == name && c.Day.Equal(day) {
			return c.Total
		}
	}
	return 0
}

// Total returns a tally that is not kept by day.
func (counts Counts) Total(name Tally) int { return counts.On(name, time.Time{}) }

// AddToTally adds n to the count of a day, or with a zero day to a total.
func (q *Queries) AddToTally(ctx context.Context, name Tally, day time.Time, n int) error {
	return q.exec(ctx, `INSERT INTO tallies (name, day, total) VALUES ($1, $2, $3)
		ON CONFLICT (name, day) DO UPDATE SET total = tallies.total + $3`, string(name), day, n)
}

// Tallies returns the totals, and the counts by day from the given one.
func (q *Queries) Tallies(ctx context.Context, from time.Time) (Counts, error) {
	into := func(c *Count) []any { return []any{&c.Name, &c.Day, &c.Total} }
	return all(ctx, q.read, into, `SELECT name, day, total FROM tallies WHERE day = 0 OR day >= $1`, from)
}

// retally runs a change to one account's factors, and keeps TallyEnrolled in step.
// The caller holds the user's lock.
func (q *Queries) retally(ctx context.Context, userID string, change func() error) error {
	const enrolled = `SELECT COUNT(*) FROM (SELECT 1 FROM factors WHERE user_id = $1 AND confirmed_at > 0 LIMIT 1) f`
	before, err := one(ctx, q.read, scalar[int], enrolled, userID)
	if err != nil {
		return err
	}
	if err := change(); err != nil {
		return err
	}
	after, err := one(ctx, q.read, scalar[int], enrolled, userID)
	if err != nil || after == before {
		return err
	}
	return q.AddToTally(ctx, TallyEnrolled, time.Time{}, after-before)
}
