package bench_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"latchkey/db"
	"latchkey/test/portaltest"
)

// checkLoad is session checks, and what else happens on the portal meanwhile.
type checkLoad struct {
	name     string
	kind     db.TokenKind
	app      string
	visitors int
	// saves and signIns are by the second.
	saves, signIns int
	twoReplicas    bool
}

func BenchmarkSessionChecks(b *testing.B) {
	for _, load := range []checkLoad{
		{name: "one", kind: db.AppCookie, app: "Wiki", visitors: 1},
		{name: "2000", kind: db.AppCookie, app: "Wiki", visitors: 2000},
		{name: "2000-saves", kind: db.AppCookie, app: "Wiki", visitors: 2000, saves: 5},
		{name: "2000-saves-tokens", kind: db.PersonalToken, app: "Wiki", visitors: 2000, saves: 5},
		{name: "2000-saves-paths", kind: db.AppCookie, app: "Reports", visitors: 2000, saves: 5},
		// At two a second, all 50,000 sign in within a working day.
		{name: "busy", kind: db.AppCookie, app: "Wiki", visitors: 50_000, saves: 5, signIns: 2},
		{name: "busy-rush", kind: db.AppCookie, app: "Wiki", visitors: 50_000, saves: 5, signIns: 5},
		{name: "busy-replicas", kind: db.AppCookie, app: "Wiki", visitors: 50_000, saves: 5, signIns: 2, twoReplicas: true},
	} {
		b.Run(load.name, load.measure)
	}
}

func (load checkLoad) measure(b *testing.B) {
	key := "LATCHKEY_SECRET_KEY=" + strings.Repeat("ab", 32)
	r := newRig(b, key)
	servers, bare := []string{r.Addr}, []string{startBare(b)}
	if load.twoReplicas {
		url := r.Setting("LATCHKEY_DATABASE_URL")
		if url == "" {
			b.Skip("replicas need TEST_POSTGRES_URL")
		}
		second := latchkey.Start(b, key, "LATCHKEY_DATABASE_URL="+url, "LATCHKEY_BASE_URL="+r.URL)
		servers, bare = append(servers, second.Addr), append(bare, startBare(b))
	}
	r.Run("", "app", "add", "Tools", "--url", "http://tools.test/", "--allow", "everyone")
	r.Run("", "app", "add", "Reports", "--url", "http://tools.test/reports/", "--path", "/reports", "--allow", "staff")
	r.seed(load.visitors)
	r.admit(load.kind, load.app, load.visitors, load.visitors)
	checks, site := r.traffic(load.kind, load.app, load.visitors), portaltest.Remote(b, r.URL, servers...)

	// Until each server has seen every visitor, as one that has run for a few minutes has.
	for seconds := 1; checks.rate(seconds, servers...)*float64(seconds) < float64(2*load.visitors*len(servers)); {
		seconds *= 2
	}
	var rates, shares []float64
	for range 7 {
		baseline := checks.rate(3, bare...)
		// What fell due while the baseline ran is not part of a steady load.
		checks.rate(2, servers...)
		stop := load.usePortal(b, site, r.browser)
		rate := checks.rate(3, servers...)
		stop()
		rates, shares = append(rates, rate), append(shares, rate/baseline)
	}
	b.ReportMetric(quantile(rates, .5), "checks/s")
	b.ReportMetric(quantile(shares, .5), "of-bare")
	b.ReportMetric(memory(b, r.PID(), "VmHWM"), "peak-MiB")
}

// usePortal has people save their name and sign in, at the load's rates, until stop is called.
func (load checkLoad) usePortal(b *testing.B, site *portaltest.Site, signedIn *portaltest.Browser) (stop func()) {
	var running sync.WaitGroup
	// A step does not wait for the one before, so a slow portal gets no less to do.
	repeat := func(perSecond int, step func(i int) bool) (stop func()) {
		if perSecond == 0 {
			return func() {}
		}
		return every(time.Second/time.Duration(perSecond), func(i int) {
			running.Go(func() {
				if !step(i) {
					b.Error("a save or a sign-in failed")
				}
			})
		})
	}
	stopSaves := repeat(load.saves, func(i int) bool {
		return signedIn.On(site).Post("/account/name", "name", fmt.Sprint("Owner ", i)).Status == http.StatusOK
	})
	stopSignIns := repeat(load.signIns, func(i int) bool { return signIn(site.Browser().From(client(i)), seeded(1+i)) })
	return func() { stopSaves(); stopSignIns(); running.Wait() }
}

func BenchmarkBadCookies(b *testing.B) {
	r := newRig(b)
	flood := r.traffic(db.AppCookie, "Wiki", 100_000)
	signIns := func(more func() bool) (took []float64) {
		for more() {
			took = append(took, millis(func() {
				if !signIn(r.site.Browser(), owner) {
					b.Error("a sign-in failed")
				}
			}))
		}
		return took
	}
	left := 20
	quiet := signIns(func() bool { left--; return left > 0 })
	refusals := make(chan float64, 1)
	go func() {
		defer close(refusals)
		_, refused := flood.send(256, 10, r.Addr)
		refusals <- refused
	}()
	flooded := signIns(func() bool { return len(refusals) == 0 && !b.Failed() })
	b.ReportMetric(<-refusals, "refusals/s")
	b.ReportMetric(quantile(quiet, .5), "quiet-sign-in-ms")
	b.ReportMetric(quantile(flooded, .5), "sign-in-ms")
	b.ReportMetric(quantile(flooded, 1), "slowest-sign-in-ms")
}
