package cli

import (
	"cmp"
	"context"
	"time"

	"latchkey/db"
	"latchkey/internal/ops/admins"
	"latchkey/internal/portal"
)

type apiKeyCommands struct {
	Add    apiKeyAddCommand    `cmd:"" help:"Make a key for the admin API."`
	List   apiKeyListCommand   `cmd:"" help:"List the API keys."`
	Remove apiKeyRemoveCommand `cmd:"" help:"Revoke an API key, and the links that it made."`
}

// apiKeyRecord is an API key in JSON. Programs depend on its names.
type apiKeyRecord struct {
	Name      string    `json:"name"`
	Token     string    `json:"token,omitempty"`
	ReadOnly  bool      `json:"read_only"`
	Maker     string    `json:"made_by,omitempty"`
	CreatedAt time.Time `json:"created_at"`
	UsedAt    time.Time `json:"last_used_at,omitzero"`
}

func apiKeyRecordOf(k db.APIKey, secret string) apiKeyRecord {
	return apiKeyRecord{k.Name, secret, k.ReadOnly, k.Maker, k.CreatedAt.UTC().Truncate(time.Second), k.UsedAt.Truncate(time.Second)}
}

type apiKeyArgument struct {
	Key string `arg:"" name:"name" help:"The key's name, which the audit log shows."`
}

type apiKeyAddCommand struct {
	apiKeyArgument
	ReadOnly bool `help:"The key can read, and change nothing."`
	jsonFlag
}

func (c apiKeyAddCommand) Run(ctx context.Context, in *invocation) error {
	return in.withNew(ctx, func(p *portal.Portal) error {
		key, secret, err := p.APIKeys.Add(ctx, admins.Operator(), c.Key, c.ReadOnly)
		if err == nil && c.JSON {
			return in.printJSON(apiKeyRecordOf(key, secret))
		}
		return in.done(err, "Send this key in the header \"Authorization: Bearer\". It is shown only now:\n%s", secret)
	})
}

type apiKeyListCommand struct{ jsonFlag }

func (c apiKeyListCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		keys, err := p.APIKeys.All(ctx, admins.Operator())
		if err != nil {
			return err
		}
		records, rows := []apiKeyRecord{}, [][]string{{"NAME", "READ-ONLY", "MADE BY", "MADE", "LAST USED"}}
		for _, k := range keys {
			records = append(records, apiKeyRecordOf(k, ""))
			rows = append(rows, []string{k.Name, yesNo(k.ReadOnly), cmp.Or(k.Maker, "-"), k.CreatedAt.Format(time.DateOnly), lastUsed(k.UsedAt)})
		}
		return c.printList(in, records, rows)
	})
}

type apiKeyRemoveCommand struct{ apiKeyArgument }

func (c apiKeyRemoveCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		return in.done(p.APIKeys.Remove(ctx, admins.Operator(), c.Key), "The key %s no longer works.", c.Key)
	})
}
