package bench_test

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"latchkey/internal/kit/token"
	"latchkey/test/portaltest"
)

const appCookies = 400

func seeded(i int) string { return fmt.Sprintf("user%d@example.com", i) }

// seed adds n users, sessions and audit events with the owner's password, and app cookies for sessions spread among them.
func (r rig) seed(n int) {
	conn := portaltest.OpenSQL(r.b, r.Setting("LATCHKEY_DATABASE_URL"), filepath.Join(r.Dir, "data", "latchkey.db"))
	defer conn.Close()
	now := time.Now().UnixMilli()
	run := func(format string, args ...any) {
		_, err := conn.Exec(fmt.Sprintf(format, args...))
		portaltest.Must(r.b, err)
	}
	each := fmt.Sprintf(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < %d) SELECT`, n)
	run(`INSERT INTO users (id, name, email, password_hash, state, email_verified, signup_id, signup_login, signup_hash, signup_at, admin, disabled, generation, created_at)
		%s 'u' || i, 'Person ' || i, 'user' || i || '@example.com', (SELECT password_hash FROM users WHERE admin), 'active', TRUE, '', '', '', 0, FALSE, FALSE, 0, %d - i FROM n`, each, now)
	run(`INSERT INTO sessions (id, token_hash, user_id, amr, remember, trusted, may_enrol, auth_at, factor_at, created_at, seen_at, expires_at, address, user_agent)
		%s 's' || i, 'h' || i, 'u' || i, 'pwd', TRUE, FALSE, FALSE, %[2]d, 0, %[2]d, %[2]d, %[2]d + 86400000, '192.0.2.1', 'Firefox' FROM n`, each, now)
	run(`INSERT INTO audit_events %s 'e' || i, %d - i, 'session.signed_in', 'u' || i, '', 'pwd', '192.0.2.1', 'Firefox' FROM n`, each, now)
	run(`UPDATE tallies SET total = total + %d WHERE name = 'accounts'`, n)
	for i := range appCookies {
		run(`INSERT INTO grants SELECT 'g%d', id, 'proxy', 'u%d', 's%[2]d', url, '', '', '', 's%[2]d', 'pwd', 0, 0, '', FALSE, '', 0, 0 FROM apps`, i, 1+i*n/appCookies)
		run(`INSERT INTO tokens VALUES ('%s', 'g%d', 'cookie', '', %[3]d, %[3]d + 86400000, 0)`, token.Hash(fmt.Sprint("cookie", i)), i, now)
	}
	if r.Setting("LATCHKEY_DATABASE_URL") != "" {
		// As autovacuum soon would.
		run(`ANALYZE users, sessions, audit_events`)
	}
}

// steps are what must not slow down as a portal of n accounts grows.
func (r rig) steps(n int) map[string]func(round int) {
	r.browser.EnrolAuthenticator()
	app := r.browser.Jar.Cookies(&url.URL{Scheme: "http", Host: appHost})
	name := app[len(app)-1].Name
	get := func(b *portaltest.Browser, target string) {
		if page := b.Get(target); page.Status != 200 || !strings.Contains(page.URL.String(), target) {
			r.b.Fatalf("%s led to %d at %s", target, page.Status, page.URL)
		}
	}
	return map[string]func(int){
		"sign-in": func(i int) {
			if !signIn(r.site.Browser(), seeded(1+i*n/appCookies)) {
				r.b.Fatal("a sign-in failed")
			}
		},
		"cached-check": func(int) { get(r.browser, appURL) },
		"uncached-check": func(i int) {
			b := r.site.Browser()
			b.Header.Set("Cookie", fmt.Sprintf("%s=cookie%d", name, i))
			get(b, appURL)
		},
		"search": func(i int) {
			get(r.browser, "/admin/users?q="+[]string{seeded(1 + i*n/appCookies), "person+7", "nobody"}[i%3])
		},
		"overview": func(int) { get(r.browser, "/admin") },
	}
}

func BenchmarkSize(b *testing.B) {
	const few, many = 10_000, 1_000_000
	small, large := newRig(b), newRig(b)
	large.seed(many)
	small.seed(few)
	onSmall, onLarge := small.steps(few), large.steps(many)
	for name := range onSmall {
		took := medians(150, onSmall[name], onLarge[name])
		b.ReportMetric(took[0], name+"-10k-ms")
		b.ReportMetric(took[1], name+"-1M-ms")
	}
}

func BenchmarkImport(b *testing.B) {
	r := newRig(b)
	var rows strings.Builder
	rows.WriteString("email,username,name,groups,password_hash,totp_secret\n")
	for i := range 100_000 {
		fmt.Fprintf(&rows, "%s,name%d,Person %[2]d,staff,$2y$10$%053[2]d,GEZDGNBVGY3TQOJQ\n", seeded(i), i)
	}
	portaltest.Must(b, os.WriteFile(filepath.Join(r.Dir, "users.csv"), []byte(rows.String()), 0o600))
	command, finished, slowest := r.Command("user", "import", "users.csv"), make(chan float64, 1), 0.0
	go func() {
		finished <- millis(func() {
			if out, err := command.CombinedOutput(); err != nil {
				b.Errorf("%v: %s", err, out)
			}
		})
	}()
	for tick := time.Tick(500 * time.Millisecond); len(finished) == 0; <-tick {
		slowest = max(slowest, millis(func() {
			if !signIn(r.browser, owner) {
				b.Error("a sign-in failed")
			}
		}))
	}
	b.ReportMetric(<-finished/1000, "import-s")
	b.ReportMetric(float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024, "import-MiB")
	b.ReportMetric(slowest, "slowest-sign-in-ms")
}
