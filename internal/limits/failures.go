package limits

import (
	"context"
	"time"

	"latchkey/db"
	"latchkey/internal/client"
)

const (
	day              = 24 * time.Hour
	tooManyPasswords = "Too many wrong passwords."
)

var (
	codeFailures = rule{name: "codes", hits: 10, window: 7 * day,
		firstWait: time.Minute, maxWait: 6 * time.Hour, message: "Too many wrong codes."}
	passwordsPerClient = rule{name: "passwords-from", hits: 10, window: day,
		firstWait: 30 * time.Second, maxWait: time.Hour, message: tooManyPasswords}
	passwordsPerAccount = rule{name: "passwords", hits: 30, window: day,
		firstWait: time.Minute, maxWait: time.Hour, message: tooManyPasswords}
	failuresPerNetwork = rule{name: "network-failures", hits: 500, window: 10 * time.Minute,
		message: "Too many failed attempts have come from your network."}
)

// Run names a run of code failures. Each is counted apart, so that a stranger's
// guesses at a verification code cannot hold up the owner's second factor.
type Run string

// The runs.
const (
	Verification Run = "verification"
	Challenge    Run = "challenge"
	Enrolment    Run = "enrolment"
)

// Guess counts a code as wrong before it is compared, so that parallel guesses
// gain nothing; Proved takes that back. alarm is set for the one guess that, if
// it fails, the owner should hear of.
func (l *Limiter) Guess(ctx context.Context, q *db.Queries, run Run, subject string) (alarm bool, err error) {
	hits, err := l.hit(ctx, q, l.per(l.meter(codeFailures, subject), string(run)))
	return hits == codeFailures.hits, err
}

// Proved ends a run of failures.
func (l *Limiter) Proved(ctx context.Context, q *db.Queries, run Run, subject string) error {
	m := l.per(l.meter(codeFailures, subject), string(run))
	return q.ClearCounter(ctx, m.subject, m.name)
}

// Stranger counts an anonymous guess against the client's network.
func (l *Limiter) Stranger(ctx context.Context, q *db.Queries) error {
	return l.take(ctx, q, l.meter(failuresPerNetwork, client.From(ctx).Network()))
}

// PasswordGate is the limits on one client's try at one account's password.
type PasswordGate struct {
	limiter *Limiter
	// runs end with a success; shared ones count other people's failures too.
	runs, shared []meter
}

// Password refuses a try that is over a limit, before any hashing is spent on
// it. subject is the account's id, or what was typed if there is no account. A
// browser that has signed in before answers only for its own failures, so
// strangers cannot lock the owner out.
func (l *Limiter) Password(ctx context.Context, subject string) (PasswordGate, error) {
	from := client.From(ctx)
	known, err := l.Store.KnowsBrowser(ctx, subject, from.Browser)
	if err != nil {
		return PasswordGate{}, err
	}
	own := l.meter(passwordsPerClient, subject)
	g := PasswordGate{limiter: l, runs: []meter{l.per(own, from.Browser)}}
	if !known {
		g.runs = []meter{l.per(own, from.Network()), l.meter(passwordsPerAccount, subject)}
		g.shared = []meter{l.meter(failuresPerNetwork, from.Network())}
	}
	return g, l.check(ctx, l.Store.Queries, g.meters()...)
}

// ForgivePasswords ends an account's runs of wrong passwords, from every client,
// so that failures at an old password do not hold up the new one.
func (l *Limiter) ForgivePasswords(ctx context.Context, q *db.Queries, userID string) error {
	overall := l.meter(passwordsPerAccount, userID)
	if err := q.ClearCounter(ctx, overall.subject, overall.name); err != nil {
		return err
	}
	return q.ClearCounters(ctx, overall.subject, passwordsPerClient.name)
}

func (g PasswordGate) meters() []meter { return append(g.runs[:len(g.runs):len(g.runs)], g.shared...) }

// Settle records the result. If a limit was reached during the hashing it refuses,
// right or wrong, so that parallel guesses learn no more than serial ones.
func (g PasswordGate) Settle(ctx context.Context, q *db.Queries, right bool) error {
	if !right {
		return g.limiter.take(ctx, q, g.meters()...)
	}
	if err := g.limiter.check(ctx, q, g.meters()...); err != nil {
		return err
	}
	for _, m := range g.runs {
		if err := q.ClearCounter(ctx, m.subject, m.name); err != nil {
			return err
		}
	}
	return nil
}
