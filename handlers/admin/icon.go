package admin

import (
	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/apps"
	"latchkey/views"
	adminviews "latchkey/views/admin"
)

func showIcon(r *web.Request, app db.App, refusal error) error {
	return r.Show(web.With(adminviews.Icon, adminviews.IconData{App: tileOf(app), MaxMiB: apps.MaxIcon >> 20}), refusal)
}

// IconPage is the form that takes an app's icon.
func IconPage(r *web.Request) error {
	return withApp(r, func(app db.App) error { return showIcon(r, app, nil) })
}

// SetIcon stores an uploaded icon.
func SetIcon(r *web.Request) error {
	return withApp(r, func(app db.App) error {
		file, _, err := r.Request().FormFile("file")
		if err != nil {
			return showIcon(r, app, fault.Invalid("file", "file_required"))
		}
		defer file.Close()
		icon, err := apps.ReadIcon(file)
		if err != nil {
			return showIcon(r, app, err)
		}
		return saveIcon(r, app, &icon)
	})
}

// RemoveIcon makes the launcher show the app's initials again.
func RemoveIcon(r *web.Request) error {
	return withApp(r, func(app db.App) error { return saveIcon(r, app, nil) })
}

func saveIcon(r *web.Request, app db.App, icon *db.Icon) error {
	if err := r.Portal.Apps.SetIcon(r.Ctx, r.Actor(), app, icon); err != nil {
		return err
	}
	return r.RedirectWithNotice(views.NoticeSaved, appPath(app.ID))
}
