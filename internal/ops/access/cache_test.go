package access

import (
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"latchkey/db"
)

var now = time.Unix(1, 0)

func visitor(i int, groups ...string) (key, *entry) {
	user := db.User{ID: fmt.Sprintf("%026d", i), Name: "Ana Example", Email: fmt.Sprintf("person%d@example.com", i), EmailVerified: true}
	return keyOf(Credential{App: &db.App{}, Secret: user.ID}), &entry{who: identityOf(db.Account{User: user, Groups: groups}), end: now.Add(time.Hour).UnixNano()}
}

func heapInUse() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestTheCacheStaysWithin30MiBAndHolds90000Visitors(t *testing.T) {
	var c cache
	before, next := heapInUse(), 0
	// Large entries come last, as the map that small ones grew does not shrink.
	for _, round := range []struct{ visitors, groupBytes, wantKept int }{{400_000, 16, 90_000}, {60_000, 1025, 10_000}, {2000, 33_000, 100}, {1000, 100_000, 100}} {
		for range round.visitors {
			k, e := visitor(next, strings.Repeat("g", round.groupBytes))
			e.version = c.forget([]db.Subject{{Kind: db.OfAccount, ID: fmt.Sprint("other", next/10)}}, now)
			c.put(k, e)
			next++
		}
		if used := heapInUse() - before; used > 30<<20 || len(c.entries) < round.wantKept {
			t.Errorf("%d entries with %d bytes of groups take %d KiB", len(c.entries), round.groupBytes, used>>10)
		}
	}
	c.sweep(now.Add(time.Hour))
	if used := heapInUse() - before; used > 1<<20 || c.bytes != 0 {
		t.Errorf("%d KiB are kept for nobody, and %d bytes counted", used>>10, c.bytes)
	}
}

func TestAnAnswerThatWasReadBeforeAChangeNeverCounts(t *testing.T) {
	k, e := visitor(1, "ops", "staff")
	e.appID = "wiki"
	for _, subject := range []db.Subject{{Kind: db.OfAccount, ID: e.who.ID()}, {Kind: db.OfGroup, ID: "staff"}, {Kind: db.OfApp, ID: "wiki"}, {Kind: db.OfEverything}} {
		for _, swept := range []bool{false, true} {
			var c cache
			later := c.forget([]db.Subject{subject}, now)
			if swept {
				c.sweep(now)
			}
			c.put(k, e)
			if _, ok := c.get(k, now); ok {
				t.Errorf("it outlives a change to %v, with a sweep: %t", subject, swept)
			}
			fresh := *e
			fresh.version = later
			c.put(k, &fresh)
			if _, ok := c.get(k, now); !ok {
				t.Errorf("what was read after a change to %v does not count", subject)
			}
		}
	}
}
