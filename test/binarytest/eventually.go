package binarytest

import (
	"testing"
	"time"
)

// Eventually asks another process until the answer is yes. It says nothing of how soon: test that with an injected clock.
func Eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	poll := time.Tick(10 * time.Millisecond)
	for end := time.Now().Add(time.Minute); !holds(); <-poll {
		if time.Now().After(end) {
			t.Fatalf("it never came true that %s", what)
		}
	}
}
