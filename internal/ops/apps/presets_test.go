package apps_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

func TestEveryPresetMakesAnAppAndFillsItsSettings(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	if len(apps.Presets()) < 20 {
		t.Errorf("there are %d presets", len(apps.Presets()))
	}
	for _, preset := range apps.Presets() {
		spec := apps.Spec{Name: preset.Name, URL: "https://" + preset.ID + ".example.com/sub/", Allow: []string{"staff"}}
		preset.Use(&spec)
		app, secret := p.AddApp(spec)
		filled, _ := apps.SettingsFor(app, "https://issuer.example", secret)
		text := fmt.Sprint(filled.Text, filled.Fields, filled.Notes, app.RedirectURIs, app.LogoutURI)
		if left := regexp.MustCompile(`\{(url|issuer|client|random)\w*\}|/sub//`).FindString(text); left != "" || len(preset.Sources) == 0 || preset.PasteInto == "" {
			t.Errorf("%s holds %q, or names no source or place", preset.ID, left)
		}
		complete := strings.Contains(text, "https://issuer.example") && strings.Contains(text, app.ClientID) && strings.Contains(text, secret)
		if preset.UsesOIDC() != complete || preset.UsesOIDC() == (app.Host != "") || preset.Offline != strings.Contains(text, "offline_access") {
			t.Errorf("%s made %+v, with the settings %s", preset.ID, app, text)
		}
	}
}

func TestAPresetsAddressesFollowTheURLAndLeaveTheOperatorsOwn(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	p.AddApp(apps.Spec{Name: "Cloud", Preset: "nextcloud", URL: "https://old.test", RedirectURIs: []string{"own://cb"}, Allow: []string{"staff"}})
	p.EditApp("Cloud", func(s *apps.Spec) { s.RedirectURIs = s.RedirectURIs[:2] })
	app := p.EditApp("Cloud", func(s *apps.Spec) { s.URL = "https://new.test" })
	if !slices.Equal(app.RedirectURIs, []string{"own://cb", "https://new.test/apps/user_oidc/code"}) || !strings.HasPrefix(app.LogoutURI, "https://new.test/") {
		t.Errorf("got %+v", app)
	}
}

func TestAPresetsPublicPathsLieUnderTheAppsPath(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	app, _ := p.AddApp(apps.Spec{Name: "Music", Preset: "navidrome", URL: "https://home.test", Path: "/music", Allow: []string{"staff"}})
	moved := p.EditApp("Music", func(s *apps.Spec) { s.Path = "/songs" })
	if got := slices.Concat(app.PublicPaths, moved.PublicPaths); !slices.Equal(got, []string{"/music/rest", "/music/share", "/songs/rest", "/songs/share"}) {
		t.Errorf("got %v", got)
	}
}
