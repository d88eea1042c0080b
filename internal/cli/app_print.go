package cli

import (
	"fmt"
	"slices"
	"strings"

	"latchkey/db"
	"latchkey/deploy"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/apps"
	"latchkey/internal/portal"
)

// appRecordOf lists no group beside everyone, as the commands have always printed it.
func appRecordOf(app db.App, secret string) apps.Record {
	r := apps.RecordOf(app, secret)
	if app.Everyone {
		r.Allow = []string{address.Everyone}
	}
	return r
}

type proxyFlag struct {
	Proxy *string `enum:"caddy,nginx,traefik,caddy-labels,traefik-labels,npm,all" placeholder:"PROXY" help:"Which configuration to print: caddy, nginx, traefik, caddy-labels, traefik-labels, npm (Nginx Proxy Manager), or all for the first three."`
}

// printConnection prints what to paste. If a proxy is named, all but its configuration
// and a client's own values go to standard error, so that the output can go into a file.
func (f proxyFlag) printConnection(in *invocation, p *portal.Portal, app db.App, secret, defaultProxy string) error {
	edit.Assign(&defaultProxy, f.Proxy)
	if app.Host != "" {
		if err := printSnippets(in, p, app, defaultProxy); err != nil {
			return err
		}
	}
	if apps.IsClient(app) {
		fmt.Fprintf(in.stdout, "\nOpenID Connect\n  Issuer:        %s\n  Client id:     %s\n", p.OpenID.Issuer, app.ClientID)
		if secret != "" {
			fmt.Fprintf(in.stdout, "  Client secret: %s\nThe secret is shown only now.\n", secret)
		}
	}
	if preset, ok := apps.SettingsFor(app, p.OpenID.Issuer, secret); ok {
		out := in.stdout
		if f.Proxy != nil {
			out = in.stderr
		}
		fmt.Fprint(out, presetText(preset))
	}
	return nil
}

func printSnippets(in *invocation, p *portal.Portal, app db.App, chosen string) error {
	for _, proxy := range deploy.Proxies() {
		if proxy.ID != chosen && (chosen != "all" || proxy.InContainer) {
			continue
		}
		text, err := proxy.Snippet(app, p.Config)
		if err != nil {
			return err
		}
		fmt.Fprintf(in.stdout, "\n# ---- %s ----\n%s", proxy.ID, text)
	}
	return nil
}

func presetText(preset apps.Preset) string {
	var text strings.Builder
	fmt.Fprintf(&text, "\nSettings for %s. Where they go: %s\n\n%s", preset.Name, preset.PasteInto, preset.Text)
	for _, field := range preset.Fields {
		fmt.Fprintf(&text, "  %s: %s\n", field.Label, field.Value)
	}
	run := "These settings follow the app's own documentation or source. They have not been run with it."
	if preset.Run != "" {
		run = "These settings have been run with version " + preset.Run + "."
	}
	fmt.Fprintf(&text, "\n- %s\n", strings.Join(append(slices.Clone(preset.Notes), run), "\n- "))
	return text.String()
}
