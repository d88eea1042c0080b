package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/mattn/go-isatty"
)

type jsonFlag struct {
	JSON bool `name:"json" help:"Print JSON."`
}

func (in *invocation) printJSON(value any) error {
	encoder := json.NewEncoder(in.stdout)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// printList prints the records if JSON is asked for, and else a table of the rows.
func (f jsonFlag) printList(in *invocation, records any, rows [][]string) error {
	if f.JSON {
		return in.printJSON(records)
	}
	table := tabwriter.NewWriter(in.stdout, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	return table.Flush()
}

func (in *invocation) warnf(format string, args ...any) {
	fmt.Fprintf(in.stderr, "latchkey: warning: %s\n", fmt.Sprintf(format, args...))
}

func lastUsed(at time.Time) string {
	if at.IsZero() {
		return "never"
	}
	return at.UTC().Format(time.RFC3339)
}

func yesNo(b bool) string {
	if b {
		return "yes"
	}
	return "no"
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && isatty.IsTerminal(file.Fd())
}
