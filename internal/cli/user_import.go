package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"time"

	"latchkey/internal/kit/message"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/transfer"
	"latchkey/internal/portal"
	"latchkey/views/locale"
)

// progressEvery is how often progress is written to a log. A terminal shows every step.
const progressEvery = 5 * time.Second

type userImportCommand struct {
	File   string `arg:"" help:"A CSV, Authelia's users_database.yml, an htpasswd file or a Keycloak realm export; - for standard input."`
	DryRun bool   `help:"Check the file and report, but change nothing."`
	jsonFlag
}

func (c userImportCommand) Run(ctx context.Context, in *invocation) error {
	file := in.stdin
	if c.File != "-" {
		opened, err := os.Open(c.File)
		if err != nil {
			return fmt.Errorf("%w; check the file's name", err)
		}
		defer opened.Close()
		file = opened
	}
	return in.withNewOrDryRun(ctx, c.DryRun, func(p *portal.Portal) error {
		progress := &importProgress{out: in.stderr, terminal: isTerminal(in.stderr), now: p.Now, shown: p.Now()}
		report, err := p.Transfer.Import(ctx, admins.Operator(), interruptible(ctx, file), transfer.Options{DryRun: c.DryRun, Progress: progress.show})
		progress.clear()
		if err != nil {
			return err
		}
		if err := c.print(in, report); err != nil || report.Bad == 0 {
			return err
		}
		return errors.New("nothing was imported; fix the lines above and run it again")
	})
}

type importProgress struct {
	out      io.Writer
	terminal bool
	now      func() time.Time
	shown    time.Time
}

func (p *importProgress) show(at transfer.Progress) {
	text := fmt.Sprintf("Checked %d rows", at.Done)
	if at.Total > 0 {
		text = fmt.Sprintf("Wrote %d of %d accounts", at.Done, at.Total)
	}
	if p.terminal {
		fmt.Fprintf(p.out, "%-40s\r", text)
	} else if p.now().Sub(p.shown) >= progressEvery {
		p.shown = p.now()
		fmt.Fprintf(p.out, "latchkey: %s\n", text)
	}
}

func (p *importProgress) clear() {
	if p.terminal {
		fmt.Fprintf(p.out, "%40s\r", "")
	}
}

func (c userImportCommand) print(in *invocation, report transfer.Report) error {
	if c.JSON {
		return in.printJSON(importRecordOf(report, c.DryRun))
	}
	var leftOut []string
	for _, column := range report.Columns {
		if column.Field == transfer.LeftOut {
			leftOut = append(leftOut, strconv.Quote(column.Heading))
		} else if c.DryRun {
			fmt.Fprintf(in.stderr, "latchkey: column %q: %s\n", column.Heading, locale.English().T(column.Field.Label()))
		}
	}
	if leftOut != nil {
		fmt.Fprintf(in.stderr, "latchkey: note: %s\n", locale.English().T("import_note.columns_left_out", message.Text("columns", strings.Join(leftOut, ", "))))
	}
	printFindings(in.stderr, "latchkey: note: ", report.Notes)
	printFindings(in.stderr, "", report.Problems)
	switch {
	case report.Bad > 0:
		return nil
	case c.DryRun:
		return in.done(nil, "Dry run: %d new, %d already here. Nothing was changed.", report.New, report.Existing)
	}
	return in.done(nil, "Imported: %d new, %d already here and left unchanged.", report.New, report.Existing)
}

func printFindings(w io.Writer, prefix string, findings transfer.Findings) {
	for _, f := range findings {
		if text := locale.English().Text(f.Message); f.Line > 0 {
			fmt.Fprintf(w, "%sline %d: %s\n", prefix, f.Line, text)
		} else {
			fmt.Fprintln(w, prefix+text)
		}
		if f.More > 0 {
			fmt.Fprintln(w, prefix+locale.English().Text(f.Unlisted()))
		}
	}
}

type importRecord struct {
	Imported bool            `json:"imported"`
	New      int             `json:"new"`
	Existing int             `json:"existing"`
	Bad      int             `json:"bad"`
	Columns  []columnRecord  `json:"columns"`
	Problems []findingRecord `json:"problems"`
	Notes    []findingRecord `json:"notes"`
}

type columnRecord struct {
	Heading string         `json:"heading"`
	Field   transfer.Field `json:"field"`
}

type findingRecord struct {
	Line int    `json:"line,omitempty"`
	Text string `json:"text"`
	More int    `json:"more,omitempty"`
}

func importRecordOf(r transfer.Report, dryRun bool) importRecord {
	columns := []columnRecord{}
	for _, column := range r.Columns {
		columns = append(columns, columnRecord(column))
	}
	return importRecord{!dryRun && r.Bad == 0, r.New, r.Existing, r.Bad, columns, findingRecords(r.Problems), findingRecords(r.Notes)}
}

func findingRecords(findings transfer.Findings) []findingRecord {
	records := []findingRecord{}
	for _, f := range findings {
		records = append(records, findingRecord{f.Line, locale.English().Text(f.Message), f.More})
	}
	return records
}
