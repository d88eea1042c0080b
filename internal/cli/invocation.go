package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"time"

	"latchkey/internal/config"
	"latchkey/internal/portal"
)

// invocation is what every command is given.
type invocation struct {
	schema         string
	settings       config.Settings
	stdin          io.Reader
	stdout, stderr io.Writer
}

func (in *invocation) config() (config.Config, error) {
	cfg, err := in.settings.Resolve()
	if err != nil {
		return config.Config{}, usageError{fmt.Errorf("fix these settings and try again:\n%w", err)}
	}
	return cfg, nil
}

func (in *invocation) logger() *slog.Logger {
	return slog.New(slog.NewTextHandler(in.stderr, nil))
}

// open returns the portal, which the caller must close.
func (in *invocation) open(ctx context.Context, cfg config.Config, log *slog.Logger) (*portal.Portal, error) {
	return portal.Open(ctx, portal.Options{Config: cfg, Schema: in.schema, Now: time.Now, Log: log, Out: in.stdout})
}
