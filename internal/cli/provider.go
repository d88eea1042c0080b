package cli

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"strconv"

	"latchkey/internal/kit/upstream"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/providers"
	"latchkey/internal/portal"
)

type providerCommands struct {
	Add    providerAddCommand    `cmd:"" help:"Let people sign in through a provider, and print its callback URL."`
	List   providerListCommand   `cmd:"" help:"List the providers."`
	Edit   providerEditCommand   `cmd:"" help:"Change a provider."`
	Test   providerTestCommand   `cmd:"" help:"Fetch and check a provider's discovery document."`
	Remove providerRemoveCommand `cmd:"" help:"Remove a provider. The accounts that used it stay."`
}

// providerFlags converts to providers.Patch.
type providerFlags struct {
	Kind        *upstream.Kind `placeholder:"oidc|google|microsoft|github" help:"The default is oidc, for any OpenID Connect provider. It cannot be changed."`
	Label       *string        `placeholder:"TEXT" help:"What its button calls it. The default is the kind's name, or else NAME."`
	Issuer      *string        `placeholder:"URL" help:"Exactly as its discovery document has it. The kind oidc needs one."`
	Tenant      *string        `placeholder:"ID" help:"The Directory (tenant) ID, which the kind microsoft needs."`
	ClientID    *string        `name:"client-id" placeholder:"ID" help:"The client id that the provider gave you."`
	Scopes      []string       `name:"scope" sep:"none" placeholder:"SCOPE" help:"A scope to ask for besides the usual ones. May be repeated."`
	Signup      *bool          `negatable:"" help:"Make an account for someone who has none."`
	GroupsClaim *string        `placeholder:"NAME" help:"The claim that --group reads. The default is groups."`
	Groups      []string       `name:"group" sep:"none" placeholder:"VALUE=GROUP" help:"Put those whose claim has the value in the group. May be repeated."`
}

type providerSecretFlag struct {
	SecretStdin bool `name:"client-secret-stdin" help:"Read the client secret from standard input."`
}

func (f providerSecretFlag) read(ctx context.Context, in *invocation) (string, error) {
	if !f.SecretStdin {
		return "", nil
	}
	return in.readSecretLine(ctx, "--client-secret-stdin needs the provider's secret as one line on standard input")
}

type providerArgument struct {
	Provider string `arg:"" name:"name" help:"The provider's name, which is part of its callback URL."`
}

type providerAddCommand struct {
	providerArgument
	providerFlags
	providerSecretFlag
	jsonFlag
}

func (c providerAddCommand) Run(ctx context.Context, in *invocation) (err error) {
	if c.ClientID == nil || !c.SecretStdin {
		return usageError{errors.New("give what the provider made for this portal, with --client-id ID and --client-secret-stdin")}
	}
	spec := providers.Spec{Name: c.Provider}
	if err := providers.Patch(c.providerFlags).Apply(&spec); err != nil {
		return err
	}
	if spec.Secret, err = c.read(ctx, in); err != nil {
		return err
	}
	return in.withNew(ctx, func(p *portal.Portal) error {
		added, err := p.Providers.Add(ctx, admins.Operator(), spec)
		if err == nil && c.JSON {
			return in.printJSON(providers.RecordOf(added))
		}
		return in.done(err, "Added %s. Allow this callback URL (redirect URI) at the provider:\n%s", added.Name, added.CallbackURL)
	})
}

type providerEditCommand struct {
	providerArgument
	providerFlags
	providerSecretFlag
	NoScope bool `help:"Ask only for the usual scopes."`
	NoGroup bool `help:"Map no groups."`
	jsonFlag
}

func (c providerEditCommand) Help() string {
	return "What is not given stays as it is. A flag that may be repeated replaces its whole list. A new issuer or tenant needs the secret again."
}

func (c providerEditCommand) Run(ctx context.Context, in *invocation) error {
	if c.NoScope {
		c.Scopes = []string{}
	}
	if c.NoGroup {
		c.Groups = []string{}
	}
	if reflect.ValueOf(c.providerFlags).IsZero() && !c.SecretStdin {
		return usageError{errors.New("say what to change; `latchkey provider edit --help` lists the flags")}
	}
	secret, err := c.read(ctx, in)
	if err != nil {
		return err
	}
	return in.with(ctx, func(p *portal.Portal) error {
		old, saved, err := p.Providers.Update(ctx, admins.Operator(), c.Provider, secret, providers.Patch(c.providerFlags).Apply)
		switch {
		case err == nil && c.JSON:
			return in.printJSON(providers.RecordOf(saved))
		case saved.Issuer != old.Issuer:
			return in.done(err, "Saved %s. Accounts that were linked to the old issuer, and must link again: %d.", saved.Name, old.Users)
		}
		return in.done(err, "Saved %s.", saved.Name)
	})
}

type providerListCommand struct{ jsonFlag }

func (c providerListCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		all, err := p.Providers.All(ctx, admins.Operator())
		if err != nil {
			return err
		}
		records, rows := []providers.Record{}, [][]string{{"NAME", "KIND", "ISSUER", "SIGN-UP", "USERS", "CALLBACK URL"}}
		for _, provider := range all {
			r := providers.RecordOf(provider)
			records = append(records, r)
			rows = append(rows, []string{r.Name, string(r.Kind), r.Issuer, yesNo(r.Signup), strconv.Itoa(r.Users), r.CallbackURL})
		}
		return c.printList(in, records, rows)
	})
}

type providerTestCommand struct{ providerArgument }

func (c providerTestCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		err := p.Providers.Test(ctx, admins.Operator(), c.Provider)
		return in.done(err, "The discovery document is in order. Only a sign-in can test the client id, the secret and the callback URL.")
	})
}

type providerRemoveCommand struct{ providerArgument }

func (c providerRemoveCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		old, err := p.Providers.Remove(ctx, admins.Operator(), c.Provider)
		return in.done(err, "Removed %s. Accounts that were linked to it: %d. Their links work again if you add a provider with the issuer %s.", old.Name, old.Users, old.Issuer)
	})
}

// checkProviders is the part of `doctor` that tests each provider that can be tested.
func (c *diagnosis) checkProviders(ctx context.Context, p *portal.Portal) error {
	all, err := p.Providers.All(ctx, admins.Operator())
	for _, provider := range all {
		if provider.HasDiscovery() {
			c.report(fmt.Sprintf("discovery of the provider %s", provider.Name), p.Providers.Test(ctx, admins.Operator(), provider.Name))
		}
	}
	return err
}
