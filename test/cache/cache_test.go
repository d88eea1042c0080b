// Package cache_test makes every kind of change at random, from a server, a command and a second replica,
// and compares each answer of the session check with that of a check which remembers nothing.
package cache_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"latchkey/handlers/forwardauth"
	"latchkey/internal/ops/access"
	"latchkey/internal/portal"
	"latchkey/test/portaltest"
)

var seeds = flag.Int("seeds", 4, "how many sequences to try")

const (
	rounds = 3
	// kept is how many of the latest credentials are compared at each step.
	kept = 24
)

// credential is a request to an app, with a cookie or a token.
type credential struct {
	url, header, value string
	// answer is the last that it got.
	answer string
}

type world struct {
	t           *testing.T
	random      *rand.Rand
	replicas    [2]*portaltest.Portal
	command     *portaltest.Portal
	people      []*person
	credentials []*credential
	made        int
}

func TestEveryRememberedAnswerIsTheOneThatTheDatabaseGives(t *testing.T) {
	var altered sync.Map
	t.Run("seed", func(t *testing.T) {
		for seed := range *seeds {
			t.Run(strconv.Itoa(seed), func(t *testing.T) {
				t.Parallel()
				w := newWorld(t, seed)
				for range rounds {
					for _, i := range w.random.Perm(len(changes)) {
						if w.step(changes[i]) {
							altered.Store(changes[i].name, true)
						}
					}
				}
			})
		}
	})
	for _, c := range changes {
		if _, ok := altered.Load(c.name); !ok && *seeds >= 4 && !t.Failed() {
			t.Errorf("%q never altered an answer that had let someone in, so it tested nothing", c.name)
		}
	}
}

func newWorld(t *testing.T, seed int) *world {
	p := portaltest.Start(t)
	w := &world{t: t, random: rand.New(rand.NewPCG(uint64(seed), 0)), replicas: [2]*portaltest.Portal{p, p.Replica()}, command: p.Replica()}
	for range 3 {
		w.people = append(w.people, &person{})
	}
	return w
}

func pick[T any](w *world, options ...T) T { return options[w.random.IntN(len(options))] }

// step lets someone in, makes a change, and reports whether that altered a remembered answer.
func (w *world) step(c change) (altered bool) {
	who, at := pick(w, w.people...), pick(w, w.replicas[:]...)
	if !c.inBrowser {
		at = pick(w, w.replicas[0], w.replicas[1], w.command)
	}
	s := w.admit(who, c.needsFactor)
	w.settle("letting someone in")
	w.t.Logf("%s: %s at %s", who.email, c.name, s.app.Name)
	portaltest.Must(w.t, c.do(w, at, s))
	if at != w.command {
		altered = w.compare(at, c.name+", at once")
	}
	return w.settle(c.name) || altered
}

func (w *world) settle(after string) (altered bool) {
	w.command.Clock.Advance(time.Second)
	for _, replica := range w.replicas {
		altered = w.compare(replica, after) || altered
		portaltest.Must(w.t, replica.Sessions.FlushActivity(w.t.Context()))
		if w.random.IntN(10) == 0 {
			replica.Access.Sweep()
		}
	}
	return altered
}

func (w *world) compare(replica *portaltest.Portal, after string) (altered bool) {
	w.credentials = w.credentials[max(0, len(w.credentials)-kept):]
	forgetful := *replica.Portal
	forgetful.Access = &access.Checker{Store: replica.Store(), Apps: replica.Apps, Grants: replica.Grants, Now: replica.Now}
	for _, c := range w.credentials {
		got, want := c.ask(replica.Portal), c.ask(&forgetful)
		if got != want {
			w.t.Fatalf("after %s, the %s for %s gets\n%s\nand without the cache\n%s", after, c.header, c.url, got, want)
		}
		altered = altered || got != c.answer && strings.HasPrefix(c.answer, "200")
		c.answer = got
	}
	return altered
}

func (c *credential) ask(p *portal.Portal) string {
	req, answer := httptest.NewRequest(http.MethodGet, forwardauth.CaddyPath, nil), httptest.NewRecorder()
	target, _ := url.Parse(c.url)
	req.RemoteAddr = "127.0.0.1:1"
	req.Header = http.Header{"X-Forwarded-Proto": {target.Scheme}, "X-Forwarded-Host": {target.Host}, "X-Forwarded-Uri": {target.Path}, c.header: {c.value}}
	forwardauth.ForCaddy(p).ServeHTTP(answer, req)
	return fmt.Sprint(answer.Code, answer.Header(), answer.Body)
}
