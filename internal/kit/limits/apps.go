package limits

import (
	"context"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/client"
)

var (
	deviceGuesses           = rule{name: "device-codes", hits: 10, window: 15 * time.Minute, refusal: "too_many_codes"}
	deviceGuessesPerNetwork = rule{name: "device-codes-from", hits: 100, window: 15 * time.Minute, refusal: "too_many_network_failures"}
	deviceRequests          = rule{name: "device-requests", hits: 300, window: 10 * time.Minute, refusal: "busy"}
	secretGuesses           = rule{name: "client-secrets", hits: 50, window: 5 * time.Minute, refusal: "too_many_network_failures"}
	clientTokens            = rule{name: "client-tokens", hits: 1000, window: time.Minute, refusal: "busy"}
	refreshes               = rule{name: "refreshes", hits: 600, window: 10 * time.Minute, refusal: "busy"}
	savedQueries            = rule{name: "saved-queries", hits: 600, window: time.Hour, refusal: "busy"}
)

// GuessDeviceCode runs guess unless the account or the network has made too many wrong ones, and counts it
// if it is wrong. A right one clears nothing, as anyone can get a code of their own. q must be a transaction.
func (l *Limiter) GuessDeviceCode(ctx context.Context, q *db.Queries, userID string, guess func() (right bool, err error)) error {
	counters := []counter{l.counter(deviceGuesses, userID), l.counter(deviceGuessesPerNetwork, client.From(ctx).Network())}
	if err := l.check(ctx, q.LockCounter, counters...); err != nil {
		return err
	}
	if right, err := guess(); right || err != nil {
		return err
	}
	return l.take(ctx, q, counters...)
}

// CountDeviceRequest counts a device that asks for a code.
func (l *Limiter) CountDeviceRequest(ctx context.Context, q *db.Queries) error {
	return l.take(ctx, q, l.counter(deviceRequests, client.From(ctx).Network()))
}

// CountClientToken counts a token that an app gets for itself, which is stored for an hour.
func (l *Limiter) CountClientToken(ctx context.Context, q *db.Queries, appID string) error {
	return l.take(ctx, q, l.counter(clientTokens, appID))
}

// CountRefresh counts a refresh of an account's tokens in an app. Each used token is kept, to notice its replay.
func (l *Limiter) CountRefresh(ctx context.Context, q *db.Queries, userID, appID string) error {
	return l.take(ctx, q, l.per(l.counter(refreshes, userID), appID))
}

// CountSavedQuery counts a long address that is stored for a visitor.
func (l *Limiter) CountSavedQuery(ctx context.Context, q *db.Queries) error {
	return l.take(ctx, q, l.counter(savedQueries, client.From(ctx).Network()))
}

// GuessSecret is GuessDeviceCode for a client secret that an operator chose, which is known by its hash.
// guess may be slow, and runs outside any transaction.
func (l *Limiter) GuessSecret(ctx context.Context, hash string, guess func(context.Context) (right bool, err error)) error {
	// Closing the connection must not keep a guess that was hashed from being counted.
	ctx = context.WithoutCancel(ctx)
	m := l.per(l.counter(secretGuesses, hash), client.From(ctx).Network())
	if err := l.check(ctx, l.Store.Counter, m); err != nil {
		return err
	}
	switch right, err := guess(ctx); {
	case err != nil:
		return err
	case right:
		// The limit may have been reached meanwhile. Parallel guesses must learn no more than serial ones.
		return l.check(ctx, l.Store.Counter, m)
	}
	return l.Store.Tx(ctx, func(q *db.Queries) error { return l.take(ctx, q, m) })
}
