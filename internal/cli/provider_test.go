package cli

import (
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"latchkey/internal/ops/providers"
	"latchkey/test/discoverytest"
	"latchkey/test/portaltest"
)

const providerSecret = "hush-hush"

// providerOperator runs commands with a secret on standard input, and checks that none prints it.
func providerOperator(t *testing.T) func(line string, more ...string) outcome {
	environ := freshEnviron(t, "LATCHKEY_BASE_URL=https://login.acme.test")
	return func(line string, more ...string) outcome {
		t.Helper()
		got := run(t, environ, providerSecret+"\r\n", append(strings.Fields(line), more...)...)
		if strings.Contains(got.stdout+got.stderr, providerSecret) {
			t.Errorf("the secret is in %+v", got)
		}
		return got
	}
}

func TestProviderCommands(t *testing.T) {
	t.Parallel()
	do := providerOperator(t)
	const client = " --client-id portal --client-secret-stdin"
	record := func(got outcome) (r providers.Record) {
		t.Helper()
		got.want(t, exitOK)
		portaltest.Must(t, json.Unmarshal([]byte(got.stdout), &r))
		return r
	}
	do("provider add google --kind google"+client).want(t, exitOK, "\nhttps://login.acme.test/auth/providers/google/callback\n")
	do("provider add work --kind microsoft --tenant aaaabbbb-0000-cccc-1111-dddd2222eeee --json"+client).want(t, exitOK, `2222eeee/v2.0"`, `"groups": []`)
	do("provider add acme --issuer https://id.acme.test --signup --scope groups"+client, "--group", "cn=Site Ops,ou=groups=ops").want(t, exitOK)
	got := record(do("provider edit acme --label Acme --json"))
	if got.Label != "Acme" || !got.Signup || !slices.Equal(got.Scopes, []string{"groups"}) || !slices.Equal(got.Groups, []string{"cn=Site Ops,ou=groups=ops"}) {
		t.Errorf("got %+v", got)
	}
	if got = record(do("provider edit acme --no-signup --no-scope --no-group --json")); got.Label != "Acme" || got.Signup || len(got.Scopes)+len(got.Groups) > 0 {
		t.Errorf("got %+v", got)
	}
	for _, line := range []string{"edit acme", "edit acme --no-group --group a=b", "add b --issuer https://b.test --client-id portal", "add b --client-secret-stdin"} {
		do("provider "+line).want(t, exitUsage, "--")
	}
	for line, advice := range map[string]string{
		"add google --kind google" + client:                        "already",
		"add b --kind microsoft" + client:                          "tenant's ID",
		"add b --tenant x" + client:                                "Only the kind microsoft",
		"add b --kind saml" + client:                               "Choose oidc",
		"edit work --tenant x --issuer https://b.test":             "only one of the two",
		"edit work --tenant aaaabbbb-0000-cccc-1111-dddd2222ffff ": "secret again",
		"edit nobody --signup":                                     "No provider is named",
	} {
		do("provider "+line).want(t, exitFailure, advice)
	}
	do("provider edit acme --issuer https://new.acme.test --client-secret-stdin").want(t, exitOK, "must link again: 0")
	do("provider remove google").want(t, exitOK, "linked to it: 0")
	do("provider remove google").want(t, exitFailure, "No provider is named")
	do("provider list").want(t, exitOK, "https://new.acme.test", "/auth/providers/work/callback")
	do("provider list --json").want(t, exitOK, `"client_id": "portal"`)
}

func TestProviderTestAndDoctorCheckDiscovery(t *testing.T) {
	t.Parallel()
	do, server := providerOperator(t), discoverytest.Start(t)
	do("provider add acme --client-id portal --client-secret-stdin --issuer "+server.URL).want(t, exitOK)
	do("provider test acme").want(t, exitOK, "in order")
	do("doctor").want(t, exitOK, "ok    discovery of the provider acme")
	do("provider edit acme --client-secret-stdin --issuer "+server.URL+"/").want(t, exitOK)
	do("provider test acme").want(t, exitFailure, `"`+server.URL+`"`)
	if got := do("doctor"); got.code != exitFailure || !strings.Contains(got.stdout, "FAIL  discovery of the provider acme") {
		t.Errorf("got %+v", got)
	}
}

const declaredProvider = `providers:
  - name: acme
    issuer: https://id.acme.test
    client-id: 12345
    client-secret-env: ACME_SECRET
    signup: true
    scope: [roles, groups]
    group: [b=staff, B=staff, "cn=Site Ops,ou=groups=ops"]
`

func TestApplyDeclaresProviders(t *testing.T) {
	t.Parallel()
	environ, withGroup := freshEnviron(t, "LATCHKEY_BASE_URL=https://login.acme.test", "ACME_SECRET=first"), declaredProvider+"groups: [{name: staff}]\n"
	applyText(t, environ, withGroup).wantChanges(t, "added group staff", "added provider acme (callback URL: https://login.acme.test/auth/providers/acme/callback)")
	applyText(t, environ, withGroup).wantChanges(t, "No changes.")
	applyText(t, environ, declaredProvider, "--prune").wantChanges(t, "released group staff (kept, as a provider names it)")

	noSecret := strings.Replace(declaredProvider, "    client-secret-env: ACME_SECRET\n", "", 1)
	applyText(t, environ, noSecret).wantChanges(t, "No changes.")
	applyText(t, environ, strings.Replace(noSecret, "id.acme", "new.acme", 1)).want(t, exitFailure, "line 2", "secret again")
	applyText(t, environ, strings.Replace(noSecret, "    signup: true\n", "", 1)).wantChanges(t, "changed provider acme: signup")
	applyText(t, append(environ, "ACME_SECRET=second"), strings.Replace(declaredProvider, "id.acme", "new.acme", 1)).
		wantChanges(t, "changed provider acme: issuer, client-secret, signup (accounts linked to the old issuer: 0)")

	before := run(t, environ, "", "provider", "list", "--json").stdout
	for text, advice := range map[string]string{
		"  - {name: acme}\n":                          "the provider in line 2",
		"  - {name: b, client-secret: hush}\n":        "not a key here",
		"  - {name: b, kind: github, client-id: a}\n": "line 9: Give the client secret",
	} {
		applyText(t, environ, declaredProvider+text).want(t, exitFailure, advice)
	}
	if after := run(t, environ, "", "provider", "list", "--json").stdout; after != before {
		t.Errorf("was %s\nis %s", before, after)
	}

	run(t, environ, "hush", "provider", "add", "hand", "--kind=github", "--client-id=a", "--client-secret-stdin").want(t, exitOK)
	applyText(t, environ, "providers: []").wantChanges(t, "left provider acme (no longer in the file; --prune removes it)", "No changes.")
	applyText(t, environ, "providers: []", "--prune").wantChanges(t, "removed provider acme (linked accounts: 0)")
	applyText(t, environ, "providers: [{name: hand, kind: github, client-id: a}]").wantChanges(t, "adopted provider hand")
}

func TestTheManualsProviderCommandsRun(t *testing.T) {
	t.Parallel()
	manual, err := os.ReadFile("../../docs/providers.md")
	portaltest.Must(t, err)
	do, ran := providerOperator(t), 0
	for line := range strings.Lines(strings.ReplaceAll(string(manual), "\\\n", "")) {
		if strings.HasPrefix(line, "latchkey provider add") || strings.HasPrefix(line, "latchkey provider edit") {
			command, _, _ := strings.Cut(strings.TrimPrefix(line, "latchkey "), "<")
			do(strings.ReplaceAll(command, "'", "")).want(t, exitOK)
			ran++
		}
	}
	if ran < 4 {
		t.Errorf("the manual has only %d commands", ran)
	}
}
