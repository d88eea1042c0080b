package admin_test

import (
	"testing"

	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

func TestASaveThatChangesNothingIsNotAudited(t *testing.T) {
	p, admin := start(t)
	id := p.AddUser(ana, "staff").ID
	app, _ := p.AddApp(apps.Spec{
		Name: "Wiki", URL: "https://wiki.test", Allow: []string{"staff", "ops"}, RedirectURIs: []string{"https://wiki.test/cb"}, Claims: []string{"roles:staff=a"},
	})
	const events = `SELECT COUNT(*) FROM audit_events`
	userPage, appPage := "/admin/users/"+id, "/admin/apps/"+app.ID
	for name, save := range map[string]func(){
		"app":         func() { admin.Get(appPage).Submit(appPage).At(appPage) },
		"profile":     func() { admin.Get(userPage).Submit(userPage).At(userPage) },
		"group":       func() { admin.Post("/admin/groups", "group", "staff").At("/admin/groups") },
		"enforcement": func() { admin.Post("/admin/groups/staff", "level", "off").At("/admin/groups/staff") },
		"member":      func() { portaltest.Must(t, p.Directory.JoinGroup(t.Context(), admins.Operator(), id, "staff")) },
	} {
		before := p.Column(events)
		if save(); p.Column(events) != before {
			t.Errorf("saving the %s as it was is audited", name)
		}
	}
}
