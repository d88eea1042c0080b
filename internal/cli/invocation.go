package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/config"
	"latchkey/internal/portal"
)

// invocation is what every command is given.
type invocation struct {
	schema string
	// givenErr is why the env file could not be read. Only a command that needs settings fails for it.
	given          config.Values
	givenErr       error
	environ        []string
	stdin          io.Reader
	stdout, stderr io.Writer
	// noMigration is set by a command that promises to change nothing.
	noMigration bool
}

func (in *invocation) config() (config.Config, error) {
	cfg, err := in.given.Resolve()
	err = cmp.Or(in.givenErr, err)
	if err != nil {
		return config.Config{}, usageError{fmt.Errorf("fix these settings and try again:\n%w", err)}
	}
	return cfg, nil
}

func (in *invocation) logger(cfg config.Config) *slog.Logger {
	if cfg.Serving.JSONLogs {
		return slog.New(slog.NewJSONHandler(in.stderr, nil))
	}
	return slog.New(slog.NewTextHandler(in.stderr, nil))
}

// open migrates the portal if it is older, and returns it. The caller must close it.
func (in *invocation) open(ctx context.Context, cfg config.Config, log *slog.Logger) (*portal.Portal, error) {
	if !in.noMigration {
		if err := portal.Migrate(ctx, cfg, log); err != nil {
			return nil, err
		}
	}
	return portal.Open(ctx, portal.Options{Config: cfg, Schema: in.schema, Now: time.Now, Log: log, Out: in.stdout})
}

// with runs fn on the open portal, which must exist.
func (in *invocation) with(ctx context.Context, fn func(*portal.Portal) error) error {
	return in.withOr(ctx, fn, func(_ config.Config, missing error) error { return missing })
}

// withNew is for a command that adds something, and may come before the first start.
func (in *invocation) withNew(ctx context.Context, fn func(*portal.Portal) error) error {
	return in.withOr(ctx, fn, func(cfg config.Config, _ error) error {
		place := cfg.DataDir
		if cfg.DatabaseURL != "" {
			place = "PostgreSQL"
		}
		fmt.Fprintf(in.stderr, "latchkey: note: making a new portal in %s\n", place)
		return in.run(ctx, cfg, fn)
	})
}

// withNewOrDryRun is withNew for a command that has a dry run. Before the first start, that gets an empty portal, which is then thrown away.
func (in *invocation) withNewOrDryRun(ctx context.Context, dryRun bool, fn func(*portal.Portal) error) error {
	if !dryRun {
		return in.withNew(ctx, fn)
	}
	in.noMigration = true
	return in.withOr(ctx, fn, func(cfg config.Config, _ error) (err error) {
		fmt.Fprintln(in.stderr, "latchkey: note: there is no portal yet, so everything counts as new")
		cfg.DatabaseURL = ""
		if cfg.DataDir, err = os.MkdirTemp("", "latchkey-"); err != nil {
			return fmt.Errorf("%w; set TMPDIR to a directory that this user can write", err)
		}
		defer os.RemoveAll(cfg.DataDir)
		return in.run(ctx, cfg, fn)
	})
}

// withOr runs fn on the open portal, or otherwise if there is none.
func (in *invocation) withOr(ctx context.Context, fn func(*portal.Portal) error, otherwise func(config.Config, error) error) error {
	cfg, err := in.config()
	if err != nil {
		return err
	}
	switch err := portal.RequireExisting(ctx, cfg); {
	case errors.Is(err, portal.ErrNoPortal):
		return otherwise(cfg, err)
	case err != nil:
		return err
	}
	return in.run(ctx, cfg, fn)
}

// run opens the portal for a command, whose audit events go to the database alone.
func (in *invocation) run(ctx context.Context, cfg config.Config, fn func(*portal.Portal) error) error {
	p, err := in.open(ctx, cfg, slog.New(slog.NewTextHandler(in.stderr, &slog.HandlerOptions{Level: slog.LevelWarn})))
	if err != nil {
		return err
	}
	return errors.Join(fn(p), p.Close())
}

// done prints a line unless there is an error, which it returns.
func (in *invocation) done(err error, format string, args ...any) error {
	if err == nil {
		_, err = fmt.Fprintf(in.stdout, format+"\n", args...)
	}
	return err
}

type userArgument struct {
	Login string `arg:"" name:"email" help:"The account's email address, phone number or username."`
}

// with runs fn on the open portal and the named account.
func (a userArgument) with(ctx context.Context, in *invocation, fn func(*portal.Portal, db.User) error) error {
	return in.with(ctx, func(p *portal.Portal) error {
		user, err := p.Accounts.Find(ctx, a.Login)
		if err != nil {
			return err
		}
		if user.Registered() && user.Email != user.VerifiedEmail() && strings.Contains(a.Login, "@") {
			in.warnf("%s is not verified, so this account (%s) may not be that person's", user.Email, user.AppLogin())
		}
		return fn(p, user)
	})
}
