package db

import (
	"context"
	"encoding/base64"
)

// Icon is an app's picture.
type Icon struct {
	Hash, MediaType string
	Content         []byte
}

// Icon returns ErrNotFound if the app has none.
func (q *Queries) Icon(ctx context.Context, appID string) (Icon, error) {
	into := func(i *Icon) []any { return []any{&i.Hash, &i.MediaType, &i.Content} }
	icon, err := one(ctx, q.read, into, `SELECT hash, media_type, content FROM app_icons WHERE app_id = $1`, appID)
	if err == nil {
		icon.Content, err = base64.StdEncoding.AppendDecode(nil, icon.Content)
	}
	return icon, err
}

// SaveIcon returns ErrNotFound if the app is gone.
func (q *Queries) SaveIcon(ctx context.Context, appID string, i Icon) error {
	return q.exec(ctx, `INSERT INTO app_icons (app_id, hash, media_type, content) VALUES ($1, $2, $3, $4)
		ON CONFLICT (app_id) DO UPDATE SET hash = $2, media_type = $3, content = $4`,
		appID, i.Hash, i.MediaType, base64.StdEncoding.EncodeToString(i.Content))
}

// DeleteIcon does nothing if the app has none.
func (q *Queries) DeleteIcon(ctx context.Context, appID string) error {
	return q.exec(ctx, `DELETE FROM app_icons WHERE app_id = $1`, appID)
}
