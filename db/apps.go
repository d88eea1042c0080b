package db

import (
	"context"
	"slices"
	"strings"
	"time"
)

// App is something that the portal protects.
type App struct {
	ID   string
	Name string
	// URL and its Host are empty for an app that uses OIDC alone.
	URL          string
	Host         string
	PublicPaths  []string
	RedirectURIs []string
	SecretHash   string
	Everyone     bool
	Groups       []string
	NeedMFA      bool
	CreatedAt    time.Time
}

// lines is a list stored with one item to a line.
type lines []string

func (l *lines) Scan(src any) error {
	text, _ := src.(string)
	*l = strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
	return nil
}

// Apps returns every app, by name.
func (q *Queries) Apps(ctx context.Context) ([]App, error) {
	type row struct {
		App
		group string
	}
	into := func(r *row) []any {
		return []any{&r.ID, &r.Name, &r.URL, &r.Host, (*lines)(&r.PublicPaths), (*lines)(&r.RedirectURIs),
			&r.SecretHash, &r.Everyone, &r.NeedMFA, &r.CreatedAt, &r.group}
	}
	rows, err := all(ctx, q.read, into, `SELECT a.id, a.name, a.url, COALESCE(a.host, ''), a.public_paths, a.redirect_uris,
		a.secret_hash, a.everyone, a.need_mfa, a.created_at, COALESCE(g.group_name, '')
		FROM apps a LEFT JOIN app_groups g ON g.app_id = a.id ORDER BY LOWER(a.name), a.id, g.group_name`)
	var apps []App
	for i, r := range rows {
		if i == 0 || r.ID != rows[i-1].ID {
			apps = append(apps, r.App)
		}
		if last := &apps[len(apps)-1]; r.group != "" {
			last.Groups = append(last.Groups, r.group)
		}
	}
	return slices.Clip(apps), err
}

// SaveApp adds an app or changes its rules, creating groups that are new. It keeps a
// stored secret, and returns ErrDuplicate if another app has the name or host.
func (q *Queries) SaveApp(ctx context.Context, a App) error {
	err := q.exec(ctx, `INSERT INTO apps (id, name, url, host, public_paths, redirect_uris, secret_hash, everyone, need_mfa, created_at)
		VALUES ($1, $2, $3, NULLIF($4, ''), $5, $6, $7, $8, $9, $10)
		ON CONFLICT (id) DO UPDATE SET name = $2, url = $3, host = NULLIF($4, ''), public_paths = $5, redirect_uris = $6, everyone = $8, need_mfa = $9`,
		a.ID, a.Name, a.URL, a.Host, strings.Join(a.PublicPaths, "\n"), strings.Join(a.RedirectURIs, "\n"), a.SecretHash, a.Everyone, a.NeedMFA, a.CreatedAt)
	if err != nil {
		return err
	}
	if err := q.exec(ctx, `DELETE FROM app_groups WHERE app_id = $1`, a.ID); err != nil {
		return err
	}
	for _, group := range a.Groups {
		if err := q.AddGroup(ctx, group); err != nil {
			return err
		}
		if err := q.exec(ctx, `INSERT INTO app_groups (app_id, group_name) VALUES ($1, $2) ON CONFLICT DO NOTHING`, a.ID, group); err != nil {
			return err
		}
	}
	return nil
}

// DeleteApp removes an app, with every cookie and token of it.
func (q *Queries) DeleteApp(ctx context.Context, id string) error {
	return q.change(ctx, `DELETE FROM apps WHERE id = $1`, id)
}

// ReplaceAppSecret returns ErrNotFound if the hash is no longer the old one.
func (q *Queries) ReplaceAppSecret(ctx context.Context, id, oldHash, newHash string) error {
	return q.change(ctx, `UPDATE apps SET secret_hash = $3 WHERE id = $1 AND secret_hash = $2`, id, oldHash, newHash)
}

// AppHasMembers reports whether any of the app's groups has a member.
func (q *Queries) AppHasMembers(ctx context.Context, id string) (bool, error) {
	return one(ctx, q.read, scalar[bool],
		`SELECT EXISTS (SELECT 1 FROM app_groups g JOIN memberships m ON m.group_name = g.group_name WHERE g.app_id = $1)`, id)
}
