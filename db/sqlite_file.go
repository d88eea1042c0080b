package db

import (
	"context"
	"errors"
)

// SnapshotSQLite copies a database as it stands at one moment to a new file. It holds up no writer.
func SnapshotSQLite(ctx context.Context, path, to string) error {
	if err := createPrivate(to); err != nil {
		return err
	}
	conn, err := sqlitePool(path, 1, "mode=rw")
	if err != nil {
		return err
	}
	_, err = conn.ExecContext(ctx, `VACUUM INTO $1`, to)
	return errors.Join(err, conn.Close())
}

// InUseSQLite reports whether another process has the database open.
func InUseSQLite(ctx context.Context, path string) bool {
	conn, err := sqlitePool(path, 1, "mode=rw")
	if err != nil {
		return false
	}
	defer conn.Close()
	_, err = conn.ExecContext(ctx, `PRAGMA busy_timeout = 0; PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT`)
	return isBusy(err)
}
