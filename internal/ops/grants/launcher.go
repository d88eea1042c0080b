package grants

import (
	"context"
	"errors"
	"slices"

	"latchkey/db"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/session"
)

// appsOf returns the apps that the session's groups may enter, and that keep accepts.
func (k *Manager) appsOf(ctx context.Context, who db.Principal, keep func(db.App) bool) ([]db.App, error) {
	list, err := k.Apps.List(ctx)
	if err != nil {
		return nil, err
	}
	var found []db.App
	for _, app := range list.All {
		if keep(app) && k.Decide(who, app, false).Decision > session.Forbidden {
			found = append(found, app)
		}
	}
	return found, nil
}

func hasTile(app db.App) bool { return !app.Hidden && apps.Home(app) != "" }

// Launcher returns the apps that the session's launcher shows.
func (k *Manager) Launcher(ctx context.Context, who db.Principal) ([]db.App, error) {
	return k.appsOf(ctx, who, hasTile)
}

// HasLauncher reports whether anyone's launcher could show an app.
func (k *Manager) HasLauncher(ctx context.Context) (bool, error) {
	list, err := k.Apps.List(ctx)
	return err == nil && slices.ContainsFunc(list.All, hasTile), err
}

// TokenApps returns the apps that the session may make a personal token for.
func (k *Manager) TokenApps(ctx context.Context, who db.Principal) ([]db.App, error) {
	return k.appsOf(ctx, who, func(app db.App) bool { return app.Tokens })
}

// MayConnect reports whether an app of the session's groups allows offline access or devices.
func (k *Manager) MayConnect(ctx context.Context, who db.Principal) (bool, error) {
	found, err := k.appsOf(ctx, who, func(app db.App) bool { return app.Offline || app.Device })
	return len(found) > 0, err
}

// Icon returns an app's icon to an admin, or to someone whose groups may enter the app.
func (k *Manager) Icon(ctx context.Context, who db.Principal, appID string) (db.Icon, error) {
	none := fault.NotFound("page_not_found")
	own, err := k.appsOf(ctx, who, func(app db.App) bool { return app.ID == appID })
	if err != nil {
		return db.Icon{}, err
	}
	if len(own) == 0 && k.Authority.CheckRead(admins.Session(who)) != nil {
		return db.Icon{}, none
	}
	icon, err := k.Store.Icon(ctx, appID)
	if errors.Is(err, db.ErrNotFound) {
		err = none
	}
	return icon, err
}
