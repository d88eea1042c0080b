package views_test

import (
	"net/url"

	"github.com/a-h/templ"

	"latchkey/views"
	"latchkey/views/admin"
)

var tokens = []views.Token{{ID: "1", Name: name, App: name, UsedAt: now, ExpiresAt: now}, {ID: "2"}, {ID: "3", Stopped: true}}

func appPages(p views.Page) map[string]templ.Component {
	withApps := p
	withApps.Viewer = &views.Viewer{HasApps: true}
	apps := []views.Option{{Value: "1", Label: name}}
	return map[string]templ.Component{
		"launcher":       views.Launcher(withApps, []views.App{{Name: name, URL: p.Href("/1"), Description: name}, {ID: "2", Name: name, URL: p.Href("/2"), IconHash: "3"}}),
		"empty launcher": views.Launcher(p, nil),
		"tokens":         views.Tokens(p, views.TokensData{Tokens: tokens, Apps: apps, Secret: "1"}),
		"no tokens":      views.Tokens(p, views.TokensData{Apps: apps}),
		"no token apps":  views.Tokens(p, views.TokensData{}),
		"connections":    views.Connections(p, []views.Connection{{AppID: "1", App: name, SignIns: 2, Since: now, UsedAt: now}}),
		"no connections": views.Connections(p, nil),
		"device":         views.Device(p, "1"),
		"confirm device": views.ConfirmDevice(p, views.DeviceData{App: name, UserCode: "1", Address: address, Offline: true}),
		"onward":         views.Onward(p, p.Href("/1")),
		"post to an app": views.PostToApp(p, views.PostToAppData{App: name, Action: p.Href("/1"), Fields: url.Values{"a": {"b"}}}),
	}
}

func adminAppPages(p views.Page) map[string]templ.Component {
	var (
		app      = views.App{ID: "1", Name: name, IconHash: "2"}
		groups   = []string{"α", "β"}
		refusals = []admin.Refusal{{Cause: name, Detail: address, Total: 2, At: now}}
		proxied  = admin.Connection{App: app, Snippets: []admin.Snippet{{Proxy: "Caddy"}}, Preset: &admin.Preset{Text: name, Run: "1"}}
		client   = admin.Connection{App: app, Client: &admin.Client{SecretMark: "2"}, Preset: &admin.Preset{Fields: []views.Option{{Label: name}}, Notes: groups}}
		lines    = []admin.AppLine{{ID: "1", Name: name, Groups: groups, NeedMFA: true}, {ID: "2", Everyone: true}, {ID: "3"}}
	)
	detail := func(c admin.Connection, v admin.Verdict) templ.Component {
		return admin.AppDetail(p, admin.AppData{Connection: c, Groups: groups, HasUsers: true, Verdict: &v, Refusals: refusals, Tokens: tokens})
	}
	return map[string]templ.Component{
		"apps":           admin.Apps(p, admin.AppsData{Apps: lines, Refusals: refusals}),
		"no apps":        admin.Apps(p, admin.AppsData{}),
		"choose an app":  admin.ChooseApp(p, []views.Option{{Value: "1", Label: name}}),
		"new proxy app":  admin.NewApp(p, admin.NewAppData{Kind: admin.KindProxy, Groups: groups}),
		"new client":     admin.NewApp(p, admin.NewAppData{Kind: admin.KindOIDC, OIDC: true}),
		"new known app":  admin.NewApp(p, admin.NewAppData{Kind: "1", Preset: name, OIDC: true}),
		"connect":        admin.Connect(p, admin.Connection{App: app, Client: &admin.Client{Secret: "1", SecretMark: "2"}}),
		"proxied app":    detail(proxied, admin.Verdict{Allowed: true, Reasons: groups}),
		"client":         detail(client, admin.Verdict{AfterEnrolment: true}),
		"person refused": detail(client, admin.Verdict{}),
		"public client":  admin.AppDetail(p, admin.AppData{Connection: admin.Connection{App: app, Client: &admin.Client{}}}),
		"icon":           admin.Icon(p, admin.IconData{App: app, MaxMiB: 1}),
	}
}
