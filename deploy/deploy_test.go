package deploy_test

import (
	"flag"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"latchkey/db"
	"latchkey/deploy"
	"latchkey/internal/kit/config"
)

func snippet(t *testing.T, proxy, appURL, path string, environ ...string) string {
	t.Helper()
	cfg, err := config.Parse(environ)
	if err != nil {
		t.Fatal(err)
	}
	i := slices.IndexFunc(deploy.Proxies(), func(p deploy.Proxy) bool { return p.ID == proxy })
	text, err := deploy.Proxies()[i].Snippet(db.App{URL: appURL, Path: path}, cfg)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

var update = flag.Bool("update", false, "rewrite the example files")

func TestTheExampleFilesAreWhatIsPrinted(t *testing.T) {
	for proxy, file := range map[string]string{"caddy": "Caddyfile", "nginx": "nginx.conf", "traefik": "traefik.yml"} {
		printed := snippet(t, proxy, "https://app.example.com", "")
		if *update {
			if err := os.WriteFile(file, []byte(printed), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		if example, err := os.ReadFile(file); err != nil || string(example) != printed {
			t.Errorf("%s differs (%v); run `go test ./deploy -update`", file, err)
		}
	}
}

func TestSnippetsNameThePortalAsTheProxyReachesIt(t *testing.T) {
	for _, c := range []struct{ environ, onHost, inContainer string }{
		{"LATCHKEY_LISTEN=:9000", "127.0.0.1:9000", "latchkey:9000"},
		{"LATCHKEY_LISTEN=192.0.2.7:9000", "192.0.2.7:9000", "192.0.2.7:9000"},
		{"LATCHKEY_LISTEN=:9000 LATCHKEY_INTERNAL_HOST=sso", "sso:9000", "sso:9000"},
		{"LATCHKEY_INTERNAL_HOST=[2001:db8::1]:81", "[2001:db8::1]:81", "[2001:db8::1]:81"},
		{"LATCHKEY_LISTEN=:443 LATCHKEY_AUTO_HTTPS=true LATCHKEY_BASE_URL=https://login.example.com", "https://", "https://"},
	} {
		for _, proxy := range deploy.Proxies() {
			text, want := snippet(t, proxy.ID, "http://wiki.test:8000/start", "", strings.Fields(c.environ)...), c.onHost
			if proxy.InContainer {
				want = c.inContainer
			}
			settings := regexp.MustCompile(`(?m)^\s*#.*$`).ReplaceAllString(text, "")
			if !strings.Contains(settings, want) || strings.Contains(text, ":8080") || strings.Contains(text, "Not run") == proxy.Run {
				t.Errorf("%s with %s should name %s, and say whether it was run:\n%s", proxy.ID, c.environ, want, text)
			}
		}
	}
}

func TestLabelsAreYAMLThatComposeLeavesAlone(t *testing.T) {
	for _, proxy := range []string{"caddy-labels", "traefik-labels"} {
		var service struct{ Labels map[string]string }
		text := snippet(t, proxy, "https://*.example.com:8443", "/a_b")
		if err := yaml.Unmarshal([]byte(text), &service); err != nil || len(service.Labels) < 10 {
			t.Fatalf("%v:\n%s", err, text)
		}
		if strings.Contains(strings.ReplaceAll(text, "$$", ""), "$") || !strings.Contains(text, "/api/authz/forward-auth/*.example.com:8443/a_b\n") {
			t.Errorf("%s has a variable, or does not pin its site:\n%s", proxy, text)
		}
	}
}

func TestEachSiteHasItsOwnTraefikRouter(t *testing.T) {
	sites := map[string]string{}
	for _, site := range []string{"wiki.test", "wiki.test:8443", "a-b.test", "a.b.test", "wiki.test/a/b", "wiki.test/a.b", "wiki.test/a_b", "*.wiki.test"} {
		host := strings.Split(site, "/")[0]
		var file struct {
			HTTP struct {
				Routers map[string]struct{ Rule string }
			}
		}
		if err := yaml.Unmarshal([]byte(snippet(t, "traefik", "https://"+host, site[len(host):])), &file); err != nil || len(file.HTTP.Routers) != 1 {
			t.Fatalf("%s: %v, %v", site, file, err)
		}
		for name := range file.HTTP.Routers {
			if other, taken := sites[name]; taken {
				t.Errorf("%s and %s share the router %s", site, other, name)
			}
			sites[name] = site
		}
	}
}
