package cli

import (
	"context"
	"fmt"
	"strings"

	"latchkey/db"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/directory"
	"latchkey/internal/ops/ldapsync"
	"latchkey/internal/portal"
	"latchkey/views/locale"
)

type ldapCommands struct {
	Sync   ldapSyncCommand   `cmd:"" help:"Add, update and disable accounts so that they follow the directory."`
	Link   ldapLinkCommand   `cmd:"" help:"Give an account to a directory entry. It keeps its second factors, and loses its password."`
	Unlink ldapUnlinkCommand `cmd:"" help:"Make an account of the directory's a local one."`
}

// syncRecord is a sync in JSON. Programs depend on its names.
type syncRecord struct {
	DryRun   bool               `json:"dry_run"`
	Entries  int                `json:"entries"`
	Created  int                `json:"created"`
	Updated  int                `json:"updated"`
	Enabled  int                `json:"enabled"`
	Disabled int                `json:"disabled"`
	Changes  []syncChangeRecord `json:"changes"`
	Problems []string           `json:"problems"`
}

type syncChangeRecord struct {
	Action ldapsync.Action `json:"action"`
	Login  string          `json:"login"`
	Fields []string        `json:"fields,omitempty"`
	Joined []string        `json:"joined,omitempty"`
	Left   []string        `json:"left,omitempty"`
}

type ldapSyncCommand struct {
	DryRun bool `help:"Print what would change, and change nothing."`
	jsonFlag
}

func (c ldapSyncCommand) Run(ctx context.Context, in *invocation) error {
	return in.withNewOrDryRun(ctx, c.DryRun, func(p *portal.Portal) error {
		r, err := p.LDAPSync.Sync(ctx, admins.Operator(), c.DryRun)
		if err != nil && len(r.Changes) > 0 && !c.DryRun {
			return fmt.Errorf("%w\nThe %d changes before that are kept. Run this again for the rest.", err, len(r.Changes)) //nolint:staticcheck // Printed as it is.
		}
		if err != nil {
			return err
		}
		record := syncRecord{c.DryRun, r.Entries, r.Created, r.Updated, r.Enabled, r.Disabled, []syncChangeRecord{}, []string{}}
		for _, change := range r.Changes {
			record.Changes = append(record.Changes, syncChangeRecord(change))
		}
		for _, problem := range r.Problems {
			record.Problems = append(record.Problems, locale.English().Text(problem))
		}
		if c.JSON {
			return in.printJSON(record)
		}
		return record.print(in)
	})
}

func (r syncRecord) print(in *invocation) error {
	for _, change := range r.Changes {
		words := append([]string{fmt.Sprintf("%-7s", change.Action), change.Login}, change.Fields...)
		for _, group := range change.Joined {
			words = append(words, "+"+group)
		}
		for _, group := range change.Left {
			words = append(words, "-"+group)
		}
		fmt.Fprintln(in.stdout, strings.Join(words, " "))
	}
	for _, problem := range r.Problems {
		in.warnf("%s", problem)
	}
	format := "People in the directory: %d. Accounts: %d created, %d updated, %d enabled, %d disabled."
	if r.DryRun {
		format = "People in the directory: %d. Accounts: %d to create, %d to update, %d to enable, %d to disable. Nothing was changed."
	}
	return in.done(nil, format, r.Entries, r.Created, r.Updated, r.Enabled, r.Disabled)
}

type ldapLinkCommand struct {
	userArgument
	Entry string `arg:"" optional:"" name:"entry" help:"The entry's username or email address. The default is the one entry that the account's logins name."`
}

func (c ldapLinkCommand) Run(ctx context.Context, in *invocation) error {
	return c.with(ctx, in, func(p *portal.Portal, user db.User) error {
		e, err := p.Directory.LinkEntry(ctx, admins.Operator(), user.ID, c.Entry)
		return in.done(err, "%s now belongs to the entry %q, and is signed out everywhere.", user.Login(), e.DN)
	})
}

type ldapUnlinkCommand struct{ userArgument }

func (c ldapUnlinkCommand) Run(ctx context.Context, in *invocation) error {
	return c.apply(ctx, in, (*directory.Directory).UnlinkEntry, "is a local account with no password. `latchkey user reset-link` prints a link that sets one.")
}
