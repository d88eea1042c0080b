package journey_test

import (
	"os"
	"strings"
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/chromiumtest"
)

// The tests that walk the pages leave axe out when it is missing. This one then says so.
func TestAxeIsThereAndFindsAViolation(t *testing.T) {
	t.Parallel()
	if os.Getenv(chromiumtest.AxeVariable) == "" {
		binarytest.Lack(t, "axe-core: install it with npm, and name its axe.min.js in "+chromiumtest.AxeVariable)
	}
	b, s := chromium.Start(t, chromiumtest.Options{}), latchkey.Start(t)
	b.Open(s.URL)
	chromiumtest.Eval[bool](b, `document.querySelector("label").remove(), true`)
	if found := b.Violations(); !strings.Contains(found, "label in <input") {
		t.Errorf("a field with no label gives %q", found)
	}
}
