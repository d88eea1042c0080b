package portal

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/heap"
	"latchkey/internal/ops/factors"
	"latchkey/internal/ops/refusals"
	"latchkey/session"
)

const (
	checkFormatEvery = 500 * time.Millisecond
	sweepEvery       = 5 * time.Minute
	signupLife       = 7 * 24 * time.Hour
	messageLife      = 7 * 24 * time.Hour
	// A replaced signing key is published for longer than its ID tokens live.
	signingKeyGrace = 24 * time.Hour
	// An expired attempt is kept a while, to lead its browser back with the destination.
	attemptGrace = 24 * time.Hour
	// An expired device code is kept a while, to tell the device that it expired.
	deviceGrace = 10 * time.Minute
)

// Run sends queued messages and sweeps the database until ctx ends.
func (p *Portal) Run(ctx context.Context) {
	var wg sync.WaitGroup
	wg.Go(func() { p.Outbox.Run(ctx) })
	wg.Go(func() { p.every(ctx, sweepEvery, "sweep", p.Sweep) })
	wg.Go(func() { p.every(ctx, time.Second, "taking up a rotated key", p.Ring.Refresh) })
	wg.Go(func() { p.every(ctx, 250*time.Millisecond, "queueing back-channel logouts", p.OpenID.QueueLogouts) })
	wg.Go(func() { p.every(ctx, 2*time.Second, "recording refusals", p.Refusals.Flush) })
	wg.Go(func() { p.every(ctx, time.Second, "recording activity", p.Sessions.FlushActivity) })
	wg.Go(func() { repeat(ctx, time.Minute, p.Access.Sweep) })
	wg.Go(func() { repeat(ctx, 2*time.Second, p.Accounts.Hasher.ReleaseMemory) })
	wg.Go(func() { repeat(ctx, time.Second, heap.Pace) })
	wg.Wait()
}

// repeat runs a job after each period, until ctx ends.
func repeat(ctx context.Context, period time.Duration, job func()) {
	for tick := time.Tick(period); ; job() {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
	}
}

// WatchFormat returns an error once another release has migrated the database, after which this
// process must not answer from it. It returns nil when ctx ends.
func (p *Portal) WatchFormat(ctx context.Context) error {
	for tick := time.Tick(checkFormatEvery); ; {
		select {
		case <-ctx.Done():
			return nil
		case <-tick:
		}
		// Any other failure is an outage, from which the server recovers.
		if err := p.store.Ping(ctx); errors.As(err, &db.FormatError{}) {
			return fmt.Errorf("stopped serving: %w", err)
		}
	}
}

// every is repeat for a job that also runs at once. It logs only the first failure of a run of them.
func (p *Portal) every(ctx context.Context, period time.Duration, name string, job func(context.Context) error) {
	failing := false
	run := func() {
		err := job(ctx)
		if err != nil && !failing && ctx.Err() == nil {
			p.Log.Error(name+" failed", "error", err)
		}
		failing = err != nil
	}
	run()
	repeat(ctx, period, run)
}

// Sweep deletes what has run out. No rule depends on it: expiry is checked at each use.
func (p *Portal) Sweep(ctx context.Context) error {
	now := p.Now()
	return p.store.Sweep(ctx, db.Cutoffs{
		Now:          now,
		IdleSessions: now.Add(-session.IdleLife),
		Attempts:     now.Add(-p.Config.PendingTTL - attemptGrace),
		Enrolments:   now.Add(-factors.EnrolmentLife),
		Signups:      now.Add(-signupLife),
		Messages:     now.Add(-messageLife),
		Devices:      now.Add(-deviceGrace),
		Refusals:     now.Add(-refusals.Life),
		SigningKeys:  now.Add(-signingKeyGrace),
		Events:       now.Add(-p.Config.AuditRetention),
	})
}
