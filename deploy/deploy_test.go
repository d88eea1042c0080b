package deploy_test

import (
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"latchkey/deploy"
)

func TestSnippetsNameOnlyTheGivenAppAndPortal(t *testing.T) {
	for _, s := range deploy.Snippets("http://wiki.test:8000/start", ":9000") {
		for _, stale := range []string{"app.example", "app-example", ":8080", "https", "443"} {
			if strings.Contains(s.Text, stale) {
				t.Errorf("%s still holds %q:\n%s", s.Proxy, stale, s.Text)
			}
		}
	}
}

// Traefik is not run: this holds its file to the documented options of forwardAuth.
func TestTraefikReplacesEveryIdentityHeaderAndTrustsNoVisitor(t *testing.T) {
	var file struct {
		HTTP struct {
			Routers     map[string]struct{ Middlewares []string }
			Middlewares map[string]struct {
				ForwardAuth struct {
					Address string
					Trust   bool     `yaml:"trustForwardHeader"`
					Headers []string `yaml:"authResponseHeaders"`
				} `yaml:"forwardAuth"`
			}
		}
	}
	if err := yaml.Unmarshal([]byte(deploy.Snippets("https://wiki.test", "127.0.0.1:9000")[2].Text), &file); err != nil {
		t.Fatal(err)
	}
	auth := file.HTTP.Middlewares[file.HTTP.Routers["wiki-test"].Middlewares[0]].ForwardAuth
	if auth.Address != "http://127.0.0.1:9000/api/authz/forward-auth" || auth.Trust ||
		!slices.Equal(auth.Headers, []string{"Remote-User", "Remote-Id", "Remote-Email", "Remote-Name", "Remote-Groups"}) {
		t.Errorf("forwardAuth is %+v", auth)
	}
}
