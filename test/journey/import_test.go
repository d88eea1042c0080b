package journey_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"latchkey/test/chromiumtest"
)

func TestImportPagesMoveOnWithoutScript(t *testing.T) {
	t.Parallel()
	importFiles(t, chromium.Start(t, chromiumtest.Options{NoScript: true}), func(string) {})
}

// axe needs script.
func TestImportPagesFitAndAreAccessible(t *testing.T) {
	t.Parallel()
	b := chromium.Start(t, chromiumtest.Options{Phone: true})
	importFiles(t, b, func(name string) { t.Helper(); b.Inspect(name) })
}

func importFiles(t *testing.T, b *chromiumtest.Browser, look func(name string)) {
	s := latchkey.Start(t)
	becomeAdmin(t, b, s)
	upload := func(content string) {
		path := filepath.Join(t.TempDir(), "users.csv")
		must(t, os.WriteFile(path, []byte(content), 0o600))
		b.Open(s.URL + "/admin/users/import")
		b.Choose("File", path)
		b.Click("Preview the import")
	}
	upload("email,phone\nnobody,1.41556E+10\n")
	look("import-refused")

	// The remarks make it too large to be checked within the request.
	file := "Email Address [Required],First Name [Required],Status [READ ONLY],groups,Remark\nroot@example.com,Root,Active,,\n"
	for i := range 12 {
		file += fmt.Sprintf("a.rather.long.address%d@accounting.example.com,Person %[1]d,%s,Domain Users,%s\n", i, []string{"Active", "Suspended"}[i%2], strings.Repeat("x", 30_000))
	}
	upload(file)
	b.Arrive("How the columns were read")
	look("import-preview")
	b.Click("Import 12 accounts")
	b.Arrive("Imported 12 new accounts. 1 already here")
}
