//go:build unix

package operation_test

import (
	"database/sql"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"sync"
	"syscall"
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/pgtest"
	"latchkey/test/portaltest"
)

// postgres is a server of one test's own, which may therefore stop it.
type postgres struct {
	t              *testing.T
	bin, dir, port string
	owner          *syscall.Credential
	pool           *sql.DB
}

func startPostgres(t *testing.T) *postgres {
	t.Helper()
	// Debian keeps the server's programs outside PATH.
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(found) == 0 {
		found = []string{binarytest.Need(t, "initdb")}
	}
	// Not t.TempDir, whose parent another user cannot enter.
	dir, err := os.MkdirTemp("", "latchkey-postgres-")
	portaltest.Must(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	pg := &postgres{t: t, bin: filepath.Dir(found[0]), dir: dir, port: binarytest.FreePort(t)}
	if os.Geteuid() == 0 {
		// PostgreSQL refuses to run as root.
		account, err := user.Lookup("postgres")
		portaltest.Must(t, err)
		uid, _ := strconv.Atoi(account.Uid)
		gid, _ := strconv.Atoi(account.Gid)
		portaltest.Must(t, os.Chown(dir, uid, gid))
		pg.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	}
	pg.run("initdb", "--auth=trust", "--username=latchkey", "--encoding=UTF8", "--no-locale", "--no-sync")
	pg.start()
	t.Cleanup(func() { _ = pg.command("pg_ctl", "stop", "--mode=immediate").Run() }) // It may be down.
	pg.pool = portaltest.OpenSQL(t, pg.url(), "")
	t.Cleanup(func() { _ = pg.pool.Close() })
	return pg
}

func (pg *postgres) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(pg.bin, program), args...)
	cmd.Dir, cmd.Env, cmd.SysProcAttr = pg.dir, []string{"PGDATA=" + pg.dir + "/data"}, &syscall.SysProcAttr{Credential: pg.owner}
	return cmd
}

func (pg *postgres) run(program string, args ...string) {
	pg.t.Helper()
	if out, err := pg.command(program, args...).CombinedOutput(); err != nil {
		pg.t.Fatalf("%s: %v\n%s", program, err, out)
	}
}

func (pg *postgres) start() {
	pg.t.Helper()
	pg.run("pg_ctl", "start", "--log=log", "--options=-h 127.0.0.1 -k '' -p "+pg.port)
}

// crash stops the server with no checkpoint.
func (pg *postgres) crash() {
	pg.t.Helper()
	pg.run("pg_ctl", "stop", "--mode=immediate")
}

func (pg *postgres) url() string { return "postgres://latchkey@127.0.0.1:" + pg.port + "/postgres" }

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
		eventually(pg.t, "the step waits for a lock", func() bool { return pg.count(`pg_stat_activity WHERE wait_event_type = 'Lock'`) > i })
	}
}

func (pg *postgres) count(rows string) (n int) {
	pg.t.Helper()
	portaltest.Must(pg.t, pg.pool.QueryRow(`SELECT COUNT(*) FROM `+rows).Scan(&n))
	return n
}
