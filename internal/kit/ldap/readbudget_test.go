package ldap_test

import (
	"net"
	"strings"
	"testing"

	"latchkey/internal/kit/fault"
)

func TestADirectoryThatAnswersTooMuchIsCutOff(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		// The start of a string of 1 GiB. The client hangs up before the write ends.
		_, _ = conn.Write(append([]byte{0x04, 0x84, 0x40, 0, 0, 0}, make([]byte, 17<<20)...))
		<-t.Context().Done()
	}()
	_, err = sample(t, settings(t, []string{"LATCHKEY_LDAP_URL=ldap://" + listener.Addr().String(), "LATCHKEY_LDAP_BASE_DN=dc=example,dc=test"}))
	if !fault.HasCode(err, "ldap_failed") || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v", err)
	}
}
