package cli

import (
	"context"
	"errors"

	"latchkey/internal/portal"
)

type databaseCopyCommand struct{}

func (databaseCopyCommand) Run(ctx context.Context, in *invocation) error {
	cfg, err := in.config()
	if err != nil {
		return err
	}
	if cfg.DatabaseURL == "" {
		return usageError{errors.New("name the empty PostgreSQL database with --database-url or LATCHKEY_DATABASE_URL")}
	}
	rows, err := portal.CopyToPostgres(ctx, cfg, in.schema)
	return in.done(err, "Copied and verified %d rows. Start each server with this database and the same secret key.", rows)
}
