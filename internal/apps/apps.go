// Package apps holds what the portal protects, and who may enter each.
package apps

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"latchkey/db"
	"latchkey/internal/audit"
	"latchkey/internal/config"
	"latchkey/internal/fault"
	"latchkey/internal/token"
)

// Registry is the operations on apps.
type Registry struct {
	Config config.Config
	Store  *db.Store
	Audit  *audit.Log
	Now    func() time.Time

	cached atomic.Pointer[List]
}

// Find returns the app that an operator names.
func (r *Registry) Find(ctx context.Context, name string) (db.App, error) {
	all, err := r.Store.Apps(ctx)
	if err != nil {
		return db.App{}, err
	}
	i := slices.IndexFunc(all, func(a db.App) bool { return a.ID == name || strings.EqualFold(a.Name, name) })
	if i < 0 {
		return db.App{}, fault.NotFound(fmt.Sprintf("There is no app %q. Check the spelling.", name))
	}
	return all[i], nil
}

// Add registers an app. The client secret, if it gets one, is stored only as a hash.
func (r *Registry) Add(ctx context.Context, spec Spec) (app db.App, secret string, err error) {
	if app, err = spec.check(); err != nil {
		return app, "", err
	}
	app.ID, app.CreatedAt = token.ID(), r.Now()
	if !spec.Public {
		secret = token.Secret()
		app.SecretHash = token.Hash(secret)
	}
	return app, secret, r.save(ctx, app, audit.AppAdded)
}

func (r *Registry) save(ctx context.Context, app db.App, event audit.Event) error {
	if base := r.Config.BaseURL; app.Host == base.Host && base.Path == "" {
		return fault.Invalid("url", "That is the portal's own address. Give the URL of the app that it should protect.")
	}
	return r.Store.Tx(ctx, func(q *db.Queries) error {
		others, err := q.Apps(ctx)
		if err != nil {
			return err
		}
		if err := clash(app, others); err != nil {
			return err
		}
		err = q.SaveApp(ctx, app)
		if errors.Is(err, db.ErrDuplicate) {
			return fault.Conflict("", "Another app has just taken that name or host. Choose another.")
		}
		if err != nil {
			return err
		}
		return r.Audit.Record(ctx, q, event, "", app.Name)
	})
}

func clash(app db.App, others []db.App) error {
	for _, other := range others {
		switch {
		case other.ID == app.ID:
		case strings.EqualFold(other.Name, app.Name):
			return fault.Conflict("name", fmt.Sprintf("An app named %q exists already. Choose another name, or remove that app first.", other.Name))
		case app.Host != "" && other.Host == app.Host:
			return fault.Conflict("url", fmt.Sprintf("The app %q already has the host %s. Give each app a host of its own.", other.Name, app.Host))
		}
	}
	return nil
}

// Remove deletes an app, with every cookie and token of it.
func (r *Registry) Remove(ctx context.Context, app db.App) error {
	return r.Store.Tx(ctx, func(q *db.Queries) error {
		if err := q.DeleteApp(ctx, app.ID); err != nil {
			return db.Optional(err)
		}
		return r.Audit.Record(ctx, q, audit.AppRemoved, "", app.Name)
	})
}

// Warnings says what is risky or useless about an app as it is set up.
func (r *Registry) Warnings(app db.App, groups []db.Group) []string {
	var warnings []string
	if app.Everyone {
		warnings = append(warnings, fmt.Sprintf("%s is open to everyone, and registration is open: anyone who can reach the portal can make an account and enter it. Allow a group instead.", app.Name))
	}
	if !app.Everyone && !slices.ContainsFunc(groups, func(g db.Group) bool { return g.Members > 0 && slices.Contains(app.Groups, g.Name) }) {
		warnings = append(warnings, fmt.Sprintf("Nobody can enter %s yet: none of its groups has a member.", app.Name))
	}
	if u, ok := parseWebURL(app.URL); ok && u.Hostname() == r.Config.BaseURL.Hostname() {
		warnings = append(warnings, fmt.Sprintf("%s has the portal's host name, so browsers send it the portal's cookies, whatever the port. Give it a name of its own unless you are only trying things out.", app.Name))
	}
	return warnings
}
