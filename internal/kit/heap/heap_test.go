package heap

import (
	"runtime"
	"runtime/debug"
	"testing"
)

func TestASmallHeapGetsHeadroomAndALargeOneOrAnOperatorsChoiceIsLeftAlone(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(100))
	for _, c := range []struct {
		gogc       string
		live, want int
	}{{"", 0, 400}, {"", 2 * headroom, 100}, {"50", 0, 50}} {
		t.Setenv("GOGC", c.gogc)
		live := make([]byte, c.live)
		debug.SetGCPercent(50)
		runtime.GC()
		Pace()
		if got := debug.SetGCPercent(100); got != c.want {
			t.Errorf("with %d bytes and GOGC=%q the percentage is %d, want %d", c.live, c.gogc, got, c.want)
		}
		runtime.KeepAlive(live)
	}
}
