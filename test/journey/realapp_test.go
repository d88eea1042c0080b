package journey_test

import (
	"bufio"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/net/websocket"

	"latchkey/test/binarytest"
	"latchkey/test/chromiumtest"
)

// ordinaryApp does what apps do beside serving pages.
func ordinaryApp() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("Content-Type", "text/html")
		fmt.Fprintf(w, "<p>Hello %s at %s.", r.Header.Get("Remote-User"), r.Host)
	})
	mux.Handle("/socket", websocket.Handler(func(c *websocket.Conn) { _, _ = io.Copy(c, c) }))
	mux.HandleFunc("/stream", func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintln(w, "first")
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	})
	mux.HandleFunc("/upload", func(w http.ResponseWriter, r *http.Request) {
		size, _ := io.Copy(io.Discard, r.Body)
		fmt.Fprint(w, size)
	})
	mux.HandleFunc("/headers", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Access-Control-Allow-Origin", "*")
		w.Header().Set("Access-Control-Allow-Headers", "Latchkey-Token")
		_ = json.NewEncoder(w).Encode(r.Header)
	})
	// It answers every page itself, as an installed web app's does, but for the manual's exception.
	mux.HandleFunc("/worker.js", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/javascript")
		fmt.Fprint(w, `addEventListener("fetch", (event) => {
			if (event.request.mode !== "navigate" || new URL(event.request.url).pathname.includes("/.latchkey/")) return;
			event.respondWith(new Response("<p>Installed", {headers: {"Content-Type": "text/html"}}));
		})`)
	})
	return mux
}

// site is a real proxy with the portal behind it, as the manual sets that up.
type site struct {
	*binarytest.Server
	t           *testing.T
	proxy, port string
	config      string
}

// onEachProxy runs a test with a portal that has one member of staff.
func onEachProxy(t *testing.T, test func(*testing.T, *site)) {
	t.Parallel()
	for proxy := range proxies {
		t.Run(proxy, func(t *testing.T) {
			t.Parallel()
			port := binarytest.FreePort(t)
			s := &site{Server: latchkey.Start(t, "LATCHKEY_BASE_URL=http://login.test:"+port, "LATCHKEY_SMS=log"), t: t, proxy: proxy, port: port}
			s.config = s.unchecked("login.test", s.Addr)
			s.Run(password, "user", "add", email, "--password-stdin", "--group", "staff")
			test(t, s)
		})
	}
}

// unchecked is the configuration of a host that has no forward auth.
func (s *site) unchecked(host, backend string) string {
	return fmt.Sprintf(map[string]string{
		"caddy": "http://%s:%s {\nhandle {\nreverse_proxy %s\n}\n}\n",
		"nginx": "server {\n    listen %[2]s;\nserver_name %[1]s;\nclient_max_body_size 1g;\n" +
			"location / {\nproxy_pass http://%[3]s;\nproxy_set_header X-Forwarded-For $remote_addr;\n}\n}\n",
		"traefik": "http:\n  routers: {%[1]s: {rule: 'Host(`%[1]s`)', service: %[1]s}}\n" +
			"  services: {%[1]s: {loadBalancer: {servers: [{url: 'http://%[3]s'}]}}}\n",
	}[s.proxy], host, s.port, backend)
}

// add registers an app on a host, and returns its origin and the configuration that was printed.
func (s *site) add(name, host string, flags ...string) (origin, printed string) {
	origin = "http://" + host + ":" + s.port
	s.Run("", append([]string{"app", "add", name, "--url", origin, "--allow", "staff"}, flags...)...)
	return origin, s.Run("", "app", "show", name, "--proxy", s.proxy)
}

// serve starts the proxy, with the app's address put into what was printed.
func (s *site) serve(app string, printed ...string) {
	if app == "" {
		server := httptest.NewServer(ordinaryApp())
		s.t.Cleanup(server.Close)
		app = server.Listener.Addr().String()
	}
	proxies[s.proxy](s.t, s.config+strings.ReplaceAll(strings.Join(printed, ""), "127.0.0.1:3000", app))
}

// protect adds the app Wiki, and serves it.
func (s *site) protect(flags ...string) string {
	origin, printed := s.add("Wiki", "wiki.test", flags...)
	s.serve("", printed)
	return origin
}

func (s *site) token() string {
	return find(s.t, `(lk_pat_\S+)`, s.Run("", "token", "add", email, "--app", "Wiki"))
}

// request is a script's, to Wiki.
func (s *site) request(method, path string, header http.Header, body io.Reader) *http.Response {
	req, err := http.NewRequestWithContext(s.t.Context(), method, "http://127.0.0.1:"+s.port+path, body)
	must(s.t, err)
	req.Host, req.Header = "wiki.test:"+s.port, header
	resp, err := new(http.Transport).RoundTrip(req)
	must(s.t, err)
	s.t.Cleanup(func() { _ = resp.Body.Close() })
	return resp
}

func (s *site) toldHeaders(header http.Header) (told http.Header) {
	resp := s.request(http.MethodGet, "/headers", header, nil)
	if err := json.NewDecoder(resp.Body).Decode(&told); err != nil {
		s.t.Fatalf("got %d: %v", resp.StatusCode, err)
	}
	return told
}

func TestAnOrdinaryAppWorksBehindThePrintedConfiguration(t *testing.T) {
	onEachProxy(t, func(t *testing.T, s *site) {
		b, wiki := chromium.Start(t, chromiumtest.Options{}), s.protect("--tokens")
		b.Open(wiki)
		signIn(b)
		if echo := chromiumtest.Eval[string](b, `new Promise((done) => {
			const socket = new WebSocket("/socket");
			socket.onopen = () => socket.send("ping");
			socket.onmessage = (message) => done(message.data);
			socket.onerror = () => done("failed");
		})`); echo != "ping" {
			t.Errorf("the WebSocket gives %q", echo)
		}
		const upload = `fetch("/upload", {method: "POST", body: new Uint8Array(5 << 20)}).then((answer) => answer.text())`
		if size := chromiumtest.Eval[string](b, upload); size != fmt.Sprint(5<<20) {
			t.Errorf("the upload gives %.200q", size)
		}
		bearer := "Bearer " + s.token()
		if line, err := bufio.NewReader(s.request(http.MethodGet, "/stream", http.Header{"Authorization": {bearer}}, nil).Body).ReadString('\n'); line != "first\n" {
			t.Errorf("the stream gives %q, %v", line, err)
		}
		told := s.toldHeaders(http.Header{
			"Authorization": {bearer}, "X-Forwarded-For": {"forged"}, "X-Forwarded-Proto": {"forged"}, "X-Forwarded-Host": {"forged"},
			"X-Real-Ip": {"forged"}, "Forwarded": {"for=forged"},
		})
		if told.Get("X-Forwarded-For") != "127.0.0.1" || told.Get("X-Forwarded-Proto") != "http" || strings.Contains(fmt.Sprint(told), "forged") {
			t.Errorf("the app was told %v", told)
		}
		if told := s.toldHeaders(http.Header{"Latchkey-Token": {s.token()}}); strings.Contains(fmt.Sprint(told), "lk_pat_") {
			t.Errorf("the app was given the token: %v", told)
		}
		tunnel := s.toldHeaders(http.Header{"Authorization": {bearer}, "Connection": {"Upgrade, HTTP2-Settings"}, "Upgrade": {"h2c"}, "Http2-Settings": {"AAMAAABkAAQCAAAAAAIAAAAA"}})
		if tunnel.Get("Upgrade") != "" && tunnel.Get("Http2-Settings") != "" {
			t.Errorf("the app could switch to a protocol that is not checked: %v", tunnel)
		}
	})
}

func TestAPersonInSixHundredGroupsGetsIn(t *testing.T) {
	onEachProxy(t, func(t *testing.T, s *site) {
		add := []string{"user", "add", email, "--password-stdin", "--group", "staff"}
		for i := range 600 {
			add = append(add, "--group", fmt.Sprintf("g%063d", i))
		}
		s.Run("", "user", "delete", email)
		s.Run(password, add...)
		s.protect("--tokens")
		if told := s.toldHeaders(http.Header{"Latchkey-Token": {s.token()}}).Get("Remote-Groups"); strings.Count(told, ",") != 600 {
			t.Errorf("the app was told %.200q", told)
		}
	})
}

func TestALongLinkKeepsItsFragmentThroughASecondFactor(t *testing.T) {
	onEachProxy(t, func(t *testing.T, s *site) {
		wiki, b := s.protect("--mfa"), chromium.Start(t, chromiumtest.Options{})
		wantAt := func(b *chromiumtest.Browser, target string) {
			t.Helper()
			if b.See("Hello " + email); b.URL() != target {
				t.Errorf("landed on %.40s…%s", b.URL(), b.URL()[len(b.URL())-20:])
			}
		}
		target := wiki + "/?" + strings.Repeat("a=b&", 170) + "#/section?x=1"
		b.Open(target)
		b.Click("Create an account")
		b.Click("Sign in")
		signIn(b)
		b.Click("Set up authenticator app")
		key := scan(t, b)
		b.Fill("6-digit code", appCode(t, key, 0))
		b.Click("Verify and turn on")
		b.Click("Continue")
		wantAt(b, target)

		b, target = chromium.Start(t, chromiumtest.Options{NoScript: true}), wiki+"/?"+strings.Repeat("a=b&", 730)+"#section"
		b.Open(target)
		signIn(b)
		b.Fill("6-digit code", "12345")
		b.Click("Verify")
		b.Fill("6-digit code", appCode(t, key, 1))
		b.Click("Verify")
		wantAt(b, target)
	})
}

func TestAScriptOnAnotherOriginGetsThroughWithAPreflightAndAToken(t *testing.T) {
	onEachProxy(t, func(t *testing.T, s *site) {
		wiki, printed := s.add("Wiki", "wiki.test", "--tokens")
		other, printedToo := s.add("Other", "other.test", "--public-path", "/page")
		s.serve("", printed, printedToo)
		b := chromium.Start(t, chromiumtest.Options{})
		b.Open(other + "/page")
		preflight := http.Header{"Origin": {other}, "Access-Control-Request-Method": {"GET"}}
		if refused := s.request(http.MethodOptions, "/headers", preflight, nil); refused.StatusCode != http.StatusUnauthorized || !strings.HasPrefix(refused.Header.Get("WWW-Authenticate"), "Basic") {
			t.Errorf("before it is allowed, a preflight gets %d %v", refused.StatusCode, refused.Header)
		}
		s.Stop()
		s.Run("", "app", "edit", "Wiki", "--allow-preflight")
		s.Restart()
		fetch := fmt.Sprintf(`fetch(%q, {headers: {"Latchkey-Token": %q}}).then((answer) => answer.text())`, wiki+"/headers", s.token())
		if told := chromiumtest.Eval[string](b, fetch); !strings.Contains(told, email) {
			t.Errorf("the app was told %s", told)
		}
	})
}

func TestAnInstalledWebAppLearnsThatItIsSignedOutAndSignsInAgain(t *testing.T) {
	onEachProxy(t, func(t *testing.T, s *site) {
		// Service workers need a secure context, which this name is.
		notes, printed := s.add("Notes", "notes.localhost")
		s.serve("", printed)
		b := chromium.Start(t, chromiumtest.Options{})
		b.Open(notes)
		signIn(b)
		chromiumtest.Eval[bool](b, `navigator.serviceWorker.register("/worker.js").then(() => navigator.serviceWorker.ready).then(() => true)`)
		b.Open(s.URL)
		b.Click("Sign out")

		const save = `fetch("/upload", {method: "POST", headers: {Accept: "text/html"}}).then((answer) => answer.status + " " + answer.headers.get("Location"))`
		b.Open(notes + "/inbox#7")
		if got := chromiumtest.Eval[string](b, save); !strings.HasPrefix(got, "401 "+s.URL+"/auth/login?rd=") || !strings.Contains(got, "inbox") {
			t.Errorf("signed out, the script gets %q", got)
		}
		b.Open(chromiumtest.Eval[string](b, `origin + "/.latchkey/sign-in?rd=" + encodeURIComponent(location.href)`))
		signIn(b)
		if got := chromiumtest.Eval[string](b, save); got != "200 null" || b.URL() != notes+"/inbox#7" {
			t.Errorf("signed in, the script gets %q at %s", got, b.URL())
		}
	})
}

// merge puts a path app's configuration into the block of its host, as its comment says.
func merge(proxy, host, path string) string {
	if proxy == "traefik" {
		return host + path
	}
	opening := map[string]string{"caddy": " {\n", "nginx": "1g;\n"}[proxy]
	_, contents, _ := strings.Cut(path[:strings.LastIndex(path, "}")], opening)
	return strings.Replace(host, opening, opening+contents, 1)
}

func TestAppsByPathWildcardAndInternationalNameOpenInABrowser(t *testing.T) {
	onEachProxy(t, func(t *testing.T, s *site) {
		wiki, host := s.add("Wiki", "wiki.test", "--tokens")
		_, admin := s.add("Admin", "wiki.test", "--path", "/admin", "--mfa")
		tools, alone := s.add("Tools", "tools.test", "--path", "/v1.0/tools")
		lab, wildcard := s.add("Lab", "*.lab.test")
		books, international := s.add("Books", "bücher.test")
		s.serve("", merge(s.proxy, host, admin), alone, wildcard, international)
		b := chromium.Start(t, chromiumtest.Options{})
		b.Open(tools + "/v1.0/tools?a")
		signIn(b)
		if b.See("Hello " + email); b.URL() != tools+"/v1.0/tools?a" {
			t.Errorf("landed on %s", b.URL())
		}
		for target, want := range map[string]string{
			wiki + "/administer": "at wiki.test", books: "at xn--bcher-kva.test", wiki + "/admin/x": "Admin needs a second step",
			strings.Replace(lab, "*", "one", 1): "at one.lab.test", strings.Replace(lab, "*", "two", 1): "at two.lab.test",
		} {
			b.Open(target)
			b.See(want)
		}
		forWiki := http.Header{"Latchkey-Token": {s.token()}}
		ambiguous := http.StatusForbidden
		if s.proxy == "traefik" {
			// It rewrites these to /admin before it asks.
			ambiguous = http.StatusUnauthorized
		}
		for path, want := range map[string]int{
			"/administer": http.StatusOK, "/ADMIN/x": http.StatusForbidden, "/x/../admin": ambiguous, "/%61dmin": ambiguous, "//admin": ambiguous,
		} {
			if status := s.request(http.MethodGet, path, forWiki, nil).StatusCode; status != want {
				t.Errorf("with Wiki's token, %s gives %d", path, status)
			}
		}
	})
}

func TestAPathIsCheckedOnAHostThatIsOtherwiseOpen(t *testing.T) {
	onEachProxy(t, func(t *testing.T, s *site) {
		_, admin := s.add("Admin", "wiki.test", "--path", "/admin")
		s.serve("", merge(s.proxy, s.unchecked("wiki.test", "127.0.0.1:3000"), admin))
		for _, path := range []string{"/", "/administer", "/admin", "/admin/x", "/ADMIN", "/admin;a/x", "/%61dmin", "//admin", "/x/../admin"} {
			status := s.request(http.MethodGet, path, http.Header{}, nil).StatusCode
			if open := path == "/" || path == "/administer"; open != (status == http.StatusOK) || status/100 == 3 {
				t.Errorf("%s gives %d", path, status)
			}
		}
	})
}

func TestAWildcardsPeopleDoNotReachAnAppThatWasRemoved(t *testing.T) {
	onEachProxy(t, func(t *testing.T, s *site) {
		_, wildcard := s.add("Lab", "*.lab.test")
		own, exact := s.add("Own", "own.lab.test", "--mfa")
		s.Stop()
		s.Run("", "app", "remove", "Own")
		s.Restart()
		s.serve("", wildcard, exact)
		request := "GET / HTTP/1.1\nHost: " + strings.TrimPrefix(own, "http://") + "\n\n"
		if status, body := sendRaw(t, "127.0.0.1:"+s.port, request); status != http.StatusForbidden {
			t.Errorf("got %d: %s", status, body)
		}
	})
}

func TestThePrintedConfigurationReachesAPortalThatServesHTTPS(t *testing.T) {
	t.Parallel()
	// Only for its certificate, which is for example.com and 127.0.0.1.
	donor := httptest.NewTLSServer(nil)
	donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	must(t, err)
	certFile, keyFile := filepath.Join(t.TempDir(), "a cert.pem"), filepath.Join(t.TempDir(), "key.pem")
	must(t, os.WriteFile(certFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}), 0o600))
	must(t, os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600))
	for proxy := range proxies {
		environ := []string{"LATCHKEY_TLS_CERT_FILE=" + certFile, "LATCHKEY_TLS_KEY_FILE=" + keyFile}
		if proxy == "traefik" {
			// Traefik connects to the name that it expects on the certificate.
			environ = append(environ, "LATCHKEY_BASE_URL=https://127.0.0.1")
		}
		s := &site{Server: latchkey.Start(t, environ...), t: t, proxy: proxy, port: binarytest.FreePort(t)}
		s.Run(password, "user", "add", email, "--password-stdin", "--group", "staff")
		_, printed := s.add("Wiki", "wiki.test", "--tokens")
		s.serve("", printed)
		header := http.Header{"Latchkey-Token": {s.token()}}
		if user := s.toldHeaders(header).Get("Remote-User"); user != email || !strings.Contains(printed, certFile) {
			t.Errorf("%s tells the app %q, with:\n%s", proxy, user, printed)
		}
		header["Connection"], header["Upgrade"], header["Origin"] = []string{"Upgrade"}, []string{"websocket"}, []string{"http://wiki.test"}
		header["Sec-Websocket-Key"], header["Sec-Websocket-Version"] = []string{"dGhlIHNhbXBsZSBub25jZQ=="}, []string{"13"}
		if status := s.request(http.MethodGet, "/socket", header, nil).StatusCode; status != http.StatusSwitchingProtocols {
			t.Errorf("%s answers a WebSocket with %d", proxy, status)
		}
	}
}
