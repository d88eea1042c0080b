package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"latchkey/internal/ops/apply"
	"latchkey/internal/portal"
)

type applyCommand struct {
	File   string `arg:"" help:"A YAML file of groups, apps, providers and webhooks, whose keys are the flags' names."`
	DryRun bool   `help:"Say what would change, and change nothing."`
	Prune  bool   `help:"Remove what a file declared earlier, and this one does not."`
	jsonFlag
}

// changeRecord is a change in JSON. Programs depend on its names.
type changeRecord struct {
	Action apply.Action `json:"action"`
	Kind   string       `json:"kind"`
	Name   string       `json:"name"`
	Fields []string     `json:"fields,omitempty"`
	Note   string       `json:"note,omitempty"`
	Secret string       `json:"secret,omitempty"`
}

func (c applyCommand) Run(ctx context.Context, in *invocation) error {
	file, err := readApplyFile(c.File, in.environ)
	if err != nil {
		return c.failed(err)
	}
	return in.withNewOrDryRun(ctx, c.DryRun, func(p *portal.Portal) error {
		changes, err := p.Apply.Apply(ctx, file, apply.Options{DryRun: c.DryRun, Prune: c.Prune})
		if err != nil {
			return c.failed(err)
		}
		if !c.JSON {
			c.print(in, changes)
			return nil
		}
		records := []changeRecord{}
		for _, change := range changes {
			records = append(records, changeRecord(change))
		}
		return in.printJSON(records)
	})
}

func (c applyCommand) failed(err error) error {
	return fmt.Errorf("%s was not applied, and nothing was changed:\n%w", c.File, err)
}

func (c applyCommand) print(in *invocation, changes []apply.Change) {
	for _, change := range changes {
		line := fmt.Sprintf("%-8s %s %s", change.Action, change.Kind, change.Name)
		if len(change.Fields) > 0 {
			line += ": " + strings.Join(change.Fields, ", ")
		}
		if change.Note != "" {
			line += " (" + change.Note + ")"
		}
		if change.Secret != "" {
			line += "\n         Its secret is shown only now: " + change.Secret
		}
		fmt.Fprintln(in.stdout, line)
	}
	switch {
	case !slices.ContainsFunc(changes, func(c apply.Change) bool { return c.Action != apply.Left }):
		fmt.Fprintln(in.stdout, "No changes.")
	case c.DryRun:
		fmt.Fprintln(in.stdout, "This was a dry run, and nothing was changed.")
	}
}
