package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFileOverItsLimitIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "hunter.png")
	for _, c := range []struct {
		name, limit string
		size        int64
	}{
		{"LOGO_FILE", "kib=256", 256 << 10}, {"SMTP_PASSWORD_FILE", "1 MiB", 1 << 20}, {"TLS_CERT_FILE", "1 MiB", 1 << 20},
		{"SMTP_CA_FILE", "16 MiB", 16 << 20}, {"LDAP_CA_FILE", "16 MiB", 16 << 20},
	} {
		for _, size := range []int64{c.size, c.size + 1} {
			if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, size)); err != nil {
				t.Fatal(err)
			}
			_, err := parse(c.name + "=" + path)
			text := fmt.Sprint(err)
			if refused := strings.Contains(text, c.name) && strings.Contains(text, c.limit); refused != (size > c.size) {
				t.Errorf("%s of %d bytes: %v", c.name, size, err)
			}
			if c.name == "SMTP_PASSWORD_FILE" && strings.Contains(text, "hunter") {
				t.Errorf("the path of a secret is in %v", err)
			}
		}
	}
}
