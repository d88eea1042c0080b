package bench_test

import (
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"latchkey/db"
	"latchkey/test/binarytest"
	"latchkey/test/portaltest"
)

// bareVariable makes this program the baseline: a server that answers an empty 200.
const bareVariable = "TEST_BARE_SERVER"

func serveBare() {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err == nil {
		fmt.Println(listener.Addr())
		err = http.Serve(listener, http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	}
	panic(err)
}

// startBare returns the address of a baseline, which like the portal has a process to itself.
func startBare(b *testing.B) (addr string) {
	cmd := exec.Command(os.Args[0])
	cmd.Env = []string{bareVariable + "=1"}
	out, err := cmd.StdoutPipe()
	portaltest.Must(b, err)
	portaltest.Must(b, cmd.Start())
	b.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	_, err = fmt.Fscanln(out, &addr)
	portaltest.Must(b, err)
	return addr
}

// traffic is a script for wrk, which shows each of many credentials in turn.
type traffic struct {
	b      *testing.B
	script string
}

// traffic asks about a page of an app as Caddy's printed configuration does, with the first n secrets of admit.
func (r rig) traffic(kind db.TokenKind, app string, n int) traffic {
	site := r.ofApp(app, "host")
	host, path, _ := strings.Cut(site, "/")
	credential := "Cookie: " + r.cookieName(app) + "="
	if kind == db.PersonalToken {
		credential = "Authorization: Bearer "
	}
	var secrets strings.Builder
	for i := range n {
		fmt.Fprintln(&secrets, secret(kind, app, i))
	}
	head := fmt.Sprintf("GET /api/authz/forward-auth/%s/%s HTTP/1.1\r\nHost: localhost\r\nX-Forwarded-Method: GET\r\nX-Forwarded-Proto: http\r\n"+
		"X-Forwarded-Host: %s\r\nX-Forwarded-Uri: %s/assets/App.js?v=3\r\n%s", host, path, host, site[len(host):], credential)
	script := filepath.Join(r.b.TempDir(), "traffic.lua")
	portaltest.Must(r.b, os.WriteFile(script, fmt.Appendf(nil, `local requests, turn = {}, 0
for secret in ([[%s]]):gmatch("%%S+") do requests[#requests + 1] = %q .. secret .. "\r\n\r\n" end
function request() turn = turn %% #requests + 1; return requests[turn] end`, &secrets, head), 0o600))
	return traffic{r.b, script}
}

// send shares the connections among the servers, and returns how many requests were answered, and how many of them refused, in a second.
func (t traffic) send(connections, seconds int, servers ...string) (answered, refused float64) {
	wrk, reports := binarytest.Need(t.b, "wrk"), make([]string, len(servers))
	if portaltest.Race(len(servers), func(i int) bool {
		out, err := exec.Command(wrk, "-t1", fmt.Sprint("-c", connections/len(servers)), fmt.Sprint("-d", seconds), "-s", t.script, "http://"+servers[i]).CombinedOutput()
		reports[i] = string(out)
		return err == nil && !strings.Contains(reports[i], "Socket errors")
	}) < len(servers) {
		t.b.Fatalf("wrk failed: %s", reports)
	}
	for _, report := range reports {
		rate := number(t.b, `Requests/sec:\s+([\d.]+)`, report)
		if answered += rate; strings.Contains(report, "Non-2xx") {
			refused += rate * number(t.b, `responses: (\d+)`, report) / number(t.b, `(\d+) requests in`, report)
		}
	}
	return answered, refused
}

// rate is send for requests that must all be let in.
func (t traffic) rate(seconds int, servers ...string) float64 {
	answered, refused := t.send(32, seconds, servers...)
	if refused > 0 {
		t.b.Fatalf("%.0f of %.0f checks a second were refused", refused, answered)
	}
	return answered
}
