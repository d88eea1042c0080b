package password

import (
	"context"
	"errors"
	"runtime"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"latchkey/internal/kit/fault"
)

func TestGateIsBoundedByCoresAndByMemory(t *testing.T) {
	for memory, want := range map[uint32]int32{19 * 1024: 4, memoryBudget / 2: 2, memoryBudget * 2: 1} {
		synctest.Test(t, func(t *testing.T) {
			g := newGate(4, queueLength)
			var running atomic.Int32
			for range 10 {
				go func() {
					if _, err := g.acquire(t.Context(), memory); err == nil {
						running.Add(1)
					}
				}()
			}
			synctest.Wait()
			if got := running.Load(); got != want {
				t.Errorf("%d hashes of %d KiB run at once, want %d", got, memory, want)
			}
		})
	}
}

func TestWholeOfficeQueuesAndIsServedInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := newGate(1, queueLength)
		open, _ := g.acquire(t.Context(), 64)
		var served []int
		for i := range 200 {
			go func() {
				if release, err := g.acquire(t.Context(), 64); err == nil {
					served = append(served, i)
					release()
				}
			}()
			synctest.Wait()
		}
		open()
		synctest.Wait()
		if len(served) != 200 || !slices.IsSorted(served) {
			t.Errorf("served %v", served)
		}
	})
}

func TestFullQueueIsBusyEvenForAMissingAccount(t *testing.T) {
	h := NewHasher(64, 2)
	encoded := mustHash(t, h, "right")
	h.gate = newGate(1, 0)
	release, _ := h.gate.acquire(t.Context(), 64)
	_, hashErr := h.Hash(t.Context(), "right")
	_, verifyErr := h.Verify(t.Context(), "right", encoded)
	_, missingErr := h.Verify(t.Context(), "right", "")
	_, stretchErr := h.Stretch(t.Context(), "code", nil)
	for i, err := range []error{hashErr, verifyErr, missingErr, stretchErr} {
		if !fault.Is(err, fault.KindBusy) {
			t.Errorf("call %d: err = %v", i, err)
		}
	}
	release()
	wantMatch(t, h, "right", encoded, Match{OK: true})
}

func TestAbandonedRequestGivesUpItsPlace(t *testing.T) {
	g := newGate(1, 1)
	release, _ := g.acquire(t.Context(), 64)
	defer release()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for range 3 {
		if _, err := g.acquire(ctx, 64); !errors.Is(err, context.Canceled) {
			t.Errorf("err = %v", err)
		}
	}
}

func TestFinishedHashesLeaveNoMoreBuffersThanCanRun(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	h := NewHasher(19*1024, 1)
	h.gate = newGate(2, queueLength)
	heap := func() int {
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	mustHash(t, h, "first")
	runtime.GC()
	for before, i := heap(), 0; i < 6; i++ {
		mustHash(t, h, "next")
		if buffers := (heap() - before) / (19 << 20); buffers > 2 {
			t.Fatalf("%d buffers are in memory", buffers)
		}
	}
}
