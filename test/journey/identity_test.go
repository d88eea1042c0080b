package journey_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/portaltest"
)

// punctuation is every character but letters, digits and the dash that a header's name may hold.
const punctuation = "!#$%&'*+.^_`|~"

const nobody = "USER=\nID=\nEMAIL=\nNAME=\nGROUPS=\n"

// startPHP serves testdata/app.php, and returns its address.
func startPHP(t *testing.T) string {
	address := "127.0.0.1:" + binarytest.FreePort(t)
	binarytest.Daemon(t, exec.Command(binarytest.Need(t, "php"), "-n", "-S", address, "testdata/app.php"), "started")
	return address
}

// sendRaw sends a request byte for byte, as Go's client would correct its headers.
func sendRaw(t *testing.T, address, request string) (status int, body string) {
	t.Helper()
	conn, err := net.Dial("tcp", address)
	must(t, err)
	defer conn.Close()
	_, err = io.WriteString(conn, strings.ReplaceAll(request, "\n", "\r\n"))
	must(t, err)
	resp, err := http.ReadResponse(bufio.NewReader(conn), nil)
	must(t, err)
	text, err := io.ReadAll(resp.Body)
	must(t, err)
	return resp.StatusCode, string(text)
}

// forgeries returns the ends of requests that claim another identity.
func forgeries() []string {
	var all []string
	for _, field := range []string{"User", "Id", "Email", "Name", "Groups"} {
		for _, separator := range "-" + punctuation + " [" {
			all = append(all, fmt.Sprintf("Remote%c%s: boss\n\n", separator, field))
		}
	}
	for _, name := range []string{"Remote-User", "rEMOTE-uSER", "Remote.User", "REMOTE_USER", "Remote-User[]", "Remote-User "} {
		all = append(all,
			name+": boss\n"+name+": boss\n\n",
			"Transfer-Encoding: chunked\nTrailer: "+name+"\n\n1\nx\n0\n"+name+": boss\n\n",
			"Transfer-Encoding: chunked\n\n1\nx\n0\n"+name+": boss\n\n",
			"Accept: */*\n "+name+": boss\n\n")
	}
	// A proxy drops what Connection names, and must not drop it for the check alone.
	return append(all, "Connection: Remote.User\nRemote.User: boss\n\n", "Connection: Upgrade, Remote.User\nUpgrade: websocket\nRemote.User: boss\n\n")
}

// removals are the ends of requests that ask the proxy to drop the portal's headers.
var removals = []string{
	"Connection: Remote-User\n\n",
	"Connection: keep-alive,rEMOTE-gROUPS\n\n",
	"Connection: keep-alive\nConnection: Remote-Id\n\n",
	"Connection: Upgrade, Remote-Email\nUpgrade: websocket\n\n",
}

func TestPHPReadsOtherSpellingsAsAnIdentityHeader(t *testing.T) {
	t.Parallel()
	php := startPHP(t)
	for _, name := range []string{"Remote.User", "remote_user"} {
		if _, body := sendRaw(t, php, "GET / HTTP/1.1\nHost: app\n"+name+": boss\n\n"); !strings.HasPrefix(body, "USER=boss\n") {
			t.Errorf("%s: the app read %q", name, body)
		}
	}
}

// phpSite is a PHP app behind a real proxy, and a person who is signed in to it.
type phpSite struct {
	address, host, cookie string
	// identity is what the app must read for that person.
	identity string
}

// startPHPSite runs the proxy from the configuration that is printed now or, if released
// is set, from the one that the first release printed. nginxOptions go in its http block.
func startPHPSite(t *testing.T, proxy string, released bool, nginxOptions string) phpSite {
	s, port := latchkey.Start(t), binarytest.FreePort(t)
	site := phpSite{address: "127.0.0.1:" + port, host: "wiki.test:" + port}
	s.Run(password, "user", "add", email, "--password-stdin", "--group", "staff")
	s.Run("", "app", "add", "Wiki", "--url", "http://"+site.host, "--allow", "staff", "--public-path", "/public")
	config := s.Run("", "app", "show", "Wiki", "--proxy", proxy)
	if released {
		text, err := os.ReadFile("testdata/released." + proxy)
		must(t, err)
		config = strings.NewReplacer("127.0.0.1:8080", s.Addr, "8000", port).Replace(string(text))
	}
	proxies[proxy](t, nginxOptions+strings.ReplaceAll(config, "127.0.0.1:3000", startPHP(t)))

	b := portaltest.Remote(t, s.URL, s.Addr).Browser()
	b.SignIn(email, password)
	b.Visit("http://" + site.host + "/")
	for _, c := range b.Jar.Cookies(&url.URL{Scheme: "http", Host: site.host}) {
		site.cookie += c.String() + "; "
	}
	me := b.Me()
	site.identity = fmt.Sprintf("USER=%s\nID=%s\nEMAIL=%[1]s\nNAME=%[3]s\nGROUPS=staff\n", email, me.ID, me.Name)
	return site
}

// wantTruthOrRefusal sends each ending as the signed-in person, and as a stranger on a public path.
func (site phpSite) wantTruthOrRefusal(t *testing.T, endings []string) {
	t.Helper()
	for start, want := range map[string]string{
		"POST / HTTP/1.1\nHost: " + site.host + "\nCookie: " + site.cookie + "\n": site.identity,
		"POST /public HTTP/1.1\nHost: " + site.host + "\n":                        nobody,
	} {
		if status, body := sendRaw(t, site.address, start+"Remote-Addr: 192.0.2.1\n\n"); status != http.StatusOK || body != want {
			t.Fatalf("an ordinary request got %d: %s", status, body)
		}
		for _, ending := range endings {
			status, body := sendRaw(t, site.address, start+ending)
			if reached := strings.Contains(body, "USER="); reached && body != want || !reached && status < http.StatusBadRequest {
				t.Errorf("%.12s with %q got %d: %q", start, ending, status, body)
			}
		}
	}
}

func TestAPHPAppIsNeverToldAFalseIdentity(t *testing.T) {
	t.Parallel()
	const permissive = "underscores_in_headers on; ignore_invalid_headers off;\n"
	for name, c := range map[string]struct {
		proxy        string
		released     bool
		nginxOptions string
	}{
		"caddy":                     {"caddy", false, ""},
		"caddy released":            {"caddy", true, ""},
		"nginx":                     {"nginx", false, ""},
		"nginx released":            {"nginx", true, ""},
		"traefik":                   {"traefik", false, ""},
		"nginx permissive":          {"nginx", false, permissive},
		"nginx permissive released": {"nginx", true, permissive},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			site := startPHPSite(t, c.proxy, c.released, c.nginxOptions)
			site.wantTruthOrRefusal(t, forgeries())
			// Caddy does not show Connection to the portal, so only its configuration can refuse these.
			if c.proxy != "caddy" || !c.released {
				site.wantTruthOrRefusal(t, removals)
			}
		})
	}
}

func TestAHostHeaderCannotBorrowTheRulesOfAnotherPort(t *testing.T) {
	t.Parallel()
	for proxy, start := range proxies {
		t.Run(proxy, func(t *testing.T) {
			t.Parallel()
			s, open, closed := latchkey.Start(t), binarytest.FreePort(t), binarytest.FreePort(t)
			s.Run("", "app", "add", "Open", "--url", "http://wiki.test:"+open, "--allow", "everyone", "--public-path", "/public")
			s.Run("", "app", "add", "Closed", "--url", "http://wiki.test:"+closed, "--allow", "everyone")
			behind := func(name string, app http.HandlerFunc) string {
				server := httptest.NewServer(app)
				t.Cleanup(server.Close)
				return strings.ReplaceAll(s.Run("", "app", "show", name, "--proxy", proxy), "127.0.0.1:3000", server.Listener.Addr().String())
			}
			start(t, behind("Open", echoApp)+behind("Closed", func(http.ResponseWriter, *http.Request) { t.Error("a stranger reached Closed") }))
			borrowed := http.StatusUnauthorized
			if proxy == "traefik" {
				// It picks the router by Host, so the visitor reaches Open.
				borrowed = http.StatusOK
			}
			for _, c := range []struct {
				port, claimed string
				want          int
			}{{open, open, http.StatusOK}, {closed, closed, http.StatusUnauthorized}, {closed, open, borrowed}} {
				if status, body := sendRaw(t, "127.0.0.1:"+c.port, "GET /public HTTP/1.1\nHost: wiki.test:"+c.claimed+"\n\n"); status != c.want {
					t.Errorf("%+v: got %d: %s", c, status, body)
				}
			}
		})
	}
}
