// Package chromiumtest drives a real Chromium the way a person would: by the
// labels and words on the page.
package chromiumtest

import (
	"context"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"latchkey/test/binarytest"
)

// patience only bounds a test that is already failing.
const patience = 15 * time.Second

// hostRules lead localhost and names under .test to loopback. No other name resolves.
const hostRules = "MAP localhost 127.0.0.1, MAP *.localhost 127.0.0.1, MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"

// Options shape a browser. The zero value is a light desktop that runs scripts.
type Options struct {
	NoScript, Dark, Phone bool
}

// Browser is one tab in a profile of its own. Its methods fail the test that
// started it, and so does any script error or CSP violation.
type Browser struct {
	t   testing.TB
	ctx context.Context
}

// Start runs the chromium in PATH until the test ends.
func Start(t testing.TB, options Options) *Browser {
	t.Helper()
	allocator, release := chromedp.NewExecAllocator(context.Background(), flags(binarytest.Need(t, "chromium"))...)
	ctx, closeTab := chromedp.NewContext(allocator)
	var watchers sync.WaitGroup
	t.Cleanup(func() {
		closeTab()
		release()
		watchers.Wait()
	})
	// The first action starts the browser, and a deadline on it would end the browser.
	if err := chromedp.Do(ctx); err != nil {
		t.Fatalf("start Chromium: %v", err)
	}
	b := &Browser{t: t, ctx: ctx}
	b.watch(&watchers)
	call(b, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: options.NoScript})
	b.Display(options.Phone, options.Dark)
	return b
}

func flags(path string) []chromedp.ExecAllocatorOption {
	return []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(path), chromedp.Headless, chromedp.DisableGPU, chromedp.NoFirstRun,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-sync", true),
		chromedp.Flag("disable-dev-shm-usage", true),
		chromedp.Flag("password-store", "basic"),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", hostRules),
		// Chromium does not start as root with its sandbox.
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
	}
}

func (b *Browser) watch(watchers *sync.WaitGroup) {
	exceptions, entries := chromedp.Events(b.ctx, runtime.ExceptionThrown), chromedp.Events(b.ctx, log.EntryAdded)
	watchers.Go(func() {
		for event, err := range exceptions {
			if err == nil {
				b.t.Errorf("script error: %v", &chromedp.ExceptionError{ExceptionDetails: event.ExceptionDetails})
			}
		}
	})
	watchers.Go(func() {
		for event, err := range entries {
			if err == nil && event.Entry.Source == log.EntrySourceSecurity && event.Entry.Level == log.EntryLevelError {
				b.t.Errorf("security violation at %s: %s", event.Entry.URL, event.Entry.Text)
			}
		}
	})
}

// Display sets the size of the window and the colour scheme.
func (b *Browser) Display(phone, dark bool) {
	b.t.Helper()
	size, scheme := chromedp.EmulateViewport(1100, 720), "light"
	if phone {
		size = chromedp.EmulateViewport(320, 640)
	}
	if dark {
		scheme = "dark"
	}
	run(b, "resize", size)
	call(b, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{
		{Name: "prefers-color-scheme", Value: scheme},
		// So that no screenshot catches a transition.
		{Name: "prefers-reduced-motion", Value: "reduce"},
	}})
}

func run[T any](b *Browser, what string, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		b.t.Fatalf("%s: %v", what, err)
	}
	return result
}

func call[P, R any](b *Browser, command cdp.Command[P, R], params P) R {
	b.t.Helper()
	return run(b, "configure the browser", func(ctx context.Context, _ *chromedp.Target) (R, error) {
		return chromedp.Call(ctx, command, params)
	})
}
