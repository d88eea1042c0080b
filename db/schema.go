package db

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// version is the schema that this binary reads and writes.
const version = 1

// setUp creates the schema in an empty database and refuses one from a newer release.
func (s *Store) setUp(ctx context.Context, schema string) error {
	return s.Tx(ctx, func(q *Queries) error {
		if err := q.exec(ctx, s.dialect.lockSchema); err != nil {
			return err
		}
		exists, err := one(ctx, q.read, scalar[bool], s.dialect.hasSchema)
		if err != nil {
			return err
		}
		if exists {
			return q.checkVersion(ctx)
		}
		if err := q.exec(ctx, strings.ReplaceAll(schema, " TEXT", " "+s.dialect.text)); err != nil {
			return fmt.Errorf("create the schema: %w", err)
		}
		return q.exec(ctx, `INSERT INTO schema_version (version) VALUES ($1)`, version)
	})
}

func (q *Queries) checkVersion(ctx context.Context) error {
	found, err := q.schemaVersion(ctx)
	if err != nil {
		return err
	}
	if found != version {
		return fmt.Errorf("the database has schema version %d and this release knows version %d: run the newer release that wrote it, or restore an older backup", found, version)
	}
	return nil
}

func (q *Queries) schemaVersion(ctx context.Context) (int, error) {
	return one(ctx, q.read, scalar[int], `SELECT version FROM schema_version`)
}

// CheckIntegrity reports what is damaged. On SQLite it reads the whole database.
func (s *Store) CheckIntegrity(ctx context.Context) error {
	findings, err := all(ctx, s.read, scalar[string], s.dialect.damage)
	if err == nil && len(findings) > 0 {
		err = errors.New(strings.Join(findings, "; "))
	}
	if err != nil {
		return fmt.Errorf("the database is damaged: %w", err)
	}
	return nil
}
