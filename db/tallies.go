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
	tallyChanges  Tally = "changes"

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

const addToTally = `INSERT INTO tallies (name, day, process, total) VALUES ($1, $2, $3, $4)
	ON CONFLICT (day, name, process) DO UPDATE SET total = tallies.total + $4`

// AddToDay adds one to a process's share of the count of a day.
func (q *Queries) AddToDay(ctx context.Context, name Tally, day time.Time, process string) error {
	return q.exec(ctx, addToTally, string(name), day, process, 1)
}

func (q *Queries) addToTotal(ctx context.Context, name Tally, n int) error {
	return q.exec(ctx, addToTally, string(name), 0, "", n)
}

// Tallies returns the totals, and the counts by day from the given one.
func (q *Queries) Tallies(ctx context.Context, from time.Time) (Counts, error) {
	into := func(c *Count) []any { return []any{&c.Name, &c.Day, &c.Total} }
	return all(ctx, q.read, into, `SELECT name, day, CAST(SUM(total) AS BIGINT) FROM tallies WHERE day = 0 OR day >= $1 GROUP BY day, name`, from)
}

// trackEnrolled runs a change to one account's factors, and keeps TallyEnrolled in step.
// The caller holds the user's lock.
func (q *Queries) trackEnrolled(ctx context.Context, userID string, change func() error) error {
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
	return q.addToTotal(ctx, TallyEnrolled, after-before)
}
