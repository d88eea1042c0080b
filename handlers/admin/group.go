package admin

import (
	"errors"
	"slices"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/views"
	adminviews "latchkey/views/admin"
)

// Group shows one group, with its members and the apps that it opens.
func Group(r *web.Request) error { return showGroup(r, nil) }

func showGroup(r *web.Request, refusal error) error {
	name := r.Param("name")
	level, err := r.Portal.Directory.GroupEnforcement(r.Ctx, r.Actor(), name)
	if err != nil {
		return r.ShowError(err, views.Next{Path: "/admin/groups", Label: "next.groups"})
	}
	members, membersErr := r.Portal.Directory.Users(r.Ctx, r.Actor(), db.UserFilter{Group: name, After: cursor(r), Limit: pageSize + 1})
	apps, appsErr := r.Portal.Apps.All(r.Ctx, r.Actor())
	declared, declaredErr := r.Portal.Directory.IsDeclared(r.Ctx, r.Actor(), name)
	if err := errors.Join(membersErr, appsErr, declaredErr); err != nil {
		return err
	}
	d := adminviews.GroupData{Name: name, Enforcement: level.String(), Declared: declared}
	members, d.Pager = paged(r, adminviews.GroupPath(name), nil, members, db.Account.Cursor)
	for _, a := range members {
		d.Members = append(d.Members, personOf(a))
	}
	for _, app := range apps {
		if slices.Contains(app.Groups, name) {
			d.Apps = append(d.Apps, lineOf(app))
		}
	}
	return r.Show(web.With(adminviews.GroupDetail, d), refusal)
}

// groupChanged leads back to the group after an operation on it.
func groupChanged(r *web.Request, err error) error {
	if err != nil {
		return showGroup(r, err)
	}
	return r.RedirectWithNotice(views.NoticeDone, adminviews.GroupPath(r.Param("name")))
}

// EditGroup is EnforceForGroup from the group's own page.
func EditGroup(r *web.Request) error {
	return groupChanged(r, r.Portal.Directory.EnforceForGroup(r.Ctx, r.Actor(), r.Param("name"), r.EditedField("level")))
}

// AddMember puts the account that has a typed login in the group.
func AddMember(r *web.Request) error {
	user, err := r.Portal.Accounts.Find(r.Ctx, r.Field("user"))
	if err != nil {
		return showGroup(r, inField("user", err))
	}
	return groupChanged(r, r.Portal.Directory.AddMember(r.Ctx, r.Actor(), user.ID, r.Param("name")))
}

// RemoveMember takes an account out of the group.
func RemoveMember(r *web.Request) error {
	return groupChanged(r, r.Portal.Directory.LeaveGroup(r.Ctx, r.Actor(), r.Param("id"), r.Param("name")))
}
