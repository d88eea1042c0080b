package apps

import (
	"bytes"
	"context"
	"encoding/xml"
	"io"
	"net/http"
	"slices"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/admins"
)

// MaxIcon is the most bytes that an icon may have.
const MaxIcon = 1 << 20

// ReadIcon takes a picture, whose type it tells by content.
func ReadIcon(file io.Reader) (db.Icon, error) {
	content, err := io.ReadAll(io.LimitReader(file, MaxIcon+1))
	if err != nil {
		return db.Icon{}, err
	}
	icon := db.Icon{Hash: token.Hash(string(content))[:12], MediaType: http.DetectContentType(content), Content: content}
	if isSVG(content) {
		icon.MediaType = "image/svg+xml"
	}
	if len(content) > MaxIcon || !slices.Contains([]string{"image/svg+xml", "image/png", "image/jpeg", "image/webp", "image/gif", "image/x-icon"}, icon.MediaType) {
		return db.Icon{}, fault.Invalid("file", "icon_invalid", message.Number("mib", MaxIcon>>20))
	}
	return icon, nil
}

// isSVG looks at the root element. Without the namespace a browser would draw nothing.
func isSVG(content []byte) bool {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	// The root's name is ASCII in any encoding that gets this far.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		next, err := decoder.Token()
		if root, ok := next.(xml.StartElement); ok || err != nil {
			return root.Name == xml.Name{Space: "http://www.w3.org/2000/svg", Local: "svg"}
		}
	}
}

// SetIcon gives an app an icon. With nil the launcher shows its initials.
func (r *Registry) SetIcon(ctx context.Context, by admins.Actor, app db.App, icon *db.Icon) error {
	return r.Authority.Tx(ctx, by, func(q *db.Queries) (err error) {
		if icon == nil {
			err = q.DeleteIcon(ctx, app.ID)
		} else {
			err = q.SaveIcon(ctx, app.ID, *icon)
		}
		if err != nil {
			return err
		}
		return r.Audit.Record(ctx, q, audit.AppUpdated, "", app.Name)
	})
}
