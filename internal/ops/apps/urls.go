package apps

import (
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"latchkey/db"
	"latchkey/internal/kit/address"
)

const labelCharacters = "abcdefghijklmnopqrstuvwxyz0123456789-_"

// CanonicalHost spells a host as browsers do: in lower case, with no default port.
func CanonicalHost(scheme, host string) string {
	port := ":80"
	if scheme == "https" {
		port = ":443"
	}
	return strings.TrimSuffix(strings.ToLower(host), port)
}

// parseSiteURL takes only http and https URLs whose host every browser reads as Go does, or is a wildcard of one.
func parseSiteURL(raw string) (*url.URL, bool) {
	u, err := url.Parse(raw)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.User != nil {
		return nil, false
	}
	spelled := strings.HasPrefix(raw[len(u.Scheme):], "://"+u.Host)
	u.Host = CanonicalHost(u.Scheme, u.Host)
	return u, spelled && u.Hostname() != "" && strings.Trim(strings.TrimPrefix(u.Hostname(), "*."), labelCharacters+".:") == ""
}

// parseWebURL is parseSiteURL for an address that a browser can open.
func parseWebURL(raw string) (*url.URL, bool) {
	u, ok := parseSiteURL(raw)
	return u, ok && !IsWildcard(u.Host)
}

// withASCIIHost spells an international host as browsers send it, and leaves all else as it is.
func withASCIIHost(raw string) string {
	u, err := url.Parse(raw)
	if err != nil || !strings.ContainsFunc(u.Host, func(r rune) bool { return r > unicode.MaxASCII }) {
		return raw
	}
	name := strings.TrimPrefix(u.Hostname(), "*.")
	ascii, ok := address.Host(name)
	if !ok {
		return raw
	}
	return strings.Replace(raw, name, ascii, 1)
}

// hasValidPort is true of a URL with no port too.
func hasValidPort(u *url.URL) bool {
	port, err := strconv.ParseUint(u.Port(), 10, 16)
	return !strings.HasSuffix(u.Host, ":") && (u.Port() == "" || err == nil && port > 0 && u.Port()[0] != '0')
}

// Origin returns the scheme and host of a web URL, or empty.
func Origin(raw string) string {
	u, ok := parseWebURL(raw)
	if !ok {
		return ""
	}
	return u.Scheme + "://" + u.Host
}

// Owns reports whether a URL is on the origin of the app's URL or of a redirect URI.
func Owns(app db.App, raw string) bool {
	origin := Origin(raw)
	return origin != "" && (origin == Origin(app.URL) || slices.ContainsFunc(app.RedirectURIs, func(uri string) bool { return origin == Origin(uri) }))
}

// Home returns where a person opens the app. It is empty for a wildcard, a native app or a device.
func Home(app db.App) string {
	switch {
	case IsWildcard(app.Host):
		return ""
	case app.Host != "":
		return HomeAt(app, app.Host)
	case app.URL != "":
		return app.URL
	}
	for _, uri := range app.RedirectURIs {
		// A loopback address with no port is a native app's.
		if loopback := loopbackURI.FindStringSubmatch(uri); Origin(uri) != "" && (loopback == nil || loopback[2] != "") {
			return Origin(uri)
		}
	}
	return ""
}

// OriginAt returns the origin of a forward-auth app on one of its hosts.
func OriginAt(app db.App, host string) string {
	scheme, _, _ := strings.Cut(app.URL, "://")
	return scheme + "://" + host
}

// HomeAt is Home for a forward-auth app on one of its hosts.
func HomeAt(app db.App, host string) string {
	path := strings.TrimPrefix(app.URL, OriginAt(app, app.Host))
	if app.Path != "" && !strings.HasPrefix(path, app.Path+"/") {
		path = app.Path + "/"
	}
	return OriginAt(app, host) + path
}
