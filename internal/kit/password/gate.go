package password

import (
	"context"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/heap"
)

const (
	// memoryBudget is the most that running hashes hold together, in KiB.
	memoryBudget = 256 * 1024
	// queueLength leaves room for a whole office signing in at once.
	queueLength = 512
	retryAfter  = 5 * time.Second
)

// gate runs hashes in order of arrival, no more at once than there are cores
// or than fit in the memory budget.
type gate struct {
	memory   *semaphore.Weighted
	share    int64 // the least a hash is charged, so that cores bound it too
	capacity int64 // hashes running and waiting
	present  atomic.Int64
	// busy says that a hash has run since the last ReleaseMemory, and released that its memory went back.
	busy, released atomic.Bool

	// resident is the weight of the hashes that run, and of the dead: those that have finished since the last collection.
	collecting sync.Mutex
	resident   int64
	dead       atomic.Int64
}

func newGate(cores, queue int) *gate {
	return &gate{
		memory:   semaphore.NewWeighted(memoryBudget),
		share:    memoryBudget / int64(cores),
		capacity: int64(cores + queue),
	}
}

// acquire waits for room and returns the function that gives it back.
// A hash larger than the whole budget runs alone.
func (g *gate) acquire(ctx context.Context, memoryKiB uint32) (release func(), err error) {
	if g.present.Add(1) > g.capacity {
		g.present.Add(-1)
		return nil, fault.Busy(retryAfter)
	}
	weight := min(max(int64(memoryKiB), g.share), memoryBudget)
	if err := g.memory.Acquire(ctx, weight); err != nil {
		g.present.Add(-1)
		return nil, err
	}
	g.makeRoom(weight)
	return func() {
		g.dead.Add(weight)
		g.busy.Store(true)
		g.memory.Release(weight)
		g.present.Add(-1)
	}, nil
}

// makeRoom holds finished hashes to the budget too. The library allocates afresh for each,
// and left to itself the collector lets several dead buffers pile up for each live one.
func (g *gate) makeRoom(weight int64) {
	g.collecting.Lock()
	defer g.collecting.Unlock()
	heap.LeaveGaps()
	if g.resident += weight; g.resident > memoryBudget {
		g.resident -= g.dead.Swap(0)
		runtime.GC()
	}
}

// ReleaseMemory gives memory back to the system, once, after a period with no hashing. Call it now and then.
func (h *Hasher) ReleaseMemory() {
	if g := h.gate; g.busy.Swap(false) {
		g.released.Store(false)
	} else if !g.released.Swap(true) {
		debug.FreeOSMemory()
	}
}
