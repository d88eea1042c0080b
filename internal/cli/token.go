package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/grants"
	"latchkey/internal/portal"
	"latchkey/session"
	"latchkey/views/locale"
)

// tokenRecord is a personal token in JSON. Programs depend on its names.
type tokenRecord struct {
	ID        string    `json:"id"`
	Token     string    `json:"token,omitempty"`
	App       string    `json:"app"`
	Label     string    `json:"label"`
	Works     bool      `json:"works"`
	CreatedAt time.Time `json:"created_at"`
	ExpiresAt time.Time `json:"expires_at"`
	UsedAt    time.Time `json:"last_used_at,omitzero"`
}

func tokenRecordOf(t grants.PersonalToken, secret string) tokenRecord {
	second := func(at time.Time) time.Time { return at.UTC().Truncate(time.Second) }
	return tokenRecord{t.Grant.ID, secret, t.App.Name, t.Grant.Label, t.Decision == session.Allowed, second(t.CreatedAt), second(t.ExpiresAt), second(t.Grant.UsedAt)}
}

type tokenAddCommand struct {
	userArgument
	App     string `required:"" placeholder:"NAME" help:"The one app that it opens."`
	Expires string `default:"90d" placeholder:"DURATION" help:"How long it works. The default is 90d."`
	Label   string `placeholder:"TEXT" help:"What it is for."`
	jsonFlag
}

func (c tokenAddCommand) Run(ctx context.Context, in *invocation) error {
	life, err := config.ParseDuration(c.Expires)
	if err != nil {
		return usageError{fmt.Errorf("--expires %q will not do; use a duration such as 12h or 90d", c.Expires)}
	}
	return c.with(ctx, in, func(p *portal.Portal, user db.User) error {
		app, err := p.Apps.Find(ctx, admins.Operator(), c.App)
		if err != nil {
			return err
		}
		t, secret, err := p.Grants.AddTokenFor(ctx, admins.Operator(), user.ID, app, grants.NewToken{Label: c.Label, Life: life})
		if fault.HasCode(err, "token_would_be_refused") {
			verdict, _ := p.Grants.Explain(ctx, admins.Operator(), user.ID, app)
			return fmt.Errorf("%w %s", err, strings.Join(locale.English().Texts(verdict.Reasons), " "))
		}
		if err == nil && c.JSON {
			return in.printJSON(tokenRecordOf(t, secret))
		}
		return in.done(err, "This token opens %s as %s until %s. It is shown only now:\n%s", app.Name, user.Login(), t.ExpiresAt.UTC().Format(time.DateOnly), secret)
	})
}

type tokenListCommand struct {
	userArgument
	jsonFlag
}

func (c tokenListCommand) Run(ctx context.Context, in *invocation) error {
	return c.with(ctx, in, func(p *portal.Portal, user db.User) error {
		tokens, err := p.Grants.TokensOf(ctx, admins.Operator(), user.ID)
		if err != nil {
			return err
		}
		records, rows := []tokenRecord{}, [][]string{{"ID", "APP", "LABEL", "WORKS", "EXPIRES", "LAST USED"}}
		for _, t := range tokens {
			r := tokenRecordOf(t, "")
			records = append(records, r)
			rows = append(rows, []string{r.ID, r.App, cmp.Or(r.Label, "-"), yesNo(r.Works), r.ExpiresAt.Format(time.DateOnly), lastUsed(r.UsedAt)})
		}
		return c.printList(in, records, rows)
	})
}

type tokenRemoveCommand struct {
	ID string `arg:"" name:"id" help:"The token's id, as listed by 'token list'."`
}

func (c tokenRemoveCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		_, err := p.Grants.RemoveAnyToken(ctx, admins.Operator(), c.ID)
		return in.done(err, "The token no longer works.")
	})
}
