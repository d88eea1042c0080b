// Package deploy holds the example configurations, and fits them to an app.
package deploy

import (
	"cmp"
	_ "embed"
	"net"
	"net/url"
	"strings"
)

var (
	//go:embed Caddyfile
	caddy string
	//go:embed nginx.conf
	nginx string
	//go:embed traefik.yml
	traefik string
)

// Snippet is one proxy's configuration for one app.
type Snippet struct{ Proxy, Text string }

// Snippets returns the examples with the app's URL and the portal's listening address filled in.
func Snippets(appURL, listen string) []Snippet {
	app, err := url.Parse(appURL)
	if err != nil || app.Host == "" {
		return nil
	}
	pairs := []string{"https://app.example.com", app.Scheme + "://" + app.Host, "127.0.0.1:8080", reachable(listen)}
	if app.Scheme == "http" {
		pairs = append(pairs, "443 ssl", cmp.Or(app.Port(), "80"), "ssl_", "# ssl_", "      tls: {}\n", "", "X-Forwarded-Proto https", "X-Forwarded-Proto http")
	} else {
		pairs = append(pairs, "443 ssl", cmp.Or(app.Port(), "443")+" ssl")
	}
	fit := strings.NewReplacer(append(pairs,
		"X-Forwarded-Host app.example.com", "X-Forwarded-Host "+app.Host,
		"app.example.com", app.Hostname(),
		"app-example-com", strings.NewReplacer(".", "-", ":", "-", "[", "", "]", "").Replace(app.Host),
	)...)
	return []Snippet{{"caddy", fit.Replace(caddy)}, {"nginx", fit.Replace(nginx)}, {"traefik", fit.Replace(traefik)}}
}

// reachable turns an address that means every interface into one that can be dialled.
func reachable(listen string) string {
	host, port, _ := net.SplitHostPort(listen)
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port)
}
