package admin

import (
	"strings"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/kit/fault"
	"latchkey/views"
	adminviews "latchkey/views/admin"
)

// Groups lists the groups with their second-factor policy.
func Groups(r *web.Request) error { return showGroups(r, nil) }

func showGroups(r *web.Request, refusal error) error {
	groups, err := r.Portal.Directory.Groups(r.Ctx, r.Actor())
	if err != nil {
		return err
	}
	list := make([]adminviews.Group, len(groups))
	for i, g := range groups {
		list[i] = adminviews.Group{Name: g.Name, Members: g.Members, Enforcement: g.Enforcement.String(), Declared: g.Declared}
	}
	return r.Show(web.With(adminviews.Groups, list), refusal)
}

func groupsChanged(r *web.Request, err error) error {
	if err != nil {
		return showGroups(r, err)
	}
	return r.RedirectWithNotice(views.NoticeDone, "/admin/groups")
}

// AddGroup makes an empty group. One that exists is left as it is.
func AddGroup(r *web.Request) error {
	err := r.Portal.Directory.CreateGroup(r.Ctx, r.Actor(), strings.TrimSpace(r.Field("group")), db.EnforceOff)
	if fault.HasCode(err, "group_name_taken") {
		err = nil
	} else if fault.Is(err, fault.KindInvalid) {
		err = inField("group", err)
	}
	return groupsChanged(r, err)
}

// EnforceForGroup saves a group's second-factor policy.
func EnforceForGroup(r *web.Request) error {
	return groupsChanged(r, r.Portal.Directory.EnforceForGroup(r.Ctx, r.Actor(), r.Param("name"), r.EditedField("level")))
}

// RemoveGroup deletes a group.
func RemoveGroup(r *web.Request) error {
	return groupsChanged(r, r.Portal.Directory.RemoveGroup(r.Ctx, r.Actor(), r.Param("name")))
}
