package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/mattn/go-isatty"

	"latchkey/internal/kit/message"
	"latchkey/views/locale"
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

var plainWord = regexp.MustCompile(`^[\w.-]+$`)

// shellWord quotes text for a command that is printed to be pasted.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// warn prints the warnings that an operation returned, and passes on its error.
func (in *invocation) warn(warnings []message.Message, err error) error {
	for _, warning := range warnings {
		in.warnf("%s", locale.English().Text(warning))
	}
	return err
}
