//go:build unix

package operation_test

import (
	"database/sql"
	"sync"
	"testing"

	"latchkey/internal/kit/token"
	"latchkey/test/binarytest"
	"latchkey/test/pgtest"
	"latchkey/test/portaltest"
)

// postgres is an empty database of one test's own.
type postgres struct {
	t      *testing.T
	server *postgresServer
	name   string
	pool   *sql.DB
}

// startPostgres makes a database on the server that the tests share.
func startPostgres(t *testing.T) *postgres { return sharedPostgres.newDatabase(t) }

func (s *postgresServer) newDatabase(t *testing.T) *postgres {
	t.Helper()
	s.ensureStarted(t)
	pg := &postgres{t: t, server: s, name: "test_" + token.ID()}
	pgtest.Exec(t, s.url("postgres"), "CREATE DATABASE "+pg.name)
	pg.pool = portaltest.OpenSQL(t, pg.url(), "")
	t.Cleanup(func() { _ = pg.pool.Close() })
	return pg
}

// run runs one of PostgreSQL's programs, which must succeed.
func (pg *postgres) run(program string, args ...string) {
	pg.t.Helper()
	portaltest.Must(pg.t, pg.server.run(program, args...))
}

func (pg *postgres) url() string { return pg.server.url(pg.name) }

func (pg *postgres) setting() string { return pgtest.Setting + pg.url() }

// hold runs statements in a transaction that stays open, with its locks, until commit is called.
func (pg *postgres) hold(statements string) (commit func()) {
	pg.t.Helper()
	tx, err := pg.pool.Begin()
	portaltest.Must(pg.t, err)
	_, err = tx.Exec(statements)
	portaltest.Must(pg.t, err)
	return func() { portaltest.Must(pg.t, tx.Commit()) }
}

// overlap holds statements until each step in turn has come to wait for a lock, and then lets all finish.
func (pg *postgres) overlap(statements string, steps ...func()) {
	pg.t.Helper()
	var running sync.WaitGroup
	defer running.Wait()
	defer pg.hold(statements)()
	for i, step := range steps {
		running.Go(step)
		binarytest.Eventually(pg.t, "the step waits for a lock", func() bool { return pg.waiting() > i })
	}
}

// waiting counts the connections that wait for a lock.
func (pg *postgres) waiting() int {
	return pg.count(`pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`)
}

func (pg *postgres) count(rows string) (n int) {
	pg.t.Helper()
	portaltest.Must(pg.t, pg.pool.QueryRow(`SELECT COUNT(*) FROM `+rows).Scan(&n))
	return n
}
