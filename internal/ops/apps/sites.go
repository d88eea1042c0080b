package apps

import (
	"errors"
	"slices"
	"strings"

	"golang.org/x/net/publicsuffix"

	"latchkey/db"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

// ErrAmbiguousPath means that servers may disagree on which app of a host a path belongs to.
var ErrAmbiguousPath = errors.New("the path can be read in several ways")

// IsWildcard reports whether a host stands for every name that has one label in place of its star.
func IsWildcard(host string) bool { return strings.HasPrefix(host, "*.") }

// HostMatches reports whether a canonical host is the site, or one of the hosts of a wildcard site.
func HostMatches(site, host string) bool {
	if IsWildcard(site) {
		return wildcardOf(host) == site
	}
	return site == host
}

// wildcardOf returns the one wildcard that would match a host, or empty.
func wildcardOf(host string) string {
	label, rest, ok := strings.Cut(host, ".")
	if !ok || label == "" || len(label) > 63 || strings.Trim(label, labelCharacters) != "" {
		return ""
	}
	return "*." + rest
}

// checkURL returns an empty host unless forward auth is to know the app by it.
func checkURL(typed string, forwardAuth bool) (canonical, host string, err error) {
	if typed == "" {
		return "", "", nil
	}
	u, ok := parseSiteURL(withASCIIHost(typed))
	switch {
	case !ok || !hasValidPort(u) || u.RawQuery != "" || u.Fragment != "" || strings.Contains(u.Path, "*"):
		return "", "", fault.Invalid("url", "app_url_invalid", message.Quoted("value", typed))
	case IsWildcard(u.Host) && !forwardAuth:
		return "", "", fault.Invalid("url", "wildcard_needs_forward_auth")
	case IsWildcard(u.Host) && !isOwnDomain(strings.TrimPrefix(u.Hostname(), "*.")):
		return "", "", fault.Invalid("url", "wildcard_too_wide", message.Quoted("value", typed))
	case !forwardAuth:
		return u.String(), "", nil
	}
	return u.String(), u.Host, nil
}

// isOwnDomain is false where strangers can get a name, as under com or github.io, and for part of an IP address.
// Every host of a wildcard is a place that the portal sends people to.
func isOwnDomain(domain string) bool {
	labels := strings.Split(domain, ".")
	if slices.Contains(labels, "") || strings.Trim(labels[len(labels)-1], "0123456789") == "" {
		return false
	}
	suffix, icann := publicsuffix.PublicSuffix("name." + domain)
	shared := len(suffix) >= len(domain) && (icann || len(labels) > 1)
	return !shared || domain == "home.arpa"
}

// AtSite returns the app that forward auth knows by a canonical host and a URI, or nil.
// An exact host beats a wildcard, and then the longest path wins.
func (l *List) AtSite(host, uri string) (*db.App, error) {
	exact := l.byHost[host]
	switch {
	case !strings.HasPrefix(uri, "/") || IsWildcard(host):
		return nil, nil
	case len(exact) == 1 && exact[0].Path == "":
		return exact[0], nil
	}
	candidates := exact
	if name, _, _ := strings.Cut(host, ":"); name != l.portalName {
		candidates = slices.Concat(exact, l.byHost[wildcardOf(host)])
	}
	switch {
	case len(candidates) == 0:
		return nil, nil
	case candidates[0].Path == "":
		return candidates[0], nil
	}
	return byPath(candidates, uri)
}

// byPath returns the first app whose path holds the URI, if every way of reading that agrees.
func byPath(candidates []*db.App, uri string) (*db.App, error) {
	raw, _, _ := strings.Cut(uri, "?")
	decoded, plain := plainPath(raw)
	folded := fold(decoded)
	_, plainWhenFolded := plainPath(strings.ReplaceAll(folded, " ", "%20"))
	found := slices.IndexFunc(candidates, func(app *db.App) bool { return under(raw, app.Path) })
	lenient := slices.IndexFunc(candidates, func(app *db.App) bool { return under(folded, strings.ToLower(app.Path)) })
	switch {
	case !plain || !plainWhenFolded || found != lenient:
		return nil, ErrAmbiguousPath
	case found < 0:
		return nil, nil
	}
	return candidates[found], nil
}

// HasHost reports whether any app is on a canonical host, at whichever path.
func (l *List) HasHost(host string) bool { return len(l.byHost[host]) > 0 }

// AtURL returns the forward-auth app that a URL leads into, or nil.
func (l *List) AtURL(raw string) *db.App {
	u, ok := parseWebURL(raw)
	if !ok {
		return nil
	}
	// As it is spelled, which is how the proxy will pass it on.
	_, rest, _ := strings.Cut(raw, "://")
	uri, _, _ := strings.Cut(rest[strings.IndexAny(rest+"/", "/?#"):], "#")
	app, _ := l.AtSite(u.Host, "/"+strings.TrimPrefix(uri, "/"))
	if app == nil || OriginAt(*app, u.Host) != Origin(raw) {
		return nil
	}
	return app
}
