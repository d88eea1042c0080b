package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"latchkey/internal/kit/config"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/settings"
	"latchkey/internal/portal"
	"latchkey/views/locale"
)

type settingsListCommand struct{ jsonFlag }

// settingRecord is a setting in JSON. Programs depend on its names.
type settingRecord struct {
	Name     config.Name `json:"name"`
	Value    string      `json:"value"`
	Source   string      `json:"source"`
	Storable bool        `json:"storable"`
	Problem  string      `json:"problem,omitempty"`
}

func (c settingsListCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		entries, err := p.Settings.List(ctx, admins.Operator())
		if err != nil {
			return err
		}
		records, rows := []settingRecord{}, [][]string{{"NAME", "FROM", "VALUE"}}
		for _, e := range entries {
			r := settingRecord{Name: e.Name, Value: e.Text, Source: e.Source.String(), Storable: e.Storable, Problem: problemOf(e)}
			if e.HasText {
				r.Value = "(hidden)"
			}
			records, rows = append(records, r), append(rows, []string{string(r.Name), r.Source, r.Value})
		}
		if !c.JSON {
			defer in.warnOfIgnored(entries)
		}
		return c.printList(in, records, rows)
	})
}

func problemOf(e settings.Entry) string {
	if e.Problem == nil {
		return ""
	}
	return fmt.Sprintf("%s: %s", e.Problem.Name, locale.English().Error(e.Problem.Err))
}

func (in *invocation) warnOfIgnored(entries []settings.Entry) {
	for _, e := range entries {
		if e.Problem != nil {
			in.warnf("%s is stored, but not in use. %s", e.Name, problemOf(e))
		}
	}
}

type settingArgument struct {
	Setting string `arg:"" name:"name" help:"The flag's name, such as registration."`
}

// name takes the variable's spelling too.
func (a settingArgument) name() config.Name { return config.NameOf(strings.ToUpper(a.Setting)) }

func (a settingArgument) unknown() error {
	return usageError{fmt.Errorf("%q is not a setting; `latchkey settings --help` lists them", a.Setting)}
}

// report says what became of a change.
func (a settingArgument) report(ctx context.Context, in *invocation, p *portal.Portal, format string) error {
	entries, err := p.Settings.List(ctx, admins.Operator())
	if err := in.done(err, format, a.name()); err != nil {
		return err
	}
	if value := p.Config.Value(a.name()); value.Fixed() {
		in.warnf("%s is given from outside (%s), and that wins wherever it is", value.By.Variable(), value.Source)
	}
	in.warnOfIgnored(entries)
	return nil
}

type settingsSetCommand struct {
	settingArgument
	Value string `arg:"" help:"The value, or - to read it from standard input, as for a secret."`
}

func (c settingsSetCommand) Run(ctx context.Context, in *invocation) (err error) {
	if _, known := config.Find(c.name()); !known {
		return c.unknown()
	}
	if c.Value == "-" {
		if c.Value, err = in.readSecretLine(ctx, "give the value as one line on standard input"); err != nil {
			return err
		}
	}
	if strings.TrimSpace(c.Value) == "" {
		return usageError{fmt.Errorf("the value is empty; for the default, run `latchkey settings unset %s`", c.name())}
	}
	return in.withNew(ctx, func(p *portal.Portal) error {
		deleted, err := p.Settings.Set(ctx, c.name(), c.Value)
		if err != nil {
			return fmt.Errorf("%s was not changed: %w", c.name(), err)
		}
		for _, name := range deleted {
			in.warnf("%s was for the old server, and is deleted; set it again", name)
		}
		return c.report(ctx, in, p, "Stored %s.")
	})
}

type settingsUnsetCommand struct{ settingArgument }

func (c settingsUnsetCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		// The database may hold a name that this release does not know.
		stored := slices.ContainsFunc(p.Config.Ignored, func(i config.Ignored) bool { return i.Name == c.name() })
		if _, known := config.Find(c.name()); !known && !stored {
			return c.unknown()
		}
		if err := p.Settings.Unset(ctx, c.name()); err != nil {
			return err
		}
		return c.report(ctx, in, p, "No value of %s is stored now.")
	})
}
