package portal

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"latchkey/db"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/keys"
)

func master(cfg config.Config) keys.Master {
	return keys.Master{Key: cfg.SecretKey, File: cfg.KeyFile()}
}

// Migrate brings a portal of an older format to the current one, which Open needs.
// It does nothing where there is no portal yet.
func Migrate(ctx context.Context, cfg config.Config, log *slog.Logger) error {
	if err := CheckDataDir(cfg); err != nil {
		return err
	}
	options := db.MigrateOptions{Log: log, CheckKeys: func(stored []db.DataKey) error {
		_, err := master(cfg).Find(stored)
		return err
	}}
	if cfg.DatabaseURL != "" {
		return adviseOnURL(db.MigratePostgres(ctx, cfg.DatabaseURL, options))
	}
	if requireFile(cfg) != nil {
		return nil //nolint:nilerr // Open creates the file, or says why it cannot.
	}
	return db.MigrateSQLite(ctx, cfg.DatabaseFile(), options)
}

func openStore(ctx context.Context, cfg config.Config, schema string) (*db.Store, error) {
	if err := CheckDataDir(cfg); err != nil {
		return nil, err
	}
	// A replica that is given its key keeps nothing on disk.
	if cfg.DatabaseURL == "" || cfg.SecretKey == nil {
		if err := os.MkdirAll(cfg.DataDir, 0o700); err != nil {
			return nil, fmt.Errorf("%w: set LATCHKEY_DATA_DIR to a directory that this user can write", err)
		}
	}
	if cfg.DatabaseURL == "" {
		return db.OpenSQLite(ctx, cfg.DatabaseFile(), schema)
	}
	store, err := db.OpenPostgres(ctx, cfg.DatabaseURL, schema)
	return store, adviseOnURL(err)
}

// ErrNoPortal means that the settings name a place where no portal has been made.
var ErrNoPortal = errors.New("there is no portal")

// RequireExisting fails unless cfg names a portal that exists, so that a mistyped setting makes no new one.
func RequireExisting(ctx context.Context, cfg config.Config) error {
	if cfg.DatabaseURL == "" {
		return requireFile(cfg)
	}
	found, err := db.PortalInPostgres(ctx, cfg.DatabaseURL)
	if err == nil && !found {
		return fmt.Errorf("PostgreSQL answers, but %w in it yet; start the server once, restore a dump, or run `latchkey database copy`", ErrNoPortal)
	}
	return adviseOnURL(err)
}

// adviseOnURL adds advice to an error that has none of its own.
func adviseOnURL(err error) error {
	if err == nil || errors.Is(err, db.ErrNotMigrated) || errors.As(err, &db.FormatError{}) {
		return err
	}
	return fmt.Errorf("%w; check LATCHKEY_DATABASE_URL", err)
}

func requireFile(cfg config.Config) error {
	_, err := os.Stat(cfg.DatabaseFile())
	if errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("%w in %s; give the server's --data-dir, or start it once", ErrNoPortal, cfg.DataDir)
	}
	if err := CheckDataDir(cfg); err != nil {
		return err
	}
	if err != nil {
		return fmt.Errorf("%w; give the server's --data-dir, and run this as the server's user", err)
	}
	return nil
}
