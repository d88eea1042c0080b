package backup

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"latchkey/db"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/keys"
)

// Restore checks a backup and puts it in the data directory, in the current format. With force,
// what is there is first moved to a directory of its own, whose path it returns. Everyone
// is signed out and every API key is removed, as any of them may have been ended since.
func Restore(ctx context.Context, cfg config.Config, schema, path string, force bool) (keptIn string, err error) {
	if cfg.DatabaseURL != "" {
		return "", errors.New("this portal is on PostgreSQL: use `pg_restore --single-transaction` on an empty database, or restore without LATCHKEY_DATABASE_URL and then run `latchkey database copy`")
	}
	if err := os.MkdirAll(cfg.DataDir, 0o700); err != nil {
		return "", err
	}
	work, err := makeWorkDir(cfg.DataDir, ".restore-")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(work)
	if err := unpack(path, work); err != nil {
		return "", fmt.Errorf("%s is not a whole backup, and nothing was changed: %w", path, err)
	}
	// moves runs from the working directory to the data directory, the database last.
	master, moves := keys.Master{Key: cfg.SecretKey, File: cfg.KeyFile()}, []string{databaseEntry}
	if packed := filepath.Join(work, keyEntry); exists(packed) && cfg.SecretKey == nil {
		master.File, moves = packed, []string{keyEntry, databaseEntry}
	}
	if _, err := check(ctx, filepath.Join(work, databaseEntry), master); err != nil {
		if cfg.SecretKey != nil && exists(filepath.Join(work, keyEntry)) {
			err = fmt.Errorf("%w; to use the key that this backup holds, unset LATCHKEY_SECRET_KEY", err)
		}
		return "", fmt.Errorf("the backup cannot be used, and nothing was changed: %w", err)
	}
	if err := migrateAndSignOut(ctx, filepath.Join(work, databaseEntry), schema); err != nil {
		return "", fmt.Errorf("the backup cannot be used, and nothing was changed: %w", err)
	}
	if keptIn, err = moveAside(ctx, cfg, moves, force); err != nil {
		return "", err
	}
	for _, name := range moves {
		keys.InheritOwner(filepath.Join(work, name), cfg.DataDir)
		if err := os.Rename(filepath.Join(work, name), filepath.Join(cfg.DataDir, name)); err != nil {
			return keptIn, err
		}
	}
	return keptIn, nil
}

func migrateAndSignOut(ctx context.Context, path, schema string) error {
	store, err := db.OpenSQLiteCopy(ctx, path, schema)
	if err != nil {
		return err
	}
	return errors.Join(store.SignEveryoneOut(ctx), store.DeleteAllAPIKeys(ctx), store.Close())
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// unpack takes only the two known names, and verifies the archive's checksum of each.
func unpack(path, dir string) error {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return err
	}
	defer archive.Close()
	for _, name := range []string{databaseEntry, keyEntry} {
		entry, err := archive.Open(name)
		if name == keyEntry && errors.Is(err, fs.ErrNotExist) {
			break
		}
		if err != nil {
			return err
		}
		err = publish(filepath.Join(dir, name), func(w io.Writer) error {
			_, err := io.Copy(w, entry)
			return err
		})
		if err := errors.Join(err, entry.Close()); err != nil {
			return err
		}
	}
	return nil
}

// moveAside moves aside the files that names would replace, with SQLite's own beside them.
func moveAside(ctx context.Context, cfg config.Config, names []string, force bool) (keptIn string, err error) {
	if exists(cfg.DatabaseFile()) && db.InUseSQLite(ctx, cfg.DatabaseFile()) {
		return "", errors.New("the database is in use, and nothing was changed; stop the server first")
	}
	for _, name := range append([]string{databaseEntry + "-wal", databaseEntry + "-shm"}, names...) {
		old := filepath.Join(cfg.DataDir, name)
		if !exists(old) {
			continue
		}
		if !force {
			return "", fmt.Errorf("%s holds a portal already, and nothing was changed; add --force to move that aside, or choose another --data-dir", cfg.DataDir)
		}
		if keptIn == "" {
			if keptIn, err = os.MkdirTemp(cfg.DataDir, "before-restore-"); err != nil {
				return "", err
			}
		}
		if err := os.Rename(old, filepath.Join(keptIn, name)); err != nil {
			return keptIn, err
		}
	}
	return keptIn, nil
}
