// Package portaltest runs a whole portal in a test: real HTTP on loopback, a
// real database, a clock that the test moves, and mail that the test reads.
package portaltest

import (
	"bytes"
	"context"
	"crypto/sha3"
	"fmt"
	"io"
	"log/slog"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"latchkey/handlers"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/password"
	"latchkey/internal/portal"
	"latchkey/test/pgtest"
)

// Clock stands still until it is advanced, unless it is that of a Remote.
type Clock struct {
	nanos   atomic.Int64
	running bool
}

// Now returns the time.
func (c *Clock) Now() time.Time {
	if c.running {
		return time.Now().Add(time.Duration(c.nanos.Load()))
	}
	return time.Unix(0, c.nanos.Load()).UTC()
}

// Advance moves the time, backwards if d is negative.
func (c *Clock) Advance(d time.Duration) { c.nanos.Add(int64(d)) }

// Portal is a running portal. Nothing runs in the background: reading mail sends it.
type Portal struct {
	*portal.Portal
	*Site

	server *httptest.Server
	inbox  *inbox
	log    *logBuffer
	kdf    password.KDF
}

// Start runs a portal with the given LATCHKEY_ variables until the test ends.
// Its base URL is http://localhost unless they say otherwise; Browser reaches any.
// Its password hashes are cheap, and no other program can check them.
func Start(t testing.TB, environ ...string) *Portal {
	t.Helper()
	return start(t, cheapKDF, environ)
}

// StartWithArgon2 is Start with real password hashes, for a test that is about
// hashing, or that shares hashes with an import or with the built binary.
func StartWithArgon2(t testing.TB, environ ...string) *Portal {
	t.Helper()
	return start(t, nil, environ)
}

// cheapKDF depends on every input, as argon2id does, and takes no time.
func cheapKDF(secret, salt []byte, time, memoryKiB uint32, lanes uint8, length uint32) []byte {
	return sha3.SumSHAKE128(fmt.Appendf(nil, "%x %x %d %d %d", secret, salt, time, memoryKiB, lanes), int(length))
}

func start(t testing.TB, kdf password.KDF, environ []string) *Portal {
	t.Helper()
	p := &Portal{Site: &Site{Clock: &Clock{}, t: t}, inbox: &inbox{}, log: &logBuffer{}, kdf: kdf}
	p.Clock.nanos.Store(time.Now().Truncate(time.Minute).UnixNano())
	p.open(append([]string{"LATCHKEY_DATA_DIR=" + t.TempDir(), pgtest.Engine(t)}, environ...))
	t.Cleanup(p.stop)
	return p
}

// Restart opens the same data again with other settings. Browsers carry on.
func (p *Portal) Restart(environ ...string) {
	p.t.Helper()
	p.stop()
	p.open(append(p.sameData(), environ...))
}

// Replica runs a second portal on the same data and clock, with default settings. A browser reaches it with On.
func (p *Portal) Replica() *Portal {
	p.t.Helper()
	replica := &Portal{Site: &Site{Clock: p.Clock, t: p.t}, inbox: p.inbox, log: p.log, kdf: p.kdf}
	replica.open(p.sameData())
	p.t.Cleanup(replica.stop)
	return replica
}

func (p *Portal) sameData() []string {
	return []string{"LATCHKEY_DATA_DIR=" + p.Config.DataDir, pgtest.Setting + p.Config.DatabaseURL}
}

func (p *Portal) open(environ []string) {
	p.t.Helper()
	cfg, err := config.Parse(append([]string{"LATCHKEY_BASE_URL=http://localhost"}, environ...))
	Must(p.t, err)
	p.Portal, err = portal.Open(context.Background(), portal.Options{
		Config: cfg, Schema: Schema(p.t), Now: p.Clock.Now, Out: io.Discard, Mailer: p.inbox, Texter: p.inbox, KDF: p.kdf,
		Log: slog.New(slog.NewTextHandler(p.log, &slog.HandlerOptions{Level: slog.LevelDebug})),
	})
	Must(p.t, err)
	p.server = httptest.NewServer(handlers.New(p.Portal))
	p.base, p.servers = cfg.BaseURL, []string{p.server.Listener.Addr().String()}
}

func (p *Portal) stop() {
	p.transport.CloseIdleConnections()
	p.server.Close()
	if err := p.Close(); err != nil {
		p.t.Errorf("close the portal: %v", err)
	}
	if p.t.Failed() {
		p.t.Logf("the portal's log:\n%s", p.Logged())
	}
}

// Logged returns everything that the portal has logged.
func (p *Portal) Logged() string {
	p.log.mu.Lock()
	defer p.log.mu.Unlock()
	return p.log.text.String()
}

type logBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *logBuffer) Write(line []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(line)
}

// Root returns the folder that holds go.mod.
func Root() string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(file), "..", "..")
}

// Schema returns the text of schema.sql.
func Schema(t testing.TB) string {
	t.Helper()
	schema, err := os.ReadFile(filepath.Join(Root(), "schema.sql"))
	Must(t, err)
	return string(schema)
}

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Race calls fn n times at once, and returns how many calls reported success.
func Race(n int, fn func(i int) bool) int {
	var (
		wg    sync.WaitGroup
		won   atomic.Int64
		start = make(chan struct{})
	)
	for i := range n {
		wg.Go(func() {
			<-start
			if fn(i) {
				won.Add(1)
			}
		})
	}
	close(start)
	wg.Wait()
	return int(won.Load())
}
