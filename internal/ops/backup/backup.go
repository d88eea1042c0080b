// Package backup writes a portal on SQLite to one ZIP file, and restores it from that.
package backup

import (
	"archive/zip"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"latchkey/db"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/keys"
)

// The names in the archive. They are a stored format.
const (
	databaseEntry = "latchkey.db"
	keyEntry      = "secret.key"
)

// workPrefix starts the name of whatever is not yet whole.
const workPrefix = ".backup-"

// Write saves a portal, which may be running, to a file that must not exist yet.
// The backup has the format that the portal has.
func Write(ctx context.Context, cfg config.Config, path string, withKey bool) error {
	return write(ctx, cfg, path, withKey, workPrefix)
}

func write(ctx context.Context, cfg config.Config, path string, withKey bool, prefix string) error {
	if cfg.DatabaseURL != "" {
		return errors.New("this portal is on PostgreSQL: back it up with `pg_dump --format=custom`, and keep a copy of the secret key")
	}
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists already; choose another name, or remove it first", path)
	}
	work, err := makeWorkDir(cfg.DataDir, prefix)
	if err != nil {
		return err
	}
	defer os.RemoveAll(work)
	snapshot := filepath.Join(work, databaseEntry)
	if err := db.SnapshotSQLite(ctx, cfg.DatabaseFile(), snapshot); err != nil {
		return fmt.Errorf("copy the database: %w", err)
	}
	master := keys.Master{Key: cfg.SecretKey, File: cfg.KeyFile()}
	key, err := check(ctx, snapshot, master)
	if err != nil {
		return err
	}
	if !withKey {
		key = nil
	}
	draft := filepath.Join(filepath.Dir(path), filepath.Base(work)+".zip")
	defer os.Remove(draft)
	if err := publish(draft, func(w io.Writer) error { return pack(w, snapshot, key) }); err != nil {
		return err
	}
	if err := verify(ctx, draft, work, master); err != nil {
		return fmt.Errorf("the backup could not be read back, and was not kept: %w", err)
	}
	return os.Rename(draft, path)
}

// verify opens an archive as a restore would, in the place of the snapshot.
func verify(ctx context.Context, archive, work string, master keys.Master) error {
	if err := errors.Join(os.RemoveAll(work), os.Mkdir(work, 0o700), unpack(archive, work)); err != nil {
		return err
	}
	if packed := filepath.Join(work, keyEntry); exists(packed) {
		master = keys.Master{File: packed}
	}
	_, err := check(ctx, filepath.Join(work, databaseEntry), master)
	return err
}

// check returns the key of a whole database that master opens.
func check(ctx context.Context, path string, master keys.Master) ([]byte, error) {
	stored, err := db.InspectSQLite(ctx, path)
	if err == nil && len(stored) == 0 {
		err = errors.New("the database is empty")
	}
	if err != nil {
		return nil, err
	}
	return master.Find(stored)
}

func pack(w io.Writer, database string, key []byte) error {
	file, err := os.Open(database)
	if err != nil {
		return err
	}
	defer file.Close()
	archive := zip.NewWriter(w)
	add := func(name string, content io.Reader) error {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate}
		header.SetMode(0o600)
		entry, err := archive.CreateHeader(header)
		if err == nil {
			_, err = io.Copy(entry, content)
		}
		return err
	}
	if err = add(databaseEntry, file); err == nil && key != nil {
		err = add(keyEntry, strings.NewReader(hex.EncodeToString(key)+"\n"))
	}
	return errors.Join(err, archive.Close())
}

// publish makes a private file appear whole and durable, or not at all.
func publish(path string, write func(io.Writer) error) error {
	draft, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path))
	if err != nil {
		return fmt.Errorf("cannot write in %s; name a file in a directory that this user can write: %w", filepath.Dir(path), errors.Unwrap(err))
	}
	defer os.Remove(draft.Name())
	if err := errors.Join(write(draft), draft.Sync(), draft.Close()); err != nil {
		return fmt.Errorf("write in %s: %w", filepath.Dir(path), err)
	}
	return os.Rename(draft.Name(), path)
}
