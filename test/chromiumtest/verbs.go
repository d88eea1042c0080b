package chromiumtest

import (
	"context"
	"fmt"
	"strings"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// named is a script that finds the first visible element by its first line of words.
func named(selector, words string) string {
	return fmt.Sprintf(`([...document.querySelectorAll(%q)].find(
		(e) => e.checkVisibility() && (e.ariaLabel ?? e.innerText).trim().split("\n")[0] === %q
	) ?? (() => { throw new Error("not on this page:\n" + document.body.innerText) })())`, selector, words)
}

// Eval returns the value of an expression, awaiting it if it is a promise. Plain
// expressions work even while the page's own scripts are off.
func Eval[T any](b *Browser, expression string) T {
	b.t.Helper()
	return run(b, "evaluate "+expression, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Open loads a URL and returns the status of the page it ends on.
func (b *Browser) Open(url string) int {
	b.t.Helper()
	return int(run(b, "open "+url, chromedp.NavigateResponse(url)).Status)
}

// Fill replaces what is in the field with this label.
func (b *Browser) Fill(label, value string) {
	b.t.Helper()
	Eval[chromedp.Void](b, `((field) => { field.focus(); field.value = "" })(`+named("label", label)+`.control)`)
	Eval[chromedp.Void](b, fmt.Sprintf(`document.execCommand("insertText", false, %q)`, value))
}

// Click presses a link or button, and waits for the page that it leads to.
func (b *Browser) Click(words string) {
	b.t.Helper()
	click := b.aim(words)
	run(b, "click "+words, func(ctx context.Context, _ *chromedp.Target) (*network.Response, error) {
		return chromedp.RunResponse(ctx, click)
	})
}

// Press presses a control that stays on the page.
func (b *Browser) Press(words string) {
	b.t.Helper()
	run(b, "press "+words, b.aim(words))
}

// aim uses the mouse, so that a control which is covered cannot be pressed.
func (b *Browser) aim(words string) chromedp.Action[chromedp.Void] {
	b.t.Helper()
	at := Eval[[2]float64](b, `((e) => {
		e.scrollIntoView({block: "center"});
		const box = e.getClientRects()[0];
		return [box.x + box.width / 2, box.y + box.height / 2];
	})(`+named("a, button, summary, label", words)+`)`)
	return chromedp.MouseClickXY(at[0], at[1])
}

// Text returns the visible text of the first element that a CSS selector matches.
func (b *Browser) Text(selector string) string {
	b.t.Helper()
	return Eval[string](b, fmt.Sprintf(`document.querySelector(%q).innerText`, selector))
}

// See stops the test unless the page shows these words.
func (b *Browser) See(words string) {
	b.t.Helper()
	if text := b.Text("body"); !strings.Contains(text, words) {
		b.t.Fatalf("%s does not show %q:\n%s", b.URL(), words, text)
	}
}

// Await waits for a change to the page to make a script condition true. It needs
// scripts to be on.
func (b *Browser) Await(condition string) {
	b.t.Helper()
	Eval[chromedp.Void](b, `new Promise((done) => {
		const check = () => (`+condition+`) && done();
		new MutationObserver(check).observe(document, {subtree: true, childList: true, attributes: true, characterData: true});
		check();
	})`)
}

// URL returns what the address bar shows.
func (b *Browser) URL() string {
	b.t.Helper()
	return run(b, "read the address", chromedp.Location())
}

// Screenshot returns the whole page as a PNG.
func (b *Browser) Screenshot() []byte {
	b.t.Helper()
	// Chromium shifts a short right-to-left page when it is asked for more than the window.
	if Eval[bool](b, `document.documentElement.scrollHeight <= innerHeight`) {
		return run(b, "take a screenshot", chromedp.CaptureScreenshot())
	}
	return run(b, "take a screenshot", chromedp.FullScreenshot(100))
}

// Choose puts a file into the file field with this label.
func (b *Browser) Choose(label, path string) {
	b.t.Helper()
	Eval[chromedp.Void](b, named("label", label)+`.control.dataset.chosen = ""`)
	run(b, "choose "+path, chromedp.SetUploadFiles("[data-chosen]", []string{path}))
}

// Arrive waits until the page shows these words, wherever its scripts lead first.
func (b *Browser) Arrive(words string) {
	b.t.Helper()
	run(b, "wait for "+words, func(ctx context.Context, _ *chromedp.Target) (chromedp.Void, error) {
		shows := chromedp.Evaluate[bool](fmt.Sprintf(`document.readyState === "complete" && document.body.innerText.includes(%q)`, words))
		// An evaluation fails while one page gives way to the next.
		for shown, _ := chromedp.Run(ctx, shows); !shown && ctx.Err() == nil; {
			shown, _ = chromedp.Run(ctx, shows)
		}
		return chromedp.Void{}, ctx.Err()
	})
}
