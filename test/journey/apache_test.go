package journey_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/chromiumtest"
)

// apacheModules is where Debian installs them.
const apacheModules = "/usr/lib/apache2/modules"

// startApache serves a page that names its visitor, behind the given directives.
func startApache(t *testing.T, port, directives string) *binarytest.Server {
	if _, err := os.Stat(apacheModules + "/mod_auth_openidc.so"); err != nil {
		binarytest.Lack(t, "Debian's package libapache2-mod-auth-openidc")
	}
	dir := t.TempDir()
	config := fmt.Sprintf("Listen 127.0.0.1:%s\nServerName 127.0.0.1\nDocumentRoot %s\nDefaultRuntimeDir %[2]s\nPidFile pid\n", port, dir) +
		"ErrorLog |/bin/cat\nCustomLog |/bin/cat \"%r %>s\"\nUser #65534\nGroup #65534\n"
	for _, module := range []string{"mpm_event", "authn_core", "authz_core", "authz_user", "auth_openidc", "include", "headers"} {
		config += fmt.Sprintf("LoadModule %s_module %s/mod_%[1]s.so\n", module, apacheModules)
	}
	config += "<Directory />\nOptions Includes\nSetOutputFilter INCLUDES\nForceType text/html\nHeader set Cache-Control no-store\n</Directory>\n"
	must(t, errors.Join(
		os.Chmod(dir, 0o755), os.Chmod(filepath.Dir(dir), 0o755),
		os.WriteFile(filepath.Join(dir, "httpd.conf"), []byte(config+directives), 0o600),
		os.WriteFile(filepath.Join(dir, "page"), []byte(`Hello <!--#echo var="REMOTE_USER" -->, <!--#echo var="OIDC_CLAIM_roles" -->.`), 0o644),
	))
	return binarytest.Daemon(t, exec.Command(binarytest.Need(t, "apache2"), "-D", "FOREGROUND", "-d", dir, "-f", "httpd.conf"), "resuming normal operations")
}

func TestApacheSignsInWithThePresetAndIsLoggedOutByTheBackChannel(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		directives string
		noScript   bool
	}{
		"as printed":           {},
		"form_post":            {directives: "OIDCResponseMode form_post\n"},
		"form_post, no script": {directives: "OIDCResponseMode form_post\n", noScript: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b, s, port := chromium.Start(t, chromiumtest.Options{NoScript: c.noScript}), latchkey.Start(t), binarytest.FreePort(t)
			home := "http://127.0.0.1:" + port
			s.Run(password, "user", "add", email, "--password-stdin", "--group", "staff")
			printed := s.Run("", "app", "add", "Apache", "--preset", "apache", "--url", home, "--allow", "staff", "--claim", "roles:staff=editor")
			apache := startApache(t, port, presetText(t, printed)+c.directives)
			for i, end := range []func(){
				func() { b.Open(s.URL); b.Click("Sign out") },
				func() { s.Run("", "user", "disable", email) },
			} {
				b.Open(home + "/page")
				b.See("to continue to Apache")
				if signIn(b); c.noScript {
					b.Click("Continue")
				}
				b.Arrive("Hello " + email + ", editor.")
				end()
				apache.Await(fmt.Sprintf(`(?s)(POST /redirect_uri\?logout=backchannel \S+ 200.*){%d}`, i+1))
			}
			b.Open(home + "/page")
			b.See("to continue to Apache")
		})
	}
}
