package bench_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"latchkey/db"
	"latchkey/test/portaltest"
)

// appCookies is how many of a large portal's sessions are in the app.
const appCookies = 400

// steps are what must not slow down as a portal of n accounts grows.
func (r rig) steps(n int) map[string]func(round int) {
	r.browser.EnrolAuthenticator()
	name := r.cookieName("Wiki")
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
			b.Header.Set("Cookie", name+"="+secret(db.AppCookie, "Wiki", i))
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
	large.admit(db.AppCookie, "Wiki", appCookies, many)
	small.seed(few)
	small.admit(db.AppCookie, "Wiki", appCookies, few)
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
