package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"latchkey/db"
	"latchkey/internal/ops/apps"
)

// appFlags are those of both `app add` and `app edit`. One that is not given changes nothing.
type appFlags struct {
	appPatchFlags
	SecretStdin bool   `name:"client-secret-stdin" help:"Read a client secret of your choosing from standard input."`
	Icon        string `placeholder:"FILE" help:"A picture for the launcher."`
}

// appPatchFlags converts to apps.Patch.
type appPatchFlags struct {
	Preset      *string  `placeholder:"NAME" help:"A known app, as listed by 'app presets'. Needs --url, and prints the app's own settings."`
	URL         *string  `name:"url" placeholder:"URL" help:"Where people open the app. Forward auth protects its whole host, which may be a wildcard."`
	Allow       []string `placeholder:"GROUP|everyone" help:"Who may enter. May be repeated."`
	MFA         *bool    `name:"mfa" negatable:"" help:"Allow only sessions that passed a second factor."`
	Description *string  `placeholder:"TEXT" help:"Shown under its name in the launcher."`
	Hidden      *bool    `negatable:"" help:"Keep it off the launcher."`

	ForwardAuth *bool    `negatable:"" help:"Protect the URL's host. This is the default, except for an OpenID Connect preset."`
	Path        *string  `placeholder:"PREFIX" help:"Cover only this path of the host, with all below it."`
	PublicPaths []string `name:"public-path" sep:"none" placeholder:"PATH" help:"A path that needs no sign-in, with all below it. May be repeated."`
	Tokens      *bool    `negatable:"" help:"Allow personal tokens, for scripts and phone apps."`
	Preflight   *bool    `name:"allow-preflight" negatable:"" help:"Let CORS preflights through. Anyone can send one, so the app must not answer OPTIONS with a page."`

	RedirectURIs      []string `name:"redirect-uri" sep:"none" placeholder:"URI" help:"An exact redirect URI. May be repeated."`
	Public            *bool    `negatable:"" help:"A client that can keep no secret, such as a browser or mobile app."`
	Offline           *bool    `negatable:"" help:"Allow refresh tokens that outlive the browser session, for the scope offline_access."`
	Device            *bool    `negatable:"" help:"Allow the device flow."`
	ClientCredentials *bool    `negatable:"" help:"Allow tokens that stand for the app itself."`
	LogoutURI         *string  `name:"backchannel-logout-uri" placeholder:"URI" help:"Where the app is told that a session has ended."`
	Claims            []string `name:"claim" sep:"none" placeholder:"NAME:GROUP=VALUE" help:"Give a group's members a value in a claim. May be repeated."`
	ClientID          *string  `name:"client-id" placeholder:"ID" help:"A client id of your choosing."`
}

func (f appFlags) apply(s *apps.Spec) error {
	if f.Allow != nil && len(f.Allow) == 0 {
		return usageError{errors.New("--allow is empty; give it a group, or everyone")}
	}
	return apps.Patch(f.appPatchFlags).Apply(s)
}

// readInputs reads the secret and the icon, if the flags name them, before anything changes.
func (f appFlags) readInputs(ctx context.Context, in *invocation) (secret string, icon *db.Icon, err error) {
	if f.SecretStdin {
		secret, err = in.readSecretLine(ctx, "--client-secret-stdin needs the secret as one line on standard input; leave the flag out to get one made")
	}
	if f.Icon == "" || err != nil {
		return secret, nil, err
	}
	icon, err = readIcon(f.Icon)
	return secret, icon, err
}

func readIcon(path string) (*db.Icon, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w; as the icon, name a picture that this user can read", err)
	}
	defer file.Close()
	icon, err := apps.ReadIcon(file)
	return &icon, err
}
