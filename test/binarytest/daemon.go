package binarytest

import (
	"net"
	"os/exec"
	"strconv"
	"syscall"
	"testing"
)

// FreePort returns a loopback port that nothing listened on a moment ago.
func FreePort(t testing.TB) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

// Daemon runs an outside server until the test ends, and waits until it prints ready.
// Of the result, only Await and Output are of use.
func Daemon(t testing.TB, cmd *exec.Cmd, ready string) *Server {
	t.Helper()
	s := &Server{t: t}
	s.run(cmd)
	t.Cleanup(func() {
		s.end(syscall.SIGTERM)
		if t.Failed() {
			t.Logf("%s printed:\n%s", cmd.Path, s.Output())
		}
	})
	s.Await(ready)
	return s
}
