package portal

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"latchkey/db"
	"latchkey/internal/kit/config"
)

// CopyToPostgres copies the SQLite portal in the data directory into the empty database
// of cfg, and returns the number of rows. The SQLite file stays as it is.
func CopyToPostgres(ctx context.Context, cfg config.Config, schema string) (int, error) {
	onSQLite := cfg
	onSQLite.DatabaseURL = ""
	if err := requireFile(onSQLite); err != nil {
		return 0, err
	}
	if db.InUseSQLite(ctx, cfg.DatabaseFile()) {
		return 0, errors.New("the SQLite database is in use, and later changes would be left behind; stop the server first")
	}
	// The name is fixed, so that what a killed copy left is removed by the next.
	work := filepath.Join(cfg.DataDir, ".copy")
	if err := errors.Join(os.RemoveAll(work), os.Mkdir(work, 0o700)); err != nil {
		return 0, fmt.Errorf("%w; run this as the server's user", err)
	}
	defer os.RemoveAll(work)
	source, err := openSnapshot(ctx, cfg, schema, work)
	if err != nil {
		return 0, err
	}
	defer source.Close()
	stored, err := source.DataKeys(ctx)
	if err != nil {
		return 0, err
	}
	if _, err := master(cfg).Find(stored); err != nil {
		return 0, err
	}
	target, err := openStore(ctx, cfg, schema)
	if err != nil {
		return 0, err
	}
	defer target.Close()
	rows, err := target.CopyFrom(ctx, source, schema)
	if errors.Is(err, db.ErrNotEmpty) {
		err = errors.New("the PostgreSQL database holds a portal already, and nothing was changed; name an empty one, and start no server on it before the copy")
	}
	return rows, err
}

// openSnapshot copies the SQLite database into dir, where it can be migrated without changing the original.
func openSnapshot(ctx context.Context, cfg config.Config, schema, dir string) (*db.Store, error) {
	snapshot := filepath.Join(dir, filepath.Base(cfg.DatabaseFile()))
	if err := db.SnapshotSQLite(ctx, cfg.DatabaseFile(), snapshot); err != nil {
		return nil, fmt.Errorf("make a working copy of the database: %w; check the free space in %s", err, cfg.DataDir)
	}
	return db.OpenSQLiteCopy(ctx, snapshot, schema)
}
