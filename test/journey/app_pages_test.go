package journey_test

import (
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	"latchkey/test/chromiumtest"
	"latchkey/test/portaltest"
)

const icon = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 10"><circle cx="5" cy="5" r="4.5" fill="#e8590c"/></svg>`

func TestThePagesThatAddAnAppFitAndAreAccessible(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t, "LATCHKEY_REGISTRATION=invite")
	look := b.Inspect
	becomeAdmin(t, b, s)
	add := func(kind, address string) {
		b.Open(s.URL + "/admin/apps/new")
		b.Click(kind)
		b.Fill("URL", address)
		b.Press("Everyone who can sign in")
	}
	add("Grafana", "https://charts.example.com")
	look("app-new-preset")
	b.Click("Add app")
	look("app-connect-text")
	add("Immich", "https://photos.example.com")
	b.Click("Add app")
	look("app-connect-fields")
	b.Click("Go to the app's page")

	portaltest.Remote(t, s.URL, s.Addr).Browser().Get("/oidc/authorize?redirect_uri=http://photos.example.com/auth/login&client_id=" + find(t, `apps/(\w+)`, b.URL()))
	b.Fill("Email, phone or username", "root@example.com")
	b.Click("Check this person")
	b.See("http://photos.example.com/auth/login")
	look("app-diagnosis")

	b.Open(s.URL + "/admin/apps/new")
	b.Click("OpenID Connect")
	b.Click("Add app")
	look("app-new-refused")
}

func TestTheLauncherTokenAndDevicePagesFitAndAreAccessible(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t, "LATCHKEY_REGISTRATION=invite")
	look := b.Inspect
	becomeAdmin(t, b, s)
	s.Run("", "app", "add", "Audiobooks and podcasts", "--url", "https://audio.example.com", "--allow", "everyone", "--tokens", "--description", "Everything that we listen to")
	s.Run("", "app", "add", "Wiki", "--url", "https://a-rather-long-name.accounting.example.com", "--allow", "everyone")
	s.Run("", "app", "add", "Television", "--url", "https://tv.example.com", "--device", "--public", "--offline", "--client-id", "tv", "--allow", "everyone")
	file := filepath.Join(t.TempDir(), "icon.svg")
	must(t, os.WriteFile(file, []byte(icon), 0o600))
	b.Open(s.URL + "/admin/apps")
	b.Click("Manage")
	b.Click("Change icon")
	look("app-icon")
	b.Choose("Picture", file)
	b.Click("Upload icon")

	b.Open(s.URL)
	if !chromiumtest.Eval[bool](b, `document.querySelector("main img").naturalWidth > 0`) {
		t.Error("the icon is not drawn")
	}
	look("launcher")
	b.Click("Overview")
	b.Click("Manage tokens")
	b.Fill("Name (optional)", "Phone")
	b.Click("Make token")
	look("tokens")

	resp, err := http.PostForm("http://"+s.Addr+"/oidc/device", url.Values{"client_id": {"tv"}, "scope": {"openid offline_access"}})
	must(t, err)
	defer resp.Body.Close()
	answer, err := io.ReadAll(resp.Body)
	must(t, err)
	b.Open(find(t, `"verification_uri_complete":"([^"]+)"`, string(answer)))
	look("device")
	b.Click("Continue")
	look("device-confirm")
	b.Click("Approve")
	look("connections")
}
