package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"time"
)

// Queries runs statements, either each by itself or inside one transaction.
type Queries struct {
	read, write runner
	store       *Store
	// tx is nil outside a transaction.
	tx *txState
	// subject is set by affecting.
	subject Subject
}

// txState is what a transaction has yet to do as it commits.
type txState struct {
	changed  map[Subject]bool
	onCommit []func()
}

type runner interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	// deadline is when to give up on a statement that starts now, or zero.
	deadline() time.Time
}

// pool prepares each statement once. The set of statements is fixed in this package.
type pool struct {
	db         *sql.DB
	statements sync.Map
	timeout    time.Duration
}

func (p *pool) deadline() time.Time { return after(p.timeout) }

type transaction struct {
	*sql.Tx
	end time.Time
}

func (t transaction) deadline() time.Time { return t.end }

// after is zero, for no deadline, if timeout is.
func after(timeout time.Duration) time.Time {
	if timeout == 0 {
		return time.Time{}
	}
	return time.Now().Add(timeout)
}

func bounded(ctx context.Context, deadline time.Time) (context.Context, context.CancelFunc) {
	if deadline.IsZero() {
		return ctx, func() {}
	}
	return context.WithDeadline(ctx, deadline)
}

func (p *pool) prepare(ctx context.Context, query string) (*sql.Stmt, error) {
	if known, ok := p.statements.Load(query); ok {
		return known.(*sql.Stmt), nil
	}
	stmt, err := p.db.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	if known, raced := p.statements.LoadOrStore(query, stmt); raced {
		return known.(*sql.Stmt), stmt.Close()
	}
	return stmt, nil
}

func (p *pool) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	return p.db.ExecContext(ctx, query, args...)
}

func (p *pool) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	stmt, err := p.prepare(ctx, query)
	if err != nil {
		return nil, err
	}
	return stmt.QueryContext(ctx, args...)
}

// fields lists where a row's columns go, in the order of the statement.
type fields[T any] func(*T) []any

func scalar[T any](v *T) []any { return []any{v} }

// count runs a write and returns how many rows it touched.
func (q *Queries) count(ctx context.Context, query string, args ...any) (n int64, err error) {
	affects := q.subject != Subject{}
	if affects && q.tx == nil {
		err = q.inTx(ctx, func(q *Queries) error {
			n, err = q.count(ctx, query, args...)
			return err
		})
		return n, err
	}
	ctx, cancel := bounded(ctx, q.write.deadline())
	defer cancel()
	run := func() error {
		result, err := q.write.ExecContext(ctx, query, encode(args)...)
		if err == nil {
			n, err = result.RowsAffected()
		}
		return translate(err)
	}
	if q.tx == nil {
		err = retry(run)
		q.store.revision.Add(1)
		return n, err
	}
	if err = run(); affects && n > 0 {
		q.tx.changed[q.subject] = true
	}
	return n, err
}

func (q *Queries) exec(ctx context.Context, query string, args ...any) error {
	_, err := q.count(ctx, query, args...)
	return err
}

// change runs a conditional write, and returns ErrNotFound if it touched nothing.
func (q *Queries) change(ctx context.Context, query string, args ...any) error {
	n, err := q.count(ctx, query, args...)
	if err == nil && n == 0 {
		return ErrNotFound
	}
	return err
}

func all[T any](ctx context.Context, r runner, into fields[T], query string, args ...any) ([]T, error) {
	ctx, cancel := bounded(ctx, r.deadline())
	defer cancel()
	rows, err := r.QueryContext(ctx, query, encode(args)...)
	if err != nil {
		return nil, translate(err)
	}
	defer func() { _ = rows.Close() }()
	var list []T
	for rows.Next() {
		var row T
		if err := rows.Scan(decode(into(&row))...); err != nil {
			return nil, err
		}
		list = append(list, row)
	}
	if err := rows.Err(); err != nil {
		return nil, translate(err)
	}
	return list, nil
}

// one reads to the end, so that a write with RETURNING is committed before it returns.
func one[T any](ctx context.Context, r runner, into fields[T], query string, args ...any) (T, error) {
	list, err := all(ctx, r, into, query, args...)
	if err == nil && len(list) == 0 {
		err = ErrNotFound
	}
	if err != nil {
		var none T
		return none, err
	}
	return list[0], nil
}

// Optional turns ErrNotFound into success, for a row that need not exist.
func Optional(err error) error {
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	return err
}

func encode(args []any) []any {
	for i, arg := range args {
		if t, ok := arg.(time.Time); ok {
			args[i] = int64(0)
			if !t.IsZero() {
				args[i] = t.UnixMilli()
			}
		}
	}
	return args
}

func decode(targets []any) []any {
	for i, target := range targets {
		if t, ok := target.(*time.Time); ok {
			targets[i] = (*millis)(t)
		}
	}
	return targets
}

type millis time.Time

func (m *millis) Scan(src any) error {
	n, ok := src.(int64)
	if !ok {
		return fmt.Errorf("a time column holds %T", src)
	}
	if n != 0 {
		*m = millis(time.UnixMilli(n).UTC())
	}
	return nil
}
