package cli

import (
	"context"
	"errors"
	"fmt"
	"reflect"

	"latchkey/db"
	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/internal/portal"
)

type appEditCommand struct {
	appArgument
	Rename *string `placeholder:"NAME" help:"A new name."`
	appFlags
	clearFlags
	jsonFlag
}

func (c appEditCommand) Help() string {
	return "What is not given stays as it is. A flag that may be repeated replaces its whole list."
}

func (c appEditCommand) change(s *apps.Spec) error {
	edit.Assign(&s.Name, c.Rename)
	c.clearFlags.apply(s)
	return c.appFlags.apply(s)
}

func (c appEditCommand) Run(ctx context.Context, in *invocation) error {
	if c.Rename == nil && reflect.ValueOf(c.appFlags).IsZero() && c.clearFlags == (clearFlags{}) {
		return usageError{errors.New("say what to change; `latchkey app edit --help` lists the flags")}
	}
	chosen, icon, err := c.readInputs(ctx, in)
	if err != nil {
		return err
	}
	return c.with(ctx, in, func(p *portal.Portal, old db.App) error {
		app, secret, err := p.Apps.Update(ctx, admins.Operator(), old.ID, apps.Change{Apply: c.change, Secret: chosen})
		if err != nil {
			return err
		}
		if err = c.print(in, old, app, secret); err == nil && (icon != nil || c.NoIcon) {
			err = p.Apps.SetIcon(ctx, admins.Operator(), app, icon)
		}
		if app.Host != old.Host || app.Path != old.Path {
			err = errors.Join(err, in.warn(p.Apps.FallbackWarning(ctx, old)))
		}
		return errors.Join(err, in.warn(p.Apps.Warnings(ctx, app)))
	})
}

func (c appEditCommand) print(in *invocation, old, app db.App, secret string) error {
	if c.JSON {
		return in.printJSON(appRecordOf(app, secret))
	}
	fmt.Fprintf(in.stdout, "Saved %s.\n", app.Name)
	switch {
	case secret != "":
		fmt.Fprintf(in.stdout, "Its client secret is shown only now:\n%s\n", secret)
	case apps.IsClient(app) && !apps.IsClient(old) && app.SecretHash != "" && app.SecretHash == old.SecretHash:
		fmt.Fprintf(in.stdout, "For a client secret, run: latchkey app rotate-secret %s\n", shellWord(app.Name))
	}
	switch {
	case old.Host == "" && app.Host != "":
		fmt.Fprintf(in.stdout, "Forward auth is now on for %s. If the URL is only for the launcher, add --no-forward-auth.\n", app.Host)
	case old.Host != "" && app.Host == "":
		fmt.Fprintf(in.stdout, "Forward auth is now off for %s.\n", old.Host)
	}
	if app.URL != old.URL || app.Host != old.Host || app.Path != old.Path || app.ClientID != old.ClientID || app.Preset != old.Preset {
		fmt.Fprintf(in.stdout, "What to paste has changed: latchkey app show %s\n", shellWord(app.Name))
	}
	return nil
}

// clearFlags are the opposites of the flags that take a value.
type clearFlags struct {
	NoPreset      bool `help:"Forget the preset, and keep what it set."`
	NoURL         bool `name:"no-url" help:"Remove the URL."`
	NoDescription bool `help:"Remove the description."`
	NoIcon        bool `help:"Show initials instead."`
	NoPath        bool `help:"Cover the whole host."`
	NoPublicPath  bool `help:"Remove every public path."`
	NoRedirectURI bool `name:"no-redirect-uri" help:"Remove every redirect URI."`
	NoLogoutURI   bool `name:"no-backchannel-logout-uri" help:"Send no back-channel logout."`
	NoClaim       bool `help:"Remove every claim from groups."`
	NoClientID    bool `name:"no-client-id" help:"Go back to the client id that was made."`
}

func unset[T any](field *T, given bool) {
	if given {
		*field = *new(T)
	}
}

func (f clearFlags) apply(s *apps.Spec) {
	unset(&s.Preset, f.NoPreset)
	unset(&s.URL, f.NoURL)
	unset(&s.Description, f.NoDescription)
	unset(&s.Path, f.NoPath)
	unset(&s.PublicPaths, f.NoPublicPath)
	unset(&s.RedirectURIs, f.NoRedirectURI)
	unset(&s.LogoutURI, f.NoLogoutURI)
	unset(&s.Claims, f.NoClaim)
	unset(&s.ClientID, f.NoClientID)
}
