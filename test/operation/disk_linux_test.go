package operation_test

import (
	"net/http"
	"testing"

	"golang.org/x/sys/unix"

	"latchkey/test/pgtest"
	"latchkey/test/portaltest"
)

// A limit on file size stands in for the disk, as a test cannot mount one: at zero
// every write fails, and at the present size every write that needs room.
func TestADiskThatTakesNoWritesLetsNobodyInAndRecovers(t *testing.T) {
	t.Parallel()
	s := latchkey.Start(t, pgtest.SQLite)
	site := siteOf(t, s)
	app := member(s, site, ana).EnrolAuthenticator()
	member(s, site, "ben@example.com")
	limit := func(size uint64) {
		portaltest.Must(t, unix.Prlimit(s.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}, nil))
	}
	for i, disk := range []string{"full", "read-only"} {
		pending, b := site.Browser(), site.Browser()
		pending.SignIn(ana, portaltest.Password).At("/auth/mfa")
		limit(0)
		if disk == "full" {
			limit(uint64(len(read(t, s.Dir, "data", "latchkey.db-wal"))))
		}
		for _, page := range []*portaltest.Page{
			pending.Post("/auth/mfa/recovery", "code", app.RecoveryCodes[i]),
			b.SignIn("ben@example.com", portaltest.Password),
			// A guess that cannot be counted must not be told apart.
			b.SignIn("ben@example.com", "not the password"),
			b.Post("/auth/register", "email", "cy@example.com", "password", portaltest.Password),
		} {
			page.Says(http.StatusServiceUnavailable, "cannot use its database")
		}
		if pending.Me().ID+b.Me().ID != "" {
			t.Errorf("someone got in on a %s disk", disk)
		}
		limit(unix.RLIM_INFINITY)
		pending.Post("/auth/mfa/recovery", "code", app.RecoveryCodes[i]).At("/account")
	}
	s.Run("", "doctor")
}
