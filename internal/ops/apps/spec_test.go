package apps_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
	"latchkey/views/locale"
)

type spoiler func(*apps.Spec)

func each(set func(*apps.Spec, string), values ...string) (all []spoiler) {
	for _, value := range values {
		all = append(all, func(s *apps.Spec) { set(s, value) })
	}
	return all
}

func badApps(userID string) map[string][]spoiler {
	var (
		url      = func(s *apps.Spec, v string) { s.URL = v }
		path     = func(s *apps.Spec, v string) { s.URL, s.Path = "https://wiki.example.com", v }
		redirect = func(s *apps.Spec, v string) { s.RedirectURIs = []string{"com.example.app:/cb", v} }
		claim    = func(s *apps.Spec, v string) { s.Device, s.Claims = true, []string{v} }
		id       = func(s *apps.Spec, v string) { s.ClientID = v }
	)
	return map[string][]spoiler{
		"Give the app a name":  {func(s *apps.Spec) { s.Name = " " }},
		"exists already":       {func(s *apps.Spec) { s.Name = "wiki" }},
		"already has the host": append(each(url, "https://wiki.example.com/other", "http://WIKI.example.com:80", "https://*.lab.example.com"), each(path, "/admin/")...),
		"could not tell":       each(path, "/Admin", "/ADMIN/x"),
		"Give the app a URL":   each(url, ""),
		"the portal's own":     each(url, "http://localhost"),
		"is no app URL": each(url, "https://a.*.example.com", "https://*a.example.com", "https://*", "https://*.*.example.com", "https://a.example.com/*",
			"https://a.example.com:99999", "https://a.example.com:", "https://a.example.com?q", "a.example.com", "https://a b.example.com"),
		"not yours":             each(url, "https://*.com", "https://*.co.uk", "https://*.github.io", "http://*.0.0.1", "https://*.example..com"),
		"is no path for an app": each(path, "admin", "/a/../b", "/a//b", "/a*", "/a%20b", "/a b", "/a.", "/a;b", "/.latchkey", "/ä", "/a{b}"),
		"is no redirect URI": each(redirect, "javascript:alert(1)", "JavaScript://a.b/%0aalert(1)", "data:text/html,a", "vbscript://a", "file:///etc/passwd",
			"blob://a", "localhost:3000/cb", "https://*.example.com/cb", "https://a.example.com/#b", "/cb", "http:/a", "htps://a.example.com/cb"),
		"is no back-channel":    {func(s *apps.Spec) { s.Device, s.LogoutURI = true, "app://out" }},
		"is no public path":     {func(s *apps.Spec) { s.PublicPaths = []string{"/"} }},
		"is not below":          each(func(s *apps.Spec, v string) { s.Path, s.PublicPaths = "/a", []string{v} }, "/health", "/a", "/ab"),
		"is no claim":           each(claim, "roles", "roles=a", "roles:staff=", "a b:staff=c", "roles:staff=a\nb"),
		"fixed meaning":         each(claim, "sub:staff=a", "Email:staff=a", "groups:staff=a", "acr:staff=a", "aud:staff=a"),
		"A client id has":       each(id, "a b", "a+b", strings.Repeat("a", 256)),
		"is an account's id":    each(id, userID),
		"has that client id":    each(id, "taken"),
		"are for forward auth":  {func(s *apps.Spec) { s.URL, s.Device, s.Tokens = "", true, true }},
		"are for OpenID":        {func(s *apps.Spec) { s.Offline = true }},
		"can keep no secret":    {func(s *apps.Spec) { s.Public, s.ClientCredentials = true, true }},
		"There is no preset":    {func(s *apps.Spec) { s.Preset = "nothing" }},
		"where people open":     {func(s *apps.Spec) { s.Preset, s.URL = "grafana", "" }},
		"Say who may enter":     {func(s *apps.Spec) { s.Allow = nil }},
		"cannot name a group":   append(each(claim, "roles:a b=c"), func(s *apps.Spec) { s.Allow = []string{"a b"} }),
		"is for forward auth. ": {func(s *apps.Spec) { s.URL, s.NoForwardAuth, s.Device = "https://*.a.example.com", true, true }},
	}
}

func TestABadAppIsRefusedWithTheReasonAndNothingChanges(t *testing.T) {
	t.Parallel()
	p, ctx, operator, staff := portaltest.Start(t), t.Context(), admins.Operator(), []string{"staff"}
	p.AddApp(apps.Spec{Name: "Wiki", URL: "https://Wiki.example.com:443/", Allow: staff, ClientID: "taken"})
	p.AddApp(apps.Spec{Name: "Admin", URL: "https://wiki.example.com", Path: "/admin", Allow: staff})
	p.AddApp(apps.Spec{Name: "Lab", URL: "https://*.lab.example.com", Allow: staff})
	p.AddApp(apps.Spec{Name: "Home", URL: "http://*.home.arpa", Allow: staff})
	edited, _ := p.AddApp(apps.Spec{Name: "Edited", URL: "https://edited.example.com", Allow: staff})
	before, err := p.Apps.All(ctx, operator)
	portaltest.Must(t, err)
	for words, spoilers := range badApps(p.AddUser("ana@example.com").ID) {
		for _, spoil := range spoilers {
			spec := apps.Spec{Name: "Notes", URL: "https://notes.example.com", Allow: []string{"everyone"}}
			spoil(&spec)
			_, _, addErr := p.Apps.Add(ctx, operator, spec)
			_, _, editErr := p.Apps.Update(ctx, operator, edited.ID, apps.Change{Apply: func(s *apps.Spec) error { spoil(s); return nil }})
			for _, err := range []error{addErr, editErr} {
				if fault.All(err) == nil || !strings.Contains(locale.English().Error(err), words) {
					t.Fatalf("%+v gives %v, want %q", spec, err, words)
				}
			}
		}
	}
	if after, _ := p.Apps.All(ctx, operator); !reflect.DeepEqual(after, before) {
		t.Errorf("the apps are now %+v", after)
	}
}

func TestOfAppsThatRaceForOneSiteOrClientIDOneIsAdded(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	for round, spec := range []func(i int) apps.Spec{
		func(int) apps.Spec { return apps.Spec{URL: "https://a.example.com", Path: "/wiki"} },
		func(i int) apps.Spec {
			return apps.Spec{URL: "https://b.example.com", Path: []string{"/wiki", "/Wiki"}[i%2]}
		},
		func(int) apps.Spec { return apps.Spec{Device: true, ClientID: "one"} },
	} {
		added := portaltest.Race(8, func(i int) bool {
			s := spec(i)
			s.Name, s.Allow = fmt.Sprint("App ", round, i), []string{"everyone"}
			_, _, err := p.Apps.Add(t.Context(), admins.Operator(), s)
			if fault.Internal(err) != nil {
				t.Error(err)
			}
			return err == nil
		})
		if added != 1 {
			t.Errorf("round %d added %d", round, added)
		}
	}
}
