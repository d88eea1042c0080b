package bench_test

import (
	"net/http"
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/crypto/argon2"

	"latchkey/test/portaltest"
)

func BenchmarkStart(b *testing.B) {
	r := newRig(b)
	var starts []float64
	for range 15 {
		r.Stop()
		starts = append(starts, millis(func() {
			r.Restart()
			r.site.Browser().Get("/healthz").Says(200, "ok")
		}))
	}
	<-time.After(3 * time.Second)
	b.ReportMetric(quantile(starts, .5), "start-ms")
	b.ReportMetric(memory(b, r.PID(), "VmRSS"), "idle-MiB")
}

// perSecond repeats work in several goroutines for a time, and counts until the last has finished.
func perSecond(workers int, length time.Duration, work func(worker int)) float64 {
	var done atomic.Int64
	end := time.Now().Add(length)
	took := millis(func() {
		portaltest.Race(workers, func(i int) bool {
			for ; time.Now().Before(end); done.Add(1) {
				work(i)
			}
			return true
		})
	})
	return float64(done.Load()) / took * 1000
}

func bareHashes() float64 {
	return perSecond(runtime.GOMAXPROCS(0), 2*time.Second, func(int) {
		argon2.IDKey([]byte(portaltest.Password), make([]byte, 16), 2, 19<<10, 1, 32)
	})
}

func BenchmarkSignInStorm(b *testing.B) {
	const clients = 200
	r := newRig(b)
	r.seed(clients)
	var browsers []*portaltest.Browser
	for i := range clients {
		browsers = append(browsers, r.site.Browser().From(client(i)))
	}
	var rates, shares, checks []float64
	for before := bareHashes(); len(rates) < 5; {
		stop := every(20*time.Millisecond, func(int) {
			checks = append(checks, millis(func() {
				if status := r.browser.Get(appURL).Status; status != http.StatusOK {
					b.Errorf("a session check got %d", status)
				}
			}))
		})
		rate := perSecond(clients, 3*time.Second, func(i int) {
			if !signIn(browsers[i], seeded(i+1)) {
				b.Error("a sign-in failed")
			}
		})
		stop()
		after := bareHashes()
		rates, shares, before = append(rates, rate), append(shares, rate/((before+after)/2)), after
	}
	b.ReportMetric(quantile(checks, .99), "check-p99-ms")
	b.ReportMetric(memory(b, r.PID(), "VmHWM"), "peak-MiB")
	b.ReportMetric(quantile(rates, .5), "sign-ins/s")
	b.ReportMetric(quantile(shares, .5), "of-bare-argon2id")
}
