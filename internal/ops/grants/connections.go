package grants

import (
	"context"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/session"
)

// Connection is an app that has offline access to an account, or has a device signed in to it.
type Connection struct {
	App           db.App
	SignIns       int
	Since, UsedAt time.Time
}

// Connections returns the session's own, by the app's name.
func (k *Manager) Connections(ctx context.Context, who db.Principal) ([]Connection, error) {
	list, err := k.Apps.List(ctx)
	if err != nil {
		return nil, err
	}
	grants, err := k.Store.Connections(ctx, who.User.ID, k.Now())
	var connections []Connection
	for _, app := range list.All {
		c := Connection{App: app}
		for _, g := range grants {
			if g.AppID == app.ID && k.stillWorks(who, g, app) {
				c.add(g)
			}
		}
		if c.SignIns > 0 {
			connections = append(connections, c)
		}
	}
	return connections, err
}

// stillWorks is false for offline access that lacks a factor which is needed now.
func (k *Manager) stillWorks(who db.Principal, g db.Grant, app db.App) bool {
	live := db.Token{Grant: g, ExpiresAt: k.Now().Add(offlineLife)}
	return g.SessionID != "" || k.Decide(withoutSession(who.Account, live), app, false).Decision == session.Allowed
}

// add takes grants oldest first.
func (c *Connection) add(g db.Grant) {
	if c.SignIns++; c.SignIns == 1 {
		c.Since = g.CreatedAt
	}
	for _, at := range []time.Time{g.CreatedAt, g.UsedAt} {
		if at.After(c.UsedAt) {
			c.UsedAt = at
		}
	}
}

// Disconnect ends every OIDC token that an app has of the session's account. Having none is no error.
func (k *Manager) Disconnect(ctx context.Context, who db.Principal, appID string) error {
	return k.Sessions.Tx(ctx, who, session.SteppedUp, func(q *db.Queries, who db.Principal) error {
		name, err := q.AppName(ctx, appID)
		if err == nil {
			err = q.Disconnect(ctx, who.User.ID, appID)
		}
		if err != nil {
			return db.Optional(err)
		}
		return k.Audit.Record(ctx, q, audit.AppDisconnected, who.User.ID, name)
	})
}
