package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"latchkey/db"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/internal/portal"
)

type appAddCommand struct {
	App string `arg:"" name:"name" help:"The name that people see."`
	appFlags
	proxyFlag
	jsonFlag
}

func (c appAddCommand) Run(ctx context.Context, in *invocation) error {
	spec := apps.Spec{Name: c.App}
	if err := c.apply(&spec); err != nil {
		return err
	}
	if len(spec.Allow) == 0 && !spec.ClientCredentials {
		return usageError{errors.New("say who may enter, with --allow GROUP or --allow everyone")}
	}
	chosen, icon, err := c.readInputs(ctx, in)
	if err != nil {
		return err
	}
	spec.Secret = chosen
	return in.withNew(ctx, func(p *portal.Portal) error {
		app, secret, err := p.Apps.Add(ctx, admins.Operator(), spec)
		if err != nil {
			return err
		}
		if err = c.print(in, p, app, secret); err == nil && icon != nil {
			err = p.Apps.SetIcon(ctx, admins.Operator(), app, icon)
		}
		return errors.Join(err, in.warn(p.Apps.Warnings(ctx, app)))
	})
}

func (c appAddCommand) print(in *invocation, p *portal.Portal, app db.App, secret string) error {
	if c.JSON {
		return in.printJSON(appRecordOf(app, secret))
	}
	fmt.Fprintf(in.stdout, "Added %s.\n", app.Name)
	err := c.printConnection(in, p, app, secret, "caddy")
	if c.Proxy == nil && app.Host != "" {
		fmt.Fprintf(in.stdout, "\n# For nginx, traefik, caddy-labels, traefik-labels or npm: latchkey app show %s --proxy nginx\n", shellWord(app.Name))
	}
	return err
}

type appArgument struct {
	App string `arg:"" name:"name" help:"The app's name."`
}

func (a appArgument) with(ctx context.Context, in *invocation, fn func(*portal.Portal, db.App) error) error {
	return in.with(ctx, func(p *portal.Portal) error {
		app, err := p.Apps.Find(ctx, admins.Operator(), a.App)
		if err != nil {
			return err
		}
		return fn(p, app)
	})
}

type appShowCommand struct {
	appArgument
	proxyFlag
}

func (c appShowCommand) Run(ctx context.Context, in *invocation) error {
	return c.with(ctx, in, func(p *portal.Portal, app db.App) error {
		return c.printConnection(in, p, app, "", "all")
	})
}

type appRotateCommand struct{ appArgument }

func (c appRotateCommand) Run(ctx context.Context, in *invocation) error {
	return c.with(ctx, in, func(p *portal.Portal, app db.App) error {
		secret, err := p.Apps.RotateSecret(ctx, admins.Operator(), app, apps.SecretMark(app))
		return in.done(err, "The old secret no longer works. The new one is shown only now:\n%s", secret)
	})
}

type appRemoveCommand struct{ appArgument }

func (c appRemoveCommand) Run(ctx context.Context, in *invocation) error {
	return c.with(ctx, in, func(p *portal.Portal, app db.App) error {
		if err := in.done(p.Apps.Remove(ctx, admins.Operator(), app), "Removed %s, with its cookies and tokens.", app.Name); err != nil {
			return err
		}
		return in.warn(p.Apps.FallbackWarning(ctx, app))
	})
}

type appListCommand struct{ jsonFlag }

func (c appListCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		all, err := p.Apps.All(ctx, admins.Operator())
		if err != nil {
			return err
		}
		records, rows := []apps.Record{}, [][]string{{"NAME", "ADDRESS", "ALLOW", "MFA", "CLIENT ID"}}
		for _, app := range all {
			r := appRecordOf(app, "")
			records = append(records, r)
			rows = append(rows, []string{r.Name, cmp.Or(siteOf(app), strings.Join(r.RedirectURIs, ","), "-"), strings.Join(r.Allow, ","), yesNo(r.MFA), r.ClientID})
		}
		return c.printList(in, records, rows)
	})
}

func siteOf(app db.App) string {
	if app.Path != "" {
		return apps.OriginAt(app, app.Host) + " (only " + app.Path + ")"
	}
	return app.URL
}
