// Package cli is the command line: one file for each command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"latchkey/internal/kit/config"
	"latchkey/views/locale"
)

const (
	exitOK      = 0
	exitFailure = 1
	exitUsage   = 2
)

// commands is the grammar of the command line.
type commands struct {
	Flags config.Settings `embed:""`

	Serve serveCommand `cmd:"" default:"withargs" help:"Run the portal. This is the default."`
	User  struct {
		Add             userAddCommand             `cmd:"" help:"Add a verified account."`
		Invite          userInviteCommand          `cmd:"" help:"Add an account and mail it a link to set a password."`
		Edit            userEditCommand            `cmd:"" help:"Change an account's name or logins."`
		List            userListCommand            `cmd:"" help:"List the accounts."`
		Delete          userDeleteCommand          `cmd:"" help:"Delete an account for good."`
		Promote         userPromoteCommand         `cmd:"" help:"Make an account an administrator."`
		Demote          userDemoteCommand          `cmd:"" help:"Take an administrator's rights away."`
		UnlinkProviders userUnlinkProvidersCommand `cmd:"" help:"Remove an account's links to providers, and sign it out."`
		LiftLimits      userLiftLimitsCommand      `cmd:"" help:"End the waits that an account's failures have earned."`
		ResetMFA        userResetMFACommand        `cmd:"" name:"reset-mfa" help:"Remove an account's second factors and recovery codes."`
		ResetLink       userResetLinkCommand       `cmd:"" help:"Print a link that sets an account's password."`
		Import          userImportCommand          `cmd:"" help:"Add the accounts of a file, all or none."`
		Export          userExportCommand          `cmd:"" help:"Print the accounts as the CSV that import reads."`
		Disable         userDisableCommand         `cmd:"" help:"Stop an account from signing in, and sign it out everywhere."`
		Enable          userEnableCommand          `cmd:"" help:"Let a disabled account sign in again."`
		SignOut         userSignOutCommand         `cmd:"" help:"End every session of an account."`
		EnforceMFA      userEnforceCommand         `cmd:"" name:"enforce-mfa" help:"Require a second factor of an account."`
		EnrolLink       userEnrolLinkCommand       `cmd:"" help:"Print a link that lets a blocked account add a second factor."`
	} `cmd:"" help:"Manage accounts."`
	Group struct {
		List       groupListCommand    `cmd:"" help:"List the groups."`
		Join       groupJoinCommand    `cmd:"" help:"Put an account in a group, which is made if it is new."`
		Leave      groupLeaveCommand   `cmd:"" help:"Take an account out of a group."`
		Remove     groupRemoveCommand  `cmd:"" help:"Delete a group."`
		EnforceMFA groupEnforceCommand `cmd:"" name:"enforce-mfa" help:"Require a second factor of a group's members."`
	} `cmd:"" help:"Manage groups."`
	App struct {
		Add          appAddCommand     `cmd:"" help:"Protect an app, and print how to connect it."`
		Edit         appEditCommand    `cmd:"" help:"Change an app."`
		Presets      appPresetsCommand `cmd:"" help:"List the apps that have ready-made settings."`
		List         appListCommand    `cmd:"" help:"List the apps."`
		Show         appShowCommand    `cmd:"" help:"Print again how to connect an app."`
		RotateSecret appRotateCommand  `cmd:"" help:"Replace an app's client secret."`
		Remove       appRemoveCommand  `cmd:"" help:"Remove an app. Nobody can enter it afterwards."`
	} `cmd:"" help:"Manage apps."`
	Token struct {
		Add    tokenAddCommand    `cmd:"" help:"Make a personal token, with which a script opens one app as a person."`
		List   tokenListCommand   `cmd:"" help:"List an account's personal tokens."`
		Remove tokenRemoveCommand `cmd:"" help:"Revoke a personal token."`
	} `cmd:"" help:"Manage personal tokens."`
	Settings struct {
		List  settingsListCommand  `cmd:"" help:"List the settings, and where each value comes from."`
		Set   settingsSetCommand   `cmd:"" help:"Store a setting. Running servers take it up within a second."`
		Unset settingsUnsetCommand `cmd:"" help:"Delete a stored setting."`
	} `cmd:"" help:"Show and change settings."`
	Provider        providerCommands       `cmd:"" help:"Manage the providers that people sign in through."`
	Webhook         webhookCommands        `cmd:"" help:"Manage webhooks."`
	LDAP            ldapCommands           `cmd:"" name:"ldap" help:"Sync with the directory, and link accounts to it."`
	Apply           applyCommand           `cmd:"" help:"Make groups, apps, providers and webhooks match a file."`
	APIKey          apiKeyCommands         `cmd:"" name:"api-key" help:"Manage the keys of the admin API."`
	SignOutEveryone signOutEveryoneCommand `cmd:"" help:"End every session of every account."`
	Backup          backupCommand          `cmd:"" help:"Write the database and key to one file, while the portal runs."`
	Restore         restoreCommand         `cmd:"" help:"Check a backup, and make it the data directory's content."`
	Key             struct {
		Rotate keyRotateCommand `cmd:"" help:"Replace the secret key and the key that signs ID tokens."`
	} `cmd:"" help:"Manage keys."`
	Database struct {
		Copy databaseCopyCommand `cmd:"" help:"Copy the SQLite portal in the data directory into the empty database of --database-url."`
	} `cmd:"" help:"Move to PostgreSQL."`
	Doctor  doctorCommand  `cmd:"" help:"Check the settings, key, database, directory and mail server."`
	Health  healthCommand  `cmd:"" help:"Succeed if the server on this machine is healthy."`
	Version versionCommand `cmd:"" help:"Print the version."`
}

// usageError is a mistake in the arguments or settings, as opposed to a failure.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

// Run carries out the command in args, which excludes the program's name, and
// returns the exit code: 0, 1 for a failure, or 2 for a mistake in usage or settings.
func Run(ctx context.Context, schema string, args, environ []string, stdin io.Reader, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	// After the first signal, a second one ends the process at once.
	context.AfterFunc(ctx, stop)
	err := execute(ctx, args, environ, &invocation{schema: schema, stdin: stdin, stdout: stdout, stderr: stderr})
	if err == nil {
		return exitOK
	}
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	fmt.Fprintf(stderr, "latchkey: %s\n", strings.ReplaceAll(locale.English().Error(err), "\n", "\n  "))
	if errors.As(err, &usageError{}) {
		return exitUsage
	}
	return exitFailure
}

func execute(ctx context.Context, args, environ []string, in *invocation) error {
	// Building the parser would be a quarter of a server's start.
	if len(args) == 0 || slices.Equal(args, []string{"serve"}) {
		in.gather(environ, nil)
		return serveCommand{}.Run(ctx, in)
	}
	var grammar commands
	helped := false
	parser, err := kong.New(&grammar,
		kong.Name("latchkey"),
		kong.Description("A self-hosted login portal. Run it with no arguments to try it."),
		kong.Writers(in.stdout, in.stderr),
		kong.Exit(func(int) { helped = true }),
		kong.Help(printHelp),
		kong.HelpOptions{Compact: true, FlagsLast: true, WrapUpperBound: 110},
		kong.ValueFormatter(describe),
		kong.BindTo(ctx, (*context.Context)(nil)),
	)
	if err != nil {
		return err
	}
	command, err := parser.Parse(args)
	if helped {
		return nil
	}
	if err != nil {
		return usageError{fmt.Errorf("%w\nRun `latchkey --help` for usage.", withoutDatabaseURL(err, args))} //nolint:staticcheck // Printed as it is.
	}
	in.gather(environ, settingFlags(command))
	// Not through the parser, whose model every collection would then trace for as long as the server runs.
	if command.Command() == "serve" {
		return serveCommand{}.Run(ctx, in)
	}
	return command.Run(in)
}

// gather takes the settings that are given from outside.
func (in *invocation) gather(environ []string, flags config.Values) {
	var warnings []string
	in.environ = environ
	in.given, warnings, in.givenErr = config.Gather(environ, flags)
	for _, warning := range warnings {
		fmt.Fprintf(in.stderr, "latchkey: warning: %s\n", warning)
	}
}

// settingFlags returns the settings that were typed as flags.
func settingFlags(command *kong.Context) config.Values {
	flags := config.Values{}
	for _, step := range command.Path {
		if step.Flag != nil && isSetting(step.Flag) {
			name := config.Name(step.Flag.Name)
			flags[name] = config.Value{Text: step.Flag.Target.String(), Source: config.FromFlag, By: name}
		}
	}
	return flags
}

func isSetting(flag *kong.Flag) bool {
	_, ok := config.Find(config.Name(flag.Name))
	return ok
}
