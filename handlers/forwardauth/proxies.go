package forwardauth

import (
	"net/http"
	"strings"

	"latchkey/internal/ops/apps"
	"latchkey/internal/portal"
)

// Each endpoint also answers at its path followed by /HOST[:PORT][/[PATH]], for that site only.
const (
	CaddyPath = "/api/authz/forward-auth"
	NginxPath = "/api/authz/auth-request"
)

// original is the request that a proxy asks about.
type original struct {
	method, scheme, host, uri string
	// nginx can pass on no status but 200, 401 and 403.
	nginx bool
}

// ForCaddy is the endpoint of Caddy and Traefik.
func ForCaddy(p *portal.Portal) http.Handler {
	return &endpoint{portal: p, path: CaddyPath, read: func(h http.Header) original {
		scheme := only(h, "X-Forwarded-Proto")
		return original{
			method: only(h, "X-Forwarded-Method"), scheme: scheme,
			host: apps.CanonicalHost(scheme, only(h, "X-Forwarded-Host")), uri: only(h, "X-Forwarded-Uri"),
		}
	}}
}

// ForNginx is the endpoint of nginx.
func ForNginx(p *portal.Portal) http.Handler {
	return &endpoint{portal: p, path: NginxPath, read: func(h http.Header) original {
		scheme, host, _ := strings.Cut(only(h, "X-Original-Url"), "://")
		uri := "/"
		if slash := strings.IndexByte(host, '/'); slash >= 0 {
			host, uri = host[:slash], host[slash:]
		}
		return original{method: only(h, "X-Original-Method"), scheme: scheme, host: apps.CanonicalHost(scheme, host), uri: uri, nginx: true}
	}}
}

// only returns a header by its canonical name, unless it was sent twice.
func only(h http.Header, name string) string {
	if values := h[name]; len(values) == 1 {
		return values[0]
	}
	return ""
}
