// Package deploy writes the configuration that puts an app behind a proxy.
package deploy

import (
	"cmp"
	"embed"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"text/template"

	"latchkey/db"
	"latchkey/internal/kit/config"
)

//go:embed templates
var templateFiles embed.FS

// The delimiters leave braces to the proxies.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Delims("<<", ">>").ParseFS(templateFiles, "templates/*"))
})

// Proxy is a proxy, or a way to configure one.
type Proxy struct {
	// ID is its name on the command line, and that of its template.
	ID, Name string
	// Run means that the tests run this configuration in the real proxy.
	Run bool
	// InContainer means that it cannot reach the portal on loopback.
	InContainer bool
}

// Proxies lists every proxy that Snippet knows.
func Proxies() []Proxy {
	return []Proxy{
		{ID: "caddy", Name: "Caddy", Run: true},
		{ID: "nginx", Name: "nginx", Run: true},
		{ID: "traefik", Name: "Traefik", Run: true},
		{ID: "caddy-labels", Name: "caddy-docker-proxy", InContainer: true},
		{ID: "traefik-labels", Name: "Traefik (Docker)", InContainer: true},
		{ID: "npm", Name: "Nginx Proxy Manager", InContainer: true},
	}
}

// Snippet returns the proxy's configuration for a forward-auth app.
func (p Proxy) Snippet(app db.App, cfg config.Config) (string, error) {
	u, err := url.Parse(app.URL)
	if err != nil {
		return "", err
	}
	portal, err := portalOf(cfg, p.InContainer)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	if !p.Run {
		text.WriteString("# Not run: this follows the proxy's documentation, and has not been tried in it.\n")
	}
	err = templates().ExecuteTemplate(&text, p.ID+".tmpl", site{Scheme: u.Scheme, Host: u.Host, Hostname: u.Hostname(), Port: u.Port(), Path: app.Path, Portal: portal})
	return text.String(), err
}

// site is what the templates know. None of it needs escaping.
type site struct {
	Scheme, Host, Hostname, Port, Path string
	Portal                             portal
}

func (s site) Secure() bool { return s.Scheme == "https" }

func (s site) Wildcard() bool { return strings.HasPrefix(s.Host, "*.") }

func (s site) ListenPort() string {
	if s.Secure() {
		return cmp.Or(s.Port, "443")
	}
	return cmp.Or(s.Port, "80")
}

// HostOr returns the site's host. For a wildcard it has the proxy's variable for the request's host name.
func (s site) HostOr(variable string) string {
	if s.Wildcard() {
		return strings.Replace(s.Host, s.Hostname, variable, 1)
	}
	return s.Host
}

// Pin ends the endpoint's path. It says which site and app this is, so that no wider app can stand in.
func (s site) Pin() string { return "/" + s.Host + cmp.Or(s.Path, "/") }

// PathPattern matches the path and all below it, if case is ignored. It takes in the
// spellings that some app would read as this path, so that they reach the check too.
func (s site) PathPattern() string { return "^" + regexp.QuoteMeta(s.Path) + "([/;]|$)" }

// Indented returns another template's text, one tab further in.
func (s site) Indented(name string) (string, error) {
	var text strings.Builder
	err := templates().ExecuteTemplate(&text, name, s)
	return "\t" + strings.ReplaceAll(text.String(), "\n", "\n\t"), err
}

// CertificateName is part of a file's name.
func (s site) CertificateName() string { return strings.Replace(s.Hostname, "*", "wildcard", 1) }

// Name is a different word for each site. Dashes are doubled to keep a-b.test apart from a.b.test.
func (s site) Name() string {
	return strings.NewReplacer("-", "--", ".", "-", ":", "-", "[", "", "]", "", "*", "_", "/", "_-", "_", "__", "~", "_t").Replace(s.Host + s.Path)
}

// TraefikRule is in Traefik 3's syntax. Its Host ignores the port, and of two rules the longer wins.
func (s site) TraefikRule() string {
	rule := fmt.Sprintf("Host(`%s`)", s.Hostname)
	if s.Wildcard() {
		rule = fmt.Sprintf("HostRegexp(`^[^.]+%s$`)", regexp.QuoteMeta(s.Hostname[1:]))
	}
	if s.Port != "" {
		rule += fmt.Sprintf(" && Header(`X-Forwarded-Port`, `%s`)", s.Port)
	}
	if s.Path != "" {
		rule += fmt.Sprintf(" && PathRegexp(`(?i)%s`)", s.PathPattern())
	}
	return rule
}

// ForCompose escapes text for a Compose file, where a dollar starts a variable.
func (site) ForCompose(text string) string { return strings.ReplaceAll(text, "$", "$$") }

// WildcardPriority is below the length of any exact host's rule, which is Traefik's priority for it.
func (s site) WildcardPriority() int { return 1 + strings.Count(s.Path, "/") + min(len(s.Port), 1) }
