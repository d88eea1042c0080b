package apps

import (
	"context"
	"slices"
	"time"

	"latchkey/db"
	"latchkey/session"
)

// ReuseFor is short enough that a script can use an app as soon as its command has added it.
const ReuseFor = 10 * time.Millisecond

// List is every app, by name. It is shared, so it must not be changed.
type List struct {
	All []db.App
	// byHost has the longest path first.
	byHost map[string][]*db.App
	// portalName is the portal's host name, which no wildcard matches.
	portalName string
	// revision and readAt are from before the read.
	revision uint64
	readAt   time.Time
}

// List returns the apps as they are. It reuses only what was read a moment ago.
func (r *Registry) List(ctx context.Context) (*List, error) {
	if l := r.cached.Load(); l != nil && l.revision == r.Store.Revision() && r.Now().Sub(l.readAt).Abs() < ReuseFor {
		return l, nil
	}
	return r.Read(ctx)
}

// Read is List that reuses nothing.
func (r *Registry) Read(ctx context.Context) (*List, error) {
	revision, now := r.Store.Revision(), r.Now()
	all, err := r.Store.Apps(ctx)
	if err != nil {
		return nil, err
	}
	l := newList(all, r.Config.BaseURL.Hostname())
	l.revision, l.readAt = revision, now
	r.cached.Store(l)
	return l, nil
}

func newList(all []db.App, portalName string) *List {
	l := &List{All: all, byHost: make(map[string][]*db.App, len(all)), portalName: portalName}
	for i, app := range all {
		if app.Host != "" {
			l.byHost[app.Host] = append(l.byHost[app.Host], &all[i])
		}
	}
	for _, apps := range l.byHost {
		slices.SortFunc(apps, func(a, b *db.App) int { return len(b.Path) - len(a.Path) })
	}
	return l
}

// WithID returns the app that has an id, or nil.
func (l *List) WithID(id string) *db.App {
	return l.first(func(app db.App) bool { return app.ID == id })
}

// Client returns the OIDC client that has a client id, or nil.
func (l *List) Client(clientID string) *db.App {
	return l.first(func(app db.App) bool { return app.ClientID == clientID && IsClient(app) })
}

// Owner returns the app that a URL leads into, or else one that Owns it, or nil.
func (l *List) Owner(raw string) *db.App {
	if app := l.AtURL(raw); app != nil {
		return app
	}
	return l.first(func(app db.App) bool { return Owns(app, raw) })
}

func (l *List) first(matches func(db.App) bool) *db.App {
	if i := slices.IndexFunc(l.All, matches); i >= 0 {
		return &l.All[i]
	}
	return nil
}

// Requirement is what the app asks of a session.
func Requirement(app db.App) session.Requirement {
	need := session.Requirement{MembersOnly: !app.Everyone, Groups: app.Groups}
	if app.NeedMFA {
		need.Factor = session.FactorAlways
	}
	return need
}
