package spreadsheet

import (
	"encoding/csv"
	"regexp"
	"strings"
	"testing"
)

func FuzzACellIsNoFormulaAndReadsBack(f *testing.F) {
	for _, seed := range []string{"", "=1+1", " \u00a0@a", "'a", `="1"`, "\ta", "a\",\n=b", "＝a"} {
		f.Add(seed)
	}
	formula := regexp.MustCompile(`^[\s\pZ]*[-=+@]`)
	f.Fuzz(func(t *testing.T, cell string) {
		var file strings.Builder
		if err := NewWriter(&file).Row(cell, "last"); err != nil {
			t.Fatal(err)
		}
		rows, err := csv.NewReader(strings.NewReader(file.String())).ReadAll()
		if err != nil || len(rows) != 1 || len(rows[0]) != 2 || formula.MatchString(rows[0][0]) || Unescape(rows[0][0]) != strings.ReplaceAll(cell, "\r\n", "\n") {
			t.Errorf("%q is read back as %q, %v", cell, rows, err)
		}
	})
}
