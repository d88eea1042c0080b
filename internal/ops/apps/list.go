package apps

import (
	"context"
	"slices"
	"time"

	"latchkey/db"
	"latchkey/session"
)

// staleAfter is under the second within which another process's change must show.
const staleAfter = 800 * time.Millisecond

// Stamp says when something was read from the database, and so how long it may be reused.
type Stamp struct {
	revision uint64
	at       time.Time
}

// Stamp is taken before the read that it is for.
func (r *Registry) Stamp() Stamp { return Stamp{r.Store.Revision(), r.Now()} }

// FreshAt reports whether what was read at s is good at now: this process has
// written nothing since, and others have had too little time to.
func (s Stamp) FreshAt(now Stamp) bool {
	age := now.at.Sub(s.at)
	return s.revision == now.revision && age > -staleAfter/8 && age < staleAfter
}

// Time is when the stamp was taken.
func (s Stamp) Time() time.Time { return s.at }

// List is every app, by name. It is shared, so it must not be changed.
type List struct {
	All []db.App
	// byHost has the longest path first.
	byHost map[string][]*db.App
	// portalName is the portal's host name, which no wildcard matches.
	portalName string
	stamp      Stamp
}

// List returns the apps as they are. It reuses only what was read a moment ago,
// so that a script can use an app as soon as its command has added it.
func (r *Registry) List(ctx context.Context) (*List, error) {
	return r.list(ctx, r.Stamp(), 10*time.Millisecond)
}

// ListAt is List for the session check, which has just taken a stamp and reads as rarely as it may.
func (r *Registry) ListAt(ctx context.Context, now Stamp) (*List, error) {
	return r.list(ctx, now, staleAfter)
}

func (r *Registry) list(ctx context.Context, now Stamp, maxAge time.Duration) (*List, error) {
	if l := r.cached.Load(); l != nil && l.stamp.FreshAt(now) && now.at.Sub(l.stamp.at) < maxAge {
		return l, nil
	}
	all, err := r.Store.Apps(ctx)
	if err != nil {
		return nil, err
	}
	l := newList(all, r.Config.BaseURL.Hostname())
	l.stamp = now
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
