package db

import (
	"context"
	"time"
)

// Event is one line of the audit log.
type Event struct {
	ID        string
	At        time.Time
	Name      string
	UserID    string
	Detail    string
	Address   string
	UserAgent string
}

const eventColumns = `id, at, event, user_id, detail, address, user_agent`

// AddEvent appends to the audit log.
func (q *Queries) AddEvent(ctx context.Context, e Event) error {
	return q.exec(ctx, `INSERT INTO audit_events (`+eventColumns+`) VALUES ($1, $2, $3, $4, $5, $6, $7)`,
		e.ID, e.At, e.Name, e.UserID, e.Detail, e.Address, e.UserAgent)
}

func eventFields(e *Event) []any {
	return []any{&e.ID, &e.At, &e.Name, &e.UserID, &e.Detail, &e.Address, &e.UserAgent}
}

// EventsOf returns the latest events about a user, newest first.
func (q *Queries) EventsOf(ctx context.Context, userID string, limit int) ([]Event, error) {
	return all(ctx, q.read, eventFields,
		`SELECT `+eventColumns+` FROM audit_events WHERE user_id = $1 ORDER BY at DESC, id DESC LIMIT $2`, userID, limit)
}
