// Package operation_test runs the built binary as an operator would, through good times and bad.
package operation_test

import (
	"flag"
	"net/http"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/portaltest"
)

var latchkey binarytest.Binary

func TestMain(m *testing.M) {
	defer latchkey.Remove()
	defer removeSharedPostgres()
	// Some tests wait for the server's real timeouts and retries, and should not keep a core idle.
	// A -parallel on the command line is parsed later, and wins.
	if err := flag.Set("test.parallel", strconv.Itoa(runtime.GOMAXPROCS(0)+2)); err != nil {
		panic(err)
	}
	m.Run()
}

func siteOf(t *testing.T, s *binarytest.Server) *portaltest.Site {
	return portaltest.Remote(t, s.URL, s.Addr)
}

// member makes an account, and signs a browser in to it.
func member(s *binarytest.Server, site *portaltest.Site, email string) *portaltest.Browser {
	s.Run(portaltest.Password, "user", "add", email, "--password-stdin")
	b := site.Browser()
	b.SignIn(email, portaltest.Password).At("/account")
	return b
}

// wantFactorsToWork signs in with the authenticator's next code, and with a recovery code.
func wantFactorsToWork(site *portaltest.Site, email string, app portaltest.Authenticator) {
	site.Browser().SignIn(email, portaltest.Password).Submit("/auth/mfa/verify", "code", app.Next()).At("/account")
	b := site.Browser()
	b.SignIn(email, portaltest.Password).At("/auth/mfa")
	b.Post("/auth/mfa/recovery", "code", app.RecoveryCodes[0]).At("/account")
}

// load keeps copies of a browser writing until stop is called, which returns how many requests failed.
func load(b *portaltest.Browser) (stop func() int) {
	var (
		running sync.WaitGroup
		done    atomic.Bool
		failed  atomic.Int64
	)
	for range 3 {
		running.Go(func() {
			for b := b.Clone(); !done.Load(); {
				if b.Post("/account/name", "name", "Busy").Status != http.StatusOK {
					failed.Add(1)
				}
			}
		})
	}
	return func() int {
		done.Store(true)
		running.Wait()
		return int(failed.Load())
	}
}

const notes = "https://notes.test/"

// addNotes adds an app that allows all that outlives a session.
func addNotes(s *binarytest.Server, flags ...string) portaltest.Client {
	client := portaltest.Client{ID: "notes", Secret: "a chosen secret"}
	s.Run(client.Secret, append([]string{"app", "add", "Notes", "--url", notes, "--redirect-uri", portaltest.Callback, "--allow", "everyone",
		"--tokens", "--offline", "--device", "--client-id", client.ID, "--client-secret-stdin"}, flags...)...)
	return client
}
