package handlers

import (
	"latchkey/handlers/web"
	"latchkey/views"
)

func connectionsPage(r *web.Request) error {
	connections, err := r.Portal.Grants.Connections(r.Ctx, r.Principal)
	if err != nil {
		return err
	}
	list := make([]views.Connection, len(connections))
	for i, c := range connections {
		list[i] = views.Connection{AppID: c.App.ID, App: c.App.Name, SignIns: c.SignIns, Since: c.Since, UsedAt: c.UsedAt}
	}
	return r.Show(web.With(views.Connections, list), nil)
}

func disconnect(r *web.Request) error {
	if err := r.Portal.Grants.Disconnect(r.Ctx, r.Principal, r.Param("id")); err != nil {
		return err
	}
	return r.RedirectWithNotice(views.NoticeDisconnected, "/account/apps")
}
