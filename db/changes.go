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
func (q *Queries) affecting(kind SubjectKind, id string) *Queries {
	scoped := *q
	scoped.subject = Subject{kind, id}
	return &scoped
}

// recordChanges comes last in a transaction. The tally's row stays locked until the commit, so
// changes become visible in the order of their numbers, which a PostgreSQL sequence would not ensure.
func (q *Queries) recordChanges(ctx context.Context) error {
	if len(q.tx.changed) == 0 {
		return nil
	}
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
// own change is gone, as after a long pause or in a database that was restored, everything has changed.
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
