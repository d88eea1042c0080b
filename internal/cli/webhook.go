package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/webhooks"
	"latchkey/internal/portal"
)

type webhookCommands struct {
	Add    webhookAddCommand    `cmd:"" help:"Send the audit log's events to a URL, and print the secret that signs them."`
	List   webhookListCommand   `cmd:"" help:"List the webhooks."`
	Remove webhookRemoveCommand `cmd:"" help:"Remove a webhook, and drop the events that wait for it."`
}

// webhookRecord is a webhook in JSON. Programs depend on its names.
type webhookRecord struct {
	ID        string    `json:"id"`
	Secret    string    `json:"secret,omitempty"`
	URL       string    `json:"url"`
	Events    []string  `json:"events"`
	Declared  bool      `json:"declared"`
	Failing   bool      `json:"failing"`
	CreatedAt time.Time `json:"created_at"`
}

func webhookRecordOf(w webhooks.Webhook, secret string) webhookRecord {
	return webhookRecord{w.ID, secret, w.URL, w.Events, w.Declared, w.Failing, w.CreatedAt.UTC().Truncate(time.Second)}
}

type webhookAddCommand struct {
	URL   string   `arg:"" name:"url" help:"Gets a POST for each event."`
	Event []string `placeholder:"NAME" help:"An event to send, such as user.created. Repeat it for more. Without it, every event is sent."`
	jsonFlag
}

func (c webhookAddCommand) Run(ctx context.Context, in *invocation) error {
	return in.withNew(ctx, func(p *portal.Portal) error {
		w, secret, err := p.Webhooks.Add(ctx, admins.Operator(), c.URL, c.Event)
		if fault.HasCode(err, "event_unknown") {
			return fmt.Errorf("%w\nThe events are %s.", err, strings.Join(audit.Names(), ", ")) //nolint:staticcheck // Printed as it is.
		}
		if err == nil && c.JSON {
			return in.printJSON(webhookRecordOf(w, secret))
		}
		return in.done(err, "Added the webhook %s to %s. This secret signs its events, and is shown only now:\n%s", w.ID, w.Host, secret)
	})
}

type webhookListCommand struct{ jsonFlag }

func (c webhookListCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		list, err := p.Webhooks.List(ctx, admins.Operator())
		if err != nil {
			return err
		}
		records, rows := []webhookRecord{}, [][]string{{"ID", "URL", "EVENTS", "DECLARED", "FAILING"}}
		for _, w := range list {
			records = append(records, webhookRecordOf(w, ""))
			rows = append(rows, []string{w.ID, w.URL, cmp.Or(strings.Join(w.Events, ","), "all"), yesNo(w.Declared), yesNo(w.Failing)})
		}
		return c.printList(in, records, rows)
	})
}

type webhookRemoveCommand struct {
	ID string `arg:"" name:"id" help:"The webhook's id, as listed by 'webhook list'."`
}

func (c webhookRemoveCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		return in.done(p.Webhooks.Remove(ctx, admins.Operator(), c.ID), "The webhook gets no more events.")
	})
}
