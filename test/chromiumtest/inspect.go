package chromiumtest

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
)

// AxeVariable names the file axe.min.js of the npm package axe-core.
const AxeVariable = "TEST_AXE_JS"

var screenshots = flag.String("screenshots", "", "an existing `directory` to save a picture of each page in")

// Inspect checks that the page fits and passes axe, at both widths and in both schemes. It leaves it on a light phone.
func (b *Browser) Inspect(name string) {
	b.t.Helper()
	for i, size := range []string{"desktop", "phone"} {
		for j, scheme := range []string{"dark", "light"} {
			b.Display(i == 1, j == 0)
			view := fmt.Sprintf("%s.%s.%s", name, size, scheme)
			b.CheckFit(view)
			if os.Getenv(AxeVariable) == "" {
				continue
			}
			if found := b.Violations(); found != "" {
				b.t.Errorf("%s: %s", view, found)
			}
		}
	}
}

// CheckFit fails the test if the page is wider than the screen. It saves a picture if those are asked for.
func (b *Browser) CheckFit(view string) {
	b.t.Helper()
	if extra := Eval[int](b, `document.documentElement.scrollWidth - innerWidth`); extra > 0 {
		b.t.Errorf("%s is %d px too wide", view, extra)
	}
	if *screenshots == "" {
		return
	}
	if err := os.WriteFile(filepath.Join(*screenshots, view+".png"), b.Screenshot(), 0o600); err != nil {
		b.t.Fatal(err)
	}
}

// Violations lists how the page, as it is displayed, breaks WCAG 2.2 AA.
func (b *Browser) Violations() string {
	b.t.Helper()
	if !Eval[bool](b, `"axe" in window`) {
		source, err := os.ReadFile(os.Getenv(AxeVariable))
		if err != nil {
			b.t.Fatal(err)
		}
		Eval[bool](b, string(source)+"\n;true")
	}
	return Eval[string](b, `axe.run({preload: false, runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]}).then((result) =>
		result.violations.flatMap((v) => v.nodes.map((n) => v.id + " in " + n.html + ": " + n.failureSummary)).join("\n"))`)
}
