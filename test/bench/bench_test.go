// Package bench_test measures the built binary on loopback, with its baselines in the
// same run. docs/performance.md has the command, the method and the figures.
package bench_test

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"latchkey/test/binarytest"
	"latchkey/test/portaltest"
)

const (
	appHost = "wiki.test"
	appURL  = "http://" + appHost + "/"
	owner   = "owner@example.com"
)

var latchkey binarytest.Binary

func TestMain(m *testing.M) {
	if os.Getenv(bareVariable) != "" {
		serveBare()
	}
	defer latchkey.Remove()
	m.Run()
}

// rig is a portal with one app, and a browser that is in it.
type rig struct {
	*binarytest.Server
	b       *testing.B
	site    *portaltest.Site
	browser *portaltest.Browser
}

func newRig(b *testing.B, settings ...string) rig {
	s := latchkey.Start(b, settings...)
	r := rig{Server: s, b: b, site: portaltest.Remote(b, s.URL, s.Addr)}
	s.Run("", "app", "add", "Wiki", "--url", appURL, "--allow", "everyone", "--tokens")
	s.Run(portaltest.Password, "user", "add", owner, "--password-stdin", "--admin")
	r.browser = r.site.Browser()
	r.browser.SignIn(owner, portaltest.Password).At("/account")
	r.browser.Visit(appURL).Says(200, "")
	b.ReportMetric(0, "ns/op")
	return r
}

// signIn loads the form, sends it, and loads the account page.
func signIn(browser *portaltest.Browser, login string) bool {
	browser.SetCookie("latchkey_session", "")
	browser.Get("/auth/login")
	return browser.Post("/auth/login", "username", login, "password", portaltest.Password).Path() == "/account"
}

// number returns the first group of a pattern.
func number(b *testing.B, pattern, text string) float64 {
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		b.Fatalf("no %q in:\n%s", pattern, text)
	}
	n, err := strconv.ParseFloat(match[1], 64)
	portaltest.Must(b, err)
	return n
}

// memory reads a field of Linux's process status, in MiB.
func memory(b *testing.B, pid int, field string) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	portaltest.Must(b, err)
	return number(b, field+`:\s+(\d+) kB`, string(status)) / 1024
}

func millis(step func()) float64 {
	start := time.Now()
	step()
	return time.Since(start).Seconds() * 1000
}

func quantile(samples []float64, q float64) float64 {
	return slices.Sorted(slices.Values(samples))[int(q*float64(len(samples)-1)+.5)]
}

// medians runs the steps in turn, so that the machine's moods reach all alike.
func medians(rounds int, steps ...func(round int)) []float64 {
	samples, result := make([][]float64, len(steps)), make([]float64, len(steps))
	for round := range rounds {
		for i := range steps {
			i = (i + round) % len(steps)
			samples[i] = append(samples[i], millis(func() { steps[i](round) }))
		}
	}
	for i := range steps {
		result[i] = quantile(samples[i], .5)
	}
	return result
}

// every repeats a step in the background, until stop is called.
func every(period time.Duration, step func(i int)) (stop func()) {
	stopping, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		for i, tick := 0, time.Tick(period); ; i++ {
			step(i)
			select {
			case <-stopping:
				return
			case <-tick:
			}
		}
	}()
	return func() { close(stopping); <-stopped }
}

func client(i int) string { return fmt.Sprintf("10.%d.%d.%d", i>>16, i>>8&255, i&255) }
