package apps

import (
	"context"
	"errors"
	"slices"

	"latchkey/db"
	"latchkey/internal/kit/message"
)

// FallbackWarning says which other app covers an app's site once that has left it. A proxy that
// still routes the site may then let that app's people in. It returns at most one message.
func (r *Registry) FallbackWarning(ctx context.Context, app db.App) ([]message.Message, error) {
	list, err := r.List(ctx)
	if err != nil {
		return nil, err
	}
	other := list.Fallback(app)
	if other == nil || other.ID == app.ID {
		return nil, nil
	}
	return []message.Message{message.New("warning.app_fallback",
		message.Text("app", app.Name), message.Text("site", app.Host+app.Path), message.Text("other", other.Name))}, nil
}

// Warnings says what is risky or useless about an app as it is set up.
func (r *Registry) Warnings(ctx context.Context, app db.App) ([]message.Message, error) {
	var warnings []message.Message
	if app.Everyone && r.Config.Registration.Open() {
		warnings = append(warnings, message.New("warning.app_open_to_anyone", message.Text("app", app.Name)))
	}
	used, usedErr := r.Store.AppHasMembers(ctx, app.ID)
	if !app.Everyone && !used && HasUsers(app) {
		warnings = append(warnings, message.New("warning.app_has_no_members", message.Text("app", app.Name)))
	}
	if u, ok := parseWebURL(app.URL); ok && u.Hostname() == r.Config.BaseURL.Hostname() {
		warnings = append(warnings, message.New("warning.app_on_portal_host", message.Text("app", app.Name)))
	}
	list, err := r.List(ctx)
	if err != nil {
		return warnings, errors.Join(usedErr, err)
	}
	if other := list.first(func(a db.App) bool { return a.Host != "" && a.Host == app.Host && a.ID != app.ID }); other != nil {
		warnings = append(warnings, message.New("warning.app_shares_host", message.Text("app", app.Name), message.Text("other", other.Name)))
	}
	unused, claimErr := r.claimsOfNobody(ctx, app)
	return append(warnings, unused...), errors.Join(usedErr, claimErr)
}

// claimsOfNobody catches a mistyped group, which saving the app has created.
func (r *Registry) claimsOfNobody(ctx context.Context, app db.App) (warnings []message.Message, err error) {
	if len(app.Claims) == 0 {
		return nil, nil
	}
	groups, err := r.Store.Groups(ctx)
	for _, c := range app.Claims {
		if slices.ContainsFunc(groups, func(g db.Group) bool { return g.Name == c.Group && g.Members == 0 }) {
			warnings = append(warnings, message.New("warning.app_claim_group_empty", message.Text("claim", c.Name), message.Text("group", c.Group)))
		}
	}
	return warnings, err
}
