package journey_test

import (
	"errors"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/chromiumtest"
)

// proxies start a real proxy on loopback, with the given sites.
var proxies = map[string]func(t *testing.T, sites string){
	"caddy": func(t *testing.T, sites string) {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, "Caddyfile"), []byte("{\nadmin off\ndefault_bind 127.0.0.1\n}\n"+sites), 0o600))
		cmd := exec.Command(binarytest.Need(t, "caddy"), "run")
		cmd.Dir, cmd.Env = dir, []string{"HOME=" + dir}
		binarytest.Daemon(t, cmd, "serving initial configuration")
	},
	"nginx": func(t *testing.T, sites string) {
		dir := t.TempDir()
		// Its workers are another user's if the tests run as root, and must reach the folder of uploads.
		must(t, errors.Join(os.Chmod(dir, 0o755), os.Chmod(filepath.Dir(dir), 0o755)))
		var temp string
		for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
			temp += kind + "_temp_path temp;\n"
		}
		sites = strings.ReplaceAll(sites, "    listen ", "    listen 127.0.0.1:")
		config := "daemon off; pid pid; error_log stderr notice; events {}\nhttp { access_log off;\n" + temp + sites + "}"
		must(t, os.WriteFile(filepath.Join(dir, "nginx.conf"), []byte(config), 0o600))
		binarytest.Daemon(t, exec.Command(binarytest.Need(t, "nginx"), "-e", "stderr", "-p", dir, "-c", "nginx.conf"), "start worker process")
	},
	"traefik": startTraefik,
}

// startTraefik gives each site its own file, and each port an entry point.
func startTraefik(t *testing.T, sites string) {
	dir := t.TempDir()
	for i, site := range strings.Split(sites, "http:\n")[1:] {
		must(t, os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".yml")), []byte("http:\n"+site), 0o600))
	}
	// The version check would call Traefik's own server.
	args := []string{"--providers.file.directory=" + dir, "--global.checknewversion=false", "--log.level=INFO", "--log.nocolor"}
	ports := map[string]bool{}
	for _, match := range regexp.MustCompile("X-Forwarded-Port`, `(\\d+)").FindAllStringSubmatch(sites, -1) {
		ports[match[1]] = true
	}
	for port := range ports {
		args = append(args, fmt.Sprintf("--entrypoints.p%s.address=127.0.0.1:%[1]s", port))
	}
	const ready = "http: {routers: {ready: {rule: 'Host(`127.0.0.1`)', service: noop@internal}}}"
	must(t, os.WriteFile(filepath.Join(dir, "ready.yml"), []byte(ready), 0o600))
	binarytest.Daemon(t, exec.Command(binarytest.Need(t, "traefik"), args...), `file\.Provider`)
	// It prints nothing once the files are in force.
	for port := range ports {
		binarytest.Eventually(t, "Traefik read its files", func() bool {
			resp, err := http.Get("http://127.0.0.1:" + port)
			return err == nil && resp.Body.Close() == nil && resp.StatusCode == http.StatusTeapot
		})
	}
}

// echoApp shows who it was told is there, on a page that fires many requests at once.
func echoApp(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Type", "text/html")
	var told []string
	for name, values := range r.Header {
		if strings.HasPrefix(name, "Remote") && values[0] != "" {
			told = append(told, name+"="+strings.Join(values, ";"))
		}
	}
	fmt.Fprintf(w, "<p>The app: %s.</p>", html.EscapeString(strings.Join(told, " ")))
	for i := range 12 {
		fmt.Fprintf(w, `<img alt="" src="/picture/%d">`, i)
	}
}

// protect registers two apps, and runs a proxy from the configuration that the command prints.
func protect(t *testing.T, s *binarytest.Server, proxy string) (wiki, photos string) {
	port := binarytest.FreePort(t)
	wiki, photos = "http://wiki.test:"+port, "http://photos.elsewhere.test:"+port
	sites := s.Run("", "app", "add", "Wiki", "--url", wiki, "--allow", "staff", "--mfa", "--public-path", "/public", "--proxy", proxy) +
		s.Run("", "app", "add", "Photos", "--url", photos, "--allow", "everyone", "--proxy", proxy)
	serveBehind(t, proxy, strings.NewReplacer("Added Wiki.", "", "Added Photos.", "").Replace(sites))
	return wiki, photos
}

func serveBehind(t *testing.T, proxy, sites string) {
	app := httptest.NewServer(http.HandlerFunc(echoApp))
	t.Cleanup(app.Close)
	proxies[proxy](t, strings.ReplaceAll(sites, "127.0.0.1:3000", app.Listener.Addr().String()))
}

func TestOneSignInOpensTwoAppsBehindARealProxy(t *testing.T) {
	t.Parallel()
	for proxy := range proxies {
		t.Run(proxy, func(t *testing.T) {
			t.Parallel()
			b, s := chromium.Start(t, chromiumtest.Options{}), latchkey.Start(t)
			s.Run(password, "user", "add", email, "--password-stdin", "--group", "staff")
			wiki, photos := protect(t, s, proxy)
			target := wiki + "/search?q=a%26b&x=1+2"

			b.Open(wiki + "/public/burst")
			b.See("The app: .")
			b.Open(target)
			b.See("to continue to Wiki")
			signIn(b)
			b.Click("Set up authenticator app")
			key := scan(t, b)
			b.Fill("6-digit code", appCode(t, key, 0))
			b.Click("Verify and turn on")
			b.Click("Continue")
			b.See("Remote-Groups=staff")

			b.Open(s.URL)
			b.Click("Sign out")
			b.Open(target)
			signIn(b)
			b.Fill("6-digit code", appCode(t, key, 1))
			b.Click("Verify")
			if b.See("Remote-User=" + email); b.URL() != target {
				t.Errorf("landed on %s", b.URL())
			}
			b.Open(photos)
			b.See("Remote-User=" + email)

			b.Open(s.URL)
			b.Click("Sign out")
			for _, app := range []string{wiki, photos} {
				b.Open(app)
				b.See("to continue to")
			}
		})
	}
}

func TestARealProxyPassesOnNothingThatAVisitorClaims(t *testing.T) {
	t.Parallel()
	for proxy := range proxies {
		t.Run(proxy, func(t *testing.T) {
			t.Parallel()
			s := latchkey.Start(t)
			wiki, photos := protect(t, s, proxy)
			_, port, _ := strings.Cut(strings.TrimPrefix(wiki, "http://"), ":")
			fetch := func(app, uri string) (*http.Response, string) {
				req, err := http.NewRequest(http.MethodGet, "http://127.0.0.1:"+port+uri, nil)
				must(t, err)
				req.Host = strings.TrimPrefix(app, "http://")
				req.Header = http.Header{
					"Remote-User": {"root"}, "Remote-Groups": {"staff"}, "Remote_Email": {"root"},
					"X-Forwarded-Host": {strings.TrimPrefix(wiki, "http://")}, "X-Forwarded-Uri": {"/public"}, "X-Original-Url": {wiki + "/public"},
				}
				if proxy == "traefik" {
					// It shows the portal this spelling, which is refused before anything else.
					delete(req.Header, "Remote_Email")
				}
				resp, err := http.DefaultTransport.RoundTrip(req)
				must(t, err)
				defer resp.Body.Close()
				body, err := io.ReadAll(resp.Body)
				must(t, err)
				return resp, string(body)
			}
			if _, body := fetch(wiki, "/public"); !strings.Contains(body, "The app: .") {
				t.Errorf("the app was told: %s", body)
			}
			for _, at := range [][2]string{{wiki, "/admin?/public"}, {wiki, "/public/../admin"}, {wiki, "/public%2f..%2fadmin"}, {photos, "/public"}, {wiki, "/?" + strings.Repeat("a=b&", 1500)}} {
				if resp, body := fetch(at[0], at[1]); resp.StatusCode != http.StatusUnauthorized {
					t.Errorf("%.60s: got %d: %s", at, resp.StatusCode, body)
				}
			}
			resp, _ := fetch(wiki, "/.latchkey/callback?code=x")
			if resp.StatusCode != http.StatusForbidden || !strings.Contains(resp.Header.Get("Refresh"), s.URL+"/auth/app/no-cookies") {
				t.Errorf("with no cookie the callback gave %d %v", resp.StatusCode, resp.Header)
			}
		})
	}
}
