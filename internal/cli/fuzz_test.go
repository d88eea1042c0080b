package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"latchkey/internal/kit/textfile"
)

func FuzzAnApplyFileDeclaresAllThatItsYAMLHoldsOrIsRefused(f *testing.F) {
	for _, seed := range []string{
		"groups:\n  - name: staff\n    enforce-mfa: block\n", "apps: []\n---\n", "apps:\n\t- a", "apps: &a [*a]", "groups: [{name: a, name: b}]", "groups: [{name: a, ~: b}]", "groups: [{<<: {null: b}, name: a}]",
		"apps:\n- &a {name: a, url: 'https://a.test', allow: &g [a, b], mfa: true}\n- {<<: *a, name: b, preset: grafana, allow: *g}\n",
		"providers:\n- name: a\n  kind: microsoft\n  tenant: b\n  client-secret-env: KEY\n  group: a=b\n", "webhooks:\n- url: https://a.test\n  event: [a]\n  secret-env: hunter-2\n",
	} {
		f.Add(seed)
	}
	// Such a file could name any path on this machine.
	namesPath := regexp.MustCompile(`file|icon|\\|binary|\x00`)
	path := filepath.Join(f.TempDir(), "latchkey.yaml")
	f.Fuzz(func(t *testing.T, text string) {
		if namesPath.MatchString(text) {
			return
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		file, err := readApplyFile(path, []string{"KEY=correct-horse"})
		if err != nil {
			if strings.Contains(err.Error(), "correct-horse") {
				t.Errorf("%q gives %v", text, err)
			}
			return
		}
		var plain struct {
			Groups, Providers, Webhooks []map[any]any
			Apps                        []struct {
				Name string
				MFA  bool
			}
			Others map[string]any `yaml:",inline"`
		}
		text, _ = textfile.Read(path, maxApplyFile)
		if err := yaml.Unmarshal([]byte(text), &plain); err != nil || len(plain.Others) > 0 || len(plain.Groups) != len(file.Groups) ||
			len(plain.Apps) != len(file.Apps) || len(plain.Providers) != len(file.Providers) || len(plain.Webhooks) != len(file.Webhooks) {
			t.Fatalf("%q gives %+v, want %+v, %v", text, file, plain, err)
		}
		for i, app := range plain.Apps {
			if got := file.Apps[i].Spec; got.NeedMFA != app.MFA || app.Name != "" && got.Name != app.Name {
				t.Errorf("%q gives %+v, want %+v", text, got, app)
			}
		}
		for _, group := range plain.Groups {
			for key := range group {
				if key != "name" && key != "enforce-mfa" {
					t.Errorf("the key %v in %q is ignored", key, text)
				}
			}
		}
	})
}

func FuzzAParserErrorShowsNoPartOfADatabasePassword(f *testing.F) {
	f.Add("--database-url=", "a b", true)
	f.Add("database copy ", "@ --a=\t/", false)
	f.Fuzz(func(t *testing.T, before, middle string, long bool) {
		scheme := "postgres"
		if long {
			scheme = "postgresql"
		}
		// The shell splits it, and the parser may quote any part.
		args := strings.Fields(before + scheme + "://u:7391" + middle + "7391@127.0.0.1/db")
		quoted := fmt.Errorf("unexpected arguments %q", args)
		if err := withoutDatabaseURL(quoted, args); err == nil || strings.Contains(err.Error(), "7391") {
			t.Errorf("%q gives %v", args, err)
		}
		if err := withoutDatabaseURL(quoted, strings.Fields(before)); !strings.Contains(before, "://") && !errors.Is(err, quoted) {
			t.Errorf("%q has no URL, and gives %v", before, err)
		}
	})
}
