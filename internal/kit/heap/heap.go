// Package heap drives Go's collector, whose defaults suit neither of a server's two loads: session checks
// make much garbage beside a small heap, and each password hash leaves a buffer several times that heap's size.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// headroom is the least garbage that may gather between collections.
const headroom = 16 << 20

// Pace gives a small heap its headroom, and leaves a large one at Go's default. Call it now and then.
// An operator's own GOGC stands.
func Pace() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	// Go counts a heap of under 4 MiB as that much.
	debug.SetGCPercent(int(max(100, 100*headroom/max(4<<20, live[0].Value.Uint64()))))
}

// LeaveGaps keeps addresses for small objects below where hashes' buffers will go. Go fills the lowest free address
// first, so they would otherwise move into a freed buffer's place, and the next would need new pages beside the old.
func LeaveGaps() { fences() }

// fences stay, and keep apart two gaps that are each too small for a buffer at the default cost.
var fences = sync.OnceValue(func() (fences [2][]byte) {
	var gaps [len(fences)][]byte
	for i := range gaps {
		gaps[i], fences[i] = make([]byte, 14<<20), make([]byte, 1<<20)
	}
	runtime.KeepAlive(gaps)
	return fences
})
