package password

import (
	"context"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"latchkey/internal/fault"
)

const (
	// memoryBudget is the most that running hashes hold together, in KiB.
	memoryBudget = 256 * 1024
	// queueLength leaves room for a whole office signing in at once.
	queueLength = 512
	retryAfter  = 5 * time.Second
)

// gate admits hashes in order of arrival, no more at once than there are cores
// or than fit in the memory budget.
type gate struct {
	memory   *semaphore.Weighted
	share    int64 // the least a hash is charged, so that cores bound it too
	capacity int64 // hashes running and waiting
	present  atomic.Int64
}

func newGate(cores, queue int) *gate {
	return &gate{
		memory:   semaphore.NewWeighted(memoryBudget),
		share:    memoryBudget / int64(cores),
		capacity: int64(cores + queue),
	}
}

// enter waits for room and returns the function that gives it back.
// A hash larger than the whole budget runs alone.
func (g *gate) enter(ctx context.Context, memoryKiB uint32) (leave func(), err error) {
	if g.present.Add(1) > g.capacity {
		g.present.Add(-1)
		return nil, fault.Busy(retryAfter)
	}
	weight := min(max(int64(memoryKiB), g.share), memoryBudget)
	if err := g.memory.Acquire(ctx, weight); err != nil {
		g.present.Add(-1)
		return nil, err
	}
	return func() {
		g.memory.Release(weight)
		g.present.Add(-1)
	}, nil
}
