package db

import (
	"context"
	"time"
)

// MessageState says how far a message has come.
type MessageState string

// The states of a message.
const (
	MessageQueued MessageState = "queued"
	MessageSent   MessageState = "sent"
	MessageFailed MessageState = "failed"
)

// Message is a row of the outbox.
type Message struct {
	ID        string
	Channel   string
	Recipient string
	// Body is sealed, and empty once the message has left the queue.
	Body      string
	State     MessageState
	Tries     int
	LastError string
	CreatedAt time.Time
	DueAt     time.Time
	ExpiresAt time.Time
}

const messageColumns = `id, channel, recipient, body, state, tries, last_error, created_at, due_at, expires_at`

func messageFields(m *Message) []any {
	return []any{&m.ID, &m.Channel, &m.Recipient, &m.Body, &m.State, &m.Tries, &m.LastError, &m.CreatedAt, &m.DueAt, &m.ExpiresAt}
}

// AddMessage queues a message, due at once.
func (q *Queries) AddMessage(ctx context.Context, m Message) error {
	return q.exec(ctx, `INSERT INTO outbox (`+messageColumns+`) VALUES ($1, $2, $3, $4, 'queued', 0, '', $5, $5, $6)`,
		m.ID, m.Channel, m.Recipient, m.Body, m.CreatedAt, m.ExpiresAt)
}

// DueMessage returns the queued message of a channel that has waited longest.
func (q *Queries) DueMessage(ctx context.Context, channel string, now time.Time) (Message, error) {
	return one(ctx, q.read, messageFields,
		`SELECT `+messageColumns+` FROM outbox WHERE state = 'queued' AND channel = $1 AND due_at <= $2 ORDER BY due_at, id LIMIT 1`, channel, now)
}

// ClaimMessage counts a try and hides m from other workers until the given time.
// It returns ErrNotFound if another worker was first.
func (q *Queries) ClaimMessage(ctx context.Context, m Message, until time.Time) (Message, error) {
	return one(ctx, q.write, messageFields, `UPDATE outbox SET tries = tries + 1, due_at = $3, last_error = ''
		WHERE id = $1 AND tries = $2 AND state = 'queued' RETURNING `+messageColumns, m.ID, m.Tries, until)
}

// FinishTry records how a try ended, unless another worker has taken m over.
func (q *Queries) FinishTry(ctx context.Context, m Message) error {
	if m.State != MessageQueued {
		m.Body = ""
	}
	return q.exec(ctx, `UPDATE outbox SET state = $3, body = $4, last_error = $5, due_at = $6 WHERE id = $1 AND tries = $2`,
		m.ID, m.Tries, string(m.State), m.Body, m.LastError, m.DueAt)
}

// PostponeMessages makes the queued messages to m's recipient wait until the given time.
func (q *Queries) PostponeMessages(ctx context.Context, m Message, until time.Time) error {
	return q.exec(ctx, `UPDATE outbox SET due_at = $3 WHERE state = 'queued' AND channel = $1 AND recipient = $2 AND due_at < $3`,
		m.Channel, m.Recipient, until)
}

// RetryMessagesNow makes every message that failed a try due now.
func (q *Queries) RetryMessagesNow(ctx context.Context, now time.Time) error {
	return q.exec(ctx, `UPDATE outbox SET due_at = $1 WHERE state = 'queued' AND last_error <> ''`, now)
}

// Messages returns a page of the outbox, newest first. With troubled it has only
// messages whose last try failed.
func (q *Queries) Messages(ctx context.Context, onlyFailed bool, after Cursor, limit int) ([]Message, error) {
	where := ``
	if onlyFailed {
		where = ` AND last_error <> ''`
	}
	return all(ctx, q.read, messageFields, `SELECT `+messageColumns+` FROM outbox WHERE (created_at, id) < ($1, $2)`+where+`
		ORDER BY created_at DESC, id DESC LIMIT $3`, after.millis(), after.ID, limit)
}

// QueuedMessages counts the messages that have yet to be sent.
func (q *Queries) QueuedMessages(ctx context.Context) (int, error) {
	return one(ctx, q.read, scalar[int], `SELECT COUNT(*) FROM outbox WHERE state = 'queued'`)
}
