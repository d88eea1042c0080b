package db

import (
	"context"
	"crypto/rand"
)

// keptChanges is how far a process may fall behind before it must forget all that it knows.
const keptChanges = 4096

// SubjectKind is what a change was made to. Its value is stored.
type SubjectKind string

// The kinds of subject.
const (
	OfAccount    SubjectKind = "account"
	OfGroup      SubjectKind = "group"
	OfApp        SubjectKind = "app"
	OfEverything SubjectKind = "everything"
)

// Subject names whose access a write may have ended or altered. ID is empty for everything.
type Subject struct {
	Kind SubjectKind
	ID   string
}

// affecting returns q for writes that can end or alter access to an app, or what an app is told
// of a person. If one of them touches a row, the subject is recorded in the same transaction.
// That holds for exec, change and count, and not for a write that returns rows.
func (q *Queries) affecting(kind SubjectKind, id string) *Queries {
	scoped := *q
	scoped.subject = Subject{kind, id}
	return &scoped
}

// recordChange records the subject of q although no row has changed.
func (q *Queries) recordChange(ctx context.Context) error {
	return q.inTx(ctx, func(q *Queries) error {
		q.tx.changed[q.subject] = true
		return nil
	})
}

// inTx runs fn with the subject of q, in a new transaction unless q has one.
func (q *Queries) inTx(ctx context.Context, fn func(q *Queries) error) error {
	if q.tx != nil {
		return fn(q)
	}
	return q.store.Tx(ctx, func(within *Queries) error { return fn(within.affecting(q.subject.Kind, q.subject.ID)) })
}

// commitChanges is the commit of a transaction that has changes to record. A process runs one
// at a time, so that one which freezes has no others waiting to take the tally's row in turn.
func (q *Queries) commitChanges(ctx context.Context, commit func() error) error {
	if err := q.store.recording.Acquire(ctx, 1); err != nil {
		return translate(err)
	}
	defer q.store.recording.Release(1)
	if err := q.writeChanges(ctx); err != nil {
		return err
	}
	// A commit that reports a failure may still have happened.
	defer q.store.ownChanges.Add(1)
	return commit()
}

// writeChanges comes last in a transaction. The tally's row stays locked until the commit, so
// changes become visible in the order of their numbers, which a PostgreSQL sequence would not ensure.
func (q *Queries) writeChanges(ctx context.Context) error {
	last, err := one(ctx, q.write, scalar[int], addToTally+` RETURNING total`, string(tallyChanges), 0, "", len(q.tx.changed))
	if err != nil {
		return err
	}
	var rows [][]any
	for subject := range q.tx.changed {
		rows = append(rows, []any{last - len(rows), rand.Text(), string(subject.Kind), subject.ID})
	}
	if err := q.insertRows(ctx, `changes (number, id, kind, subject)`, ``, rows); err != nil {
		return err
	}
	return q.exec(ctx, `DELETE FROM changes WHERE number <= $1`, last-keptChanges)
}

// OwnChanges rises with each commit of this process that recorded a change, before that returns.
func (s *Store) OwnChanges() uint64 { return s.ownChanges.Load() }

// Bookmark is the last change that a reader has seen. The zero value is before the first.
type Bookmark struct {
	number int64
	id     string
}

// ChangesSince returns the subjects of the changes after a bookmark, and the next bookmark. If the bookmark's
// own change is gone, as after a long pause or from a database that was restored to before it, everything has changed.
func (q *Queries) ChangesSince(ctx context.Context, from Bookmark) (subjects []Subject, next Bookmark, err error) {
	type change struct {
		Bookmark
		Subject
	}
	into := func(c *change) []any { return []any{&c.number, &c.id, &c.Kind, &c.ID} }
	changes, err := all(ctx, q.read, into, `SELECT number, id, kind, subject FROM changes WHERE number >= $1 ORDER BY number`, from.number)
	if err != nil {
		return nil, from, err
	}
	var first Bookmark
	if len(changes) > 0 {
		first, next = changes[0].Bookmark, changes[len(changes)-1].Bookmark
	}
	if first != from {
		return []Subject{{Kind: OfEverything}}, next, nil
	}
	for _, c := range changes[min(1, len(changes)):] {
		subjects = append(subjects, c.Subject)
	}
	return subjects, next, nil
}
