package apps

import (
	"context"
	"slices"

	"latchkey/db"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/ops/admins"
)

// checkUndeclared leaves an app that a file declares to the operator's commands.
func checkUndeclared(ctx context.Context, q *db.Queries, by admins.Actor, id string) error {
	if by.IsOperator() {
		return nil
	}
	all, err := q.Apps(ctx)
	if i := slices.IndexFunc(all, func(a db.App) bool { return a.ID == id && a.Declared }); i >= 0 {
		return fault.Conflict("", "declared_in_file", message.Text("name", all[i].Name))
	}
	return err
}

// NamesGroup reports whether the app allows a group, or gives its members a claim.
func NamesGroup(app db.App, group string) bool {
	return slices.Contains(app.Groups, group) || slices.ContainsFunc(app.Claims, func(c db.Claim) bool { return c.Group == group })
}
