package handlers_test

import (
	"fmt"
	"runtime"
	"strconv"
	"testing"
	"time"

	"latchkey/test/portaltest"
)

func storedRows(t *testing.T, p *portaltest.Portal) int {
	t.Helper()
	n, err := strconv.Atoi(p.Column(`SELECT (SELECT COUNT(*) FROM counters) + (SELECT COUNT(*) FROM audit_events) +
		(SELECT COUNT(*) FROM codes) + (SELECT COUNT(*) FROM outbox) + (SELECT COUNT(*) FROM users)`))
	portaltest.Must(t, err)
	return n
}

// flood sends n requests, each about a new name, and returns how many were not limited.
func flood(p *portaltest.Portal, first, n int, from func(i int) string) (served int) {
	const lanes = 10
	b := p.Browser()
	b.Get("/auth/login")
	for ; n > 0; first, n = first+lanes, n-lanes {
		served += portaltest.Race(lanes, func(i int) bool {
			return b.Clone().From(from(first+i)).Post("/auth/password/forgot", "username", fmt.Sprintf("n%d@example.com", first+i)).Status != 429
		})
	}
	return served
}

func TestAFloodFromOneNetworkStopsGrowingTheDatabaseAtItsLimit(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	oneNetwork := func(i int) string { return fmt.Sprintf("2001:db8::%x", i) }
	if served := flood(p, 0, 520, oneNetwork); served != 500 {
		t.Errorf("%d requests were served", served)
	}
	before := storedRows(t, p)
	flood(p, 520, 50, oneNetwork)
	if grown := storedRows(t, p) - before; grown != 0 {
		t.Errorf("refused requests added %d rows", grown)
	}
}

// It is not parallel, as it weighs the whole process.
func TestAFloodFromEverNewAddressesLeavesNothingBehind(t *testing.T) {
	const requests = 1000
	p := portaltest.Start(t)
	everNew := func(i int) string { return fmt.Sprintf("10.0.%d.%d", i>>8, i&255) }
	objects := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapObjects)
	}
	flood(p, 0, 100, everNew)
	rows, heap := storedRows(t, p), objects()
	flood(p, 100, requests, everNew)
	if grown := objects() - heap; grown >= requests {
		t.Errorf("%d requests left %d objects in memory", requests, grown)
	}
	if grown := storedRows(t, p) - rows; grown > 3*requests {
		t.Errorf("%d requests added %d rows", requests, grown)
	}
	p.Clock.Advance(time.Hour + time.Second)
	if portaltest.Must(t, p.Sweep(t.Context())); storedRows(t, p) != 0 {
		t.Errorf("%d rows outlast their limits", storedRows(t, p))
	}
}
