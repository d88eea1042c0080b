package apps

import (
	"context"

	"latchkey/db"
)

// revokeWithdrawn ends what an edit no longer allows, so that it stays ended if the edit is undone.
func revokeWithdrawn(ctx context.Context, q *db.Queries, old, app db.App) error {
	moved := OriginAt(old, old.Host)+old.Path != OriginAt(app, app.Host)+app.Path
	// A public client's tokens need no secret, so neither kind's may pass for the other's.
	changedKind := (old.SecretHash == "") != (app.SecretHash == "")
	for _, rule := range []struct {
		flow  db.Flow
		ended bool
	}{
		{db.ProxyFlow, moved},
		{db.PersonalFlow, moved || !app.Tokens},
		{db.CodeFlow, changedKind},
		{db.DeviceFlow, changedKind || !app.Device},
		{db.ClientFlow, old.SecretHash != app.SecretHash || !app.ClientCredentials},
	} {
		if !rule.ended {
			continue
		}
		if err := q.DeleteFlowGrants(ctx, app.ID, rule.flow); err != nil {
			return err
		}
	}
	if old.Offline && !app.Offline {
		if err := q.DeleteOfflineGrants(ctx, app.ID); err != nil {
			return err
		}
	}
	if err := revokeOldRedirects(ctx, q, app); err != nil {
		return err
	}
	return q.RevokeForbiddenInApp(ctx, app.ID)
}

// revokeOldRedirects ends a public client's tokens that came by an address it has given up.
// A client with a secret keeps its tokens, as it showed that too.
func revokeOldRedirects(ctx context.Context, q *db.Queries, app db.App) error {
	if app.SecretHash != "" {
		return nil
	}
	targets, err := q.GrantTargets(ctx, app.ID)
	for _, target := range targets {
		if err == nil && !AcceptsRedirect(app, target) {
			err = q.DeleteGrantsSentTo(ctx, app.ID, target)
		}
	}
	return err
}
