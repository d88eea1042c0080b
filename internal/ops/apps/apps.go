// Package apps holds what the portal protects, and who may enter each.
package apps

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/kit/password"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/admins"
)

// Registry is the operations on apps.
type Registry struct {
	Config    config.Config
	Store     *db.Store
	Authority *admins.Authority
	Hasher    *password.Hasher
	Audit     *audit.Log
	Now       func() time.Time

	cached atomic.Pointer[List]
}

// All returns every app, by name.
func (r *Registry) All(ctx context.Context, by admins.Actor) ([]db.App, error) {
	if err := r.Authority.CheckRead(by); err != nil {
		return nil, err
	}
	return r.Store.Apps(ctx)
}

// Find returns the app that has a name or id.
func (r *Registry) Find(ctx context.Context, by admins.Actor, name string) (db.App, error) {
	all, err := r.All(ctx, by)
	if err != nil {
		return db.App{}, err
	}
	return find(all, name)
}

func find(all []db.App, name string) (db.App, error) {
	i := slices.IndexFunc(all, func(a db.App) bool { return a.ID == name })
	if i < 0 {
		i = slices.IndexFunc(all, func(a db.App) bool { return strings.EqualFold(a.Name, name) })
	}
	if i < 0 {
		return db.App{}, fault.NotFound("app_not_found", message.Quoted("name", name))
	}
	return all[i], nil
}

// Add registers an app. It returns the client secret that it made, which is stored only as a hash.
func (r *Registry) Add(ctx context.Context, by admins.Actor, spec Spec) (app db.App, secret string, err error) {
	return r.save(ctx, by, audit.AppAdded, spec.Secret, func(*db.Queries) (db.App, Spec, error) {
		return db.App{ID: token.ID(), CreatedAt: r.Now()}, spec, nil
	})
}

// Change is an edit of an app.
type Change struct {
	// Apply is given the app as it is stored now.
	Apply func(*Spec) error
	// Secret, if set, replaces the client secret.
	Secret string
}

// Update changes an app. It returns a client secret only if a public client now needs one.
func (r *Registry) Update(ctx context.Context, by admins.Actor, id string, c Change) (app db.App, secret string, err error) {
	return r.save(ctx, by, audit.AppUpdated, c.Secret, func(q *db.Queries) (db.App, Spec, error) {
		if err := q.LockApp(ctx, id); err != nil {
			return db.App{}, Spec{}, err
		}
		all, err := q.Apps(ctx)
		if err != nil {
			return db.App{}, Spec{}, err
		}
		old, err := find(all, id)
		if err != nil {
			return old, Spec{}, err
		}
		spec := SpecOf(old)
		spec.Secret = c.Secret
		err = c.Apply(&spec)
		return old, spec, err
	})
}

// save stores the spec that read returns, in place of the app that it returns.
func (r *Registry) save(ctx context.Context, by admins.Actor, event audit.Event, chosenSecret string,
	read func(*db.Queries) (db.App, Spec, error),
) (app db.App, secret string, err error) {
	chosenHash, err := r.stretch(ctx, chosenSecret)
	if err != nil {
		return app, "", err
	}
	err = r.Authority.Tx(ctx, by, func(q *db.Queries) error {
		if err := q.LockSites(ctx); err != nil {
			return err
		}
		old, spec, err := read(q)
		if err != nil {
			return err
		}
		if err := checkUndeclared(ctx, q, by, old.ID); err != nil {
			return err
		}
		if app, err = spec.check(old); err != nil {
			return err
		}
		app.SecretHash, secret = nextSecret(spec.Public, chosenHash, old.SecretHash)
		if len(differences(old, app)) == 0 {
			return nil
		}
		others, err := q.Apps(ctx)
		if err == nil {
			err = r.checkFree(ctx, q, app, others)
		}
		if err != nil {
			return err
		}
		return r.store(ctx, q, event, old, app)
	})
	return app, secret, err
}

func (r *Registry) store(ctx context.Context, q *db.Queries, event audit.Event, old, app db.App) error {
	if err := q.SaveApp(ctx, app); err != nil {
		return err
	}
	if event != audit.AppAdded {
		if err := revokeWithdrawn(ctx, q, old, app); err != nil {
			return err
		}
	}
	return r.Audit.Record(ctx, q, event, "", app.Name)
}

// checkFree refuses an app whose name, site or client id belongs to something else.
func (r *Registry) checkFree(ctx context.Context, q *db.Queries, app db.App, others []db.App) error {
	if base := r.Config.BaseURL; app.Host == base.Host && (base.Path == "" || app.Path != "" && under(fold(app.Path), fold(base.Path))) {
		return fault.Invalid("url", "app_url_is_portal")
	}
	if _, err := q.User(ctx, app.ClientID); !errors.Is(err, db.ErrNotFound) {
		return cmp.Or(err, error(fault.Conflict("client_id", "client_id_is_an_account")))
	}
	for i := range others {
		other := &others[i]
		switch {
		case other.ID == app.ID:
		case strings.EqualFold(other.Name, app.Name):
			return fault.Conflict("name", "app_name_taken", message.Quoted("name", other.Name))
		case other.ClientID == app.ClientID:
			return fault.Conflict("client_id", "client_id_taken", message.Quoted("name", other.Name))
		case app.Host == "" || other.Host != app.Host:
		case other.Path == app.Path:
			return fault.Conflict("url", "app_host_taken", message.Quoted("name", other.Name), message.Text("host", app.Host+app.Path))
		case overlapInOneReading(app.Path, other.Path):
			return fault.Conflict("path", "app_path_ambiguous", message.Quoted("name", other.Name), message.Text("path", other.Path))
		}
	}
	return nil
}

// Remove deletes an app, with every cookie and token of it.
func (r *Registry) Remove(ctx context.Context, by admins.Actor, app db.App) error {
	return r.change(ctx, by, app, func(q *db.Queries) error { return r.RemoveIn(ctx, q, app) })
}

// RemoveIn is Remove in the transaction of a caller who has checked who may.
func (r *Registry) RemoveIn(ctx context.Context, q *db.Queries, app db.App) error {
	if err := q.DeleteApp(ctx, app.ID); err != nil {
		return db.Optional(err)
	}
	return r.Audit.Record(ctx, q, audit.AppRemoved, "", app.Name)
}

// change runs an admin's change of an app that exists.
func (r *Registry) change(ctx context.Context, by admins.Actor, app db.App, fn func(q *db.Queries) error) error {
	return r.Authority.Tx(ctx, by, func(q *db.Queries) error {
		if err := checkUndeclared(ctx, q, by, app.ID); err != nil {
			return err
		}
		return fn(q)
	})
}
