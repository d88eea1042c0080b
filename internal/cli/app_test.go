package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"latchkey/internal/kit/password"

	"latchkey/internal/ops/apps"
)

func decode[T any](t *testing.T, o outcome) (value T) {
	t.Helper()
	o.want(t, exitOK)
	if err := json.Unmarshal([]byte(o.stdout), &value); err != nil {
		t.Fatalf("%v: %s", err, o.stdout)
	}
	return value
}

func TestAppAddPrintsOneProxyAndAPresetOnlyItsOwnSettings(t *testing.T) {
	do := operator(t)
	added := do("app add Wiki --url https://wiki.test --allow staff")
	if added.want(t, exitOK, "forward_auth", "app show Wiki --proxy nginx"); strings.Count(added.stdout, "\n") > 32 {
		t.Errorf("it printed:\n%s", added.stdout)
	}
	do("app show wiki").want(t, exitOK, "# ---- caddy", "# ---- nginx", "# ---- traefik")
	for _, proxy := range []string{"caddy-labels", "traefik-labels", "npm"} {
		do("app show wiki --proxy "+proxy).want(t, exitOK, "# Not run", "latchkey:")
	}
	grafana := do("app add Charts --preset Grafana --url https://charts.test --allow staff")
	if grafana.want(t, exitOK, "root_url = https://charts.test/", "not been run"); strings.Contains(grafana.stdout, "forward_auth") {
		t.Errorf("it printed:\n%s", grafana.stdout)
	}
	do("app show charts").want(t, exitOK, "client_secret = YOUR_CLIENT_SECRET")
	do("app presets").want(t, exitOK, "vaultwarden", "not run", "2022-07-31a")
	do("app add Other --url https://other.test").want(t, exitUsage, "--allow")
	do("app add Job --client-credentials").want(t, exitOK, "Client secret")
}

func TestAppEditChangesWhatIsGivenAndEachFlagHasAnOpposite(t *testing.T) {
	do := operator(t)
	plain := decode[apps.Record](t, do("app add Wiki --url https://wiki.test --allow staff --json"))
	plain.ClientSecret = ""
	full := decode[apps.Record](t, do("app edit wiki --json --mfa --hidden --description d --path /a --public-path /a/b --tokens --allow-preflight --redirect-uri app://cb "+
		"--offline --device --client-credentials --backchannel-logout-uri https://wiki.test/out --claim roles:staff=a,b --client-id own"))
	want := apps.Record{
		Name: "Wiki", URL: plain.URL, RedirectURIs: []string{"app://cb"}, PublicPaths: []string{"/a/b"}, Allow: plain.Allow, MFA: true, ClientID: "own", ID: plain.ID, CreatedAt: plain.CreatedAt,
		Description: "d", Hidden: true, ForwardAuth: true, Path: "/a", Tokens: true, Preflight: true, Offline: true, Device: true, ClientCredentials: true,
		LogoutURI: "https://wiki.test/out", Claims: []string{"roles:staff=a,b"},
	}
	if !reflect.DeepEqual(full, want) {
		t.Errorf("got  %+v\nwant %+v", full, want)
	}
	undone := decode[apps.Record](t, do("app edit wiki --json --no-mfa --no-hidden --no-description --no-path --no-public-path --no-tokens --no-allow-preflight "+
		"--no-redirect-uri --no-offline --no-device --no-client-credentials --no-backchannel-logout-uri --no-claim --no-client-id"))
	if !reflect.DeepEqual(undone, plain) {
		t.Errorf("got  %+v\nwant %+v", undone, plain)
	}
	if got := decode[apps.Record](t, do("app edit wiki --rename Docs --allow bosses --json")); got.Name != "Docs" || len(got.Allow) != 1 || got.Allow[0] != "bosses" {
		t.Errorf("got %+v", got)
	}
	do("app edit docs").want(t, exitUsage, "say what to change")
	do("app edit docs --device --public").want(t, exitOK)
	do("app edit docs --no-public").want(t, exitOK, "shown only now")
}

func TestAppEditRefusesFlagsThatContradictOrAreEmpty(t *testing.T) {
	do := operator(t)
	do("app add Ana's$x --url https://wiki.test --allow staff").want(t, exitOK, `app show 'Ana'\''s$x' `)
	do("app edit Ana's$x --allow= --mfa").want(t, exitUsage, "--allow is empty")
}

func TestAChangeOfSiteSaysWhatNowGuardsIt(t *testing.T) {
	do := operator(t)
	do("app add Lab --url https://*.lab.test --allow staff").want(t, exitOK)
	do("app add Own --url https://own.lab.test --allow bosses").want(t, exitOK)
	if got := do("app add Part --url https://own.lab.test --path /part --allow bosses"); !strings.Contains(got.stderr, "Part shares its host with Own") {
		t.Errorf("got %+v", got)
	}
	do("app list").want(t, exitOK, "https://own.lab.test (only /part)")
	if got := do("app add Tv --device --allow staff --claim roles:bosess=admin"); !strings.Contains(got.stderr, "group bosess, which has no members") {
		t.Errorf("got %+v", got)
	}
	if app := decode[apps.Record](t, do("app edit own --preset grafana --json")); !app.ForwardAuth {
		t.Error("a preset turned forward auth off")
	}
	if got := do("app remove part"); !strings.Contains(got.stderr, "own.lab.test/part is covered by Own") {
		t.Errorf("got %+v", got)
	}
	if got := do("app edit own --no-forward-auth"); !strings.Contains(got.stdout, "now off") || !strings.Contains(got.stderr, "own.lab.test is covered by Lab") {
		t.Errorf("got %+v", got)
	}
	do("app edit own --forward-auth").want(t, exitOK, "now on")
	if got := do("app remove lab"); got.stderr != "" {
		t.Errorf("it warned: %s", got.stderr)
	}
}

func TestAChosenSecretIsReadFromStandardInputAndNeverPrinted(t *testing.T) {
	environ, add := freshEnviron(t), strings.Fields("app add Git --preset gitea --url https://git.test --allow staff --client-id git --client-secret-stdin")
	run(t, environ, "", add...).want(t, exitUsage, "one line")
	run(t, environ, "\ufeffhunter2\n", add...).want(t, exitFailure, "printable")
	for _, stored := range []string{password.PBKDF2("sha512", 310000, make([]byte, 16), make([]byte, 64)), "$plaintext$hunter2"} {
		run(t, environ, stored+"\n", add...).want(t, exitFailure, "Give the secret itself")
	}
	got := run(t, environ, "hunter2\r\n", add...)
	if got.want(t, exitOK, "Client id:     git"); strings.Contains(got.stdout+got.stderr, "hunter2") {
		t.Errorf("it printed:\n%s", got.stdout)
	}
}

func TestABadIconAddsNoApp(t *testing.T) {
	do, file := operator(t), filepath.Join(t.TempDir(), "icon.png")
	for content, code := range map[string]int{"text": exitFailure, "GIF89a": exitOK} {
		if err := os.WriteFile(file, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		do("app add "+content+" --device --allow staff --icon "+file).want(t, code)
		do("app show "+content).want(t, code)
	}
}

func TestTokenCommands(t *testing.T) {
	do := operator(t)
	do("user add ana@example.com --group staff").want(t, exitOK)
	do("app add Wiki --url https://wiki.test --allow staff").want(t, exitOK)
	do("token add root@example.com --app wiki").want(t, exitFailure, "allows no personal tokens")
	do("app edit wiki --tokens").want(t, exitOK)
	do("token add root@example.com --app wiki").want(t, exitFailure, "cannot enter Wiki", "none of the app's groups")
	do("group join staff root@example.com").want(t, exitOK)
	do("token add root@example.com --app wiki --expires soon").want(t, exitUsage, "such as")
	made := decode[tokenRecord](t, do("token add root@example.com --app wiki --expires 2d --label backup --json"))
	if !strings.HasPrefix(made.Token, "lk_pat_") || made.ExpiresAt.Sub(made.CreatedAt).Hours() != 48 {
		t.Errorf("got %+v", made)
	}
	made.Token = ""
	if listed := decode[[]tokenRecord](t, do("token list root@example.com --json")); len(listed) != 1 || listed[0] != made {
		t.Errorf("got %+v", listed)
	}
	do("token list root@example.com").want(t, exitOK, "backup", "never")
	do("token remove "+made.ID).want(t, exitOK)
	do("token remove "+made.ID).want(t, exitFailure, "no such token")
}

func TestAForwardAuthAppGetsANewSecretToo(t *testing.T) {
	do := operator(t)
	do("app add Wiki --url https://wiki.test --allow staff").want(t, exitOK)
	do("app rotate-secret wiki").want(t, exitOK, "shown only now")
	do("app edit wiki --redirect-uri https://wiki.test/cb").want(t, exitOK, "app rotate-secret Wiki")
}

func TestAPresetTurnsForwardAuthOnIfItNeedsIt(t *testing.T) {
	do := operator(t)
	do("app add Wiki --url https://wiki.test --no-forward-auth --device --allow staff").want(t, exitOK)
	if app := decode[apps.Record](t, do("app edit wiki --preset= --json")); app.ForwardAuth {
		t.Error("an empty preset turned forward auth on")
	}
	if app := decode[apps.Record](t, do("app edit wiki --preset dokuwiki --json")); !app.ForwardAuth {
		t.Error("forward auth is off")
	}
}
