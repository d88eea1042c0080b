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
func (l *List) AtSite(host, uri string) (*db.App, error) {
	switch candidates := l.candidates(host); {
	case !strings.HasPrefix(uri, "/") || IsWildcard(host) || len(candidates) == 0:
		return nil, nil
	case candidates[0].Path == "":
		return candidates[0], nil
	default:
		return byPath(candidates, uri)
	}
}

// candidates returns the apps that may cover a host. An exact host beats a wildcard, and then the longest path wins.
func (l *List) candidates(host string) []*db.App {
	exact := l.byHost[host]
	if name, _, _ := strings.Cut(host, ":"); name == l.portalName || len(exact) > 0 && exact[len(exact)-1].Path == "" {
		return exact
	}
	return slices.Concat(exact, l.byHost[wildcardOf(host)])
}

// byPath returns the first app whose path holds the URI, if every way of reading that agrees.
func byPath(candidates []*db.App, uri string) (*db.App, error) {
	raw, _, _ := strings.Cut(uri, "?")
	found := slices.IndexFunc(candidates, func(app *db.App) bool { return under(raw, app.Path) })
	readings, ok := lenientReadings(raw)
	disagrees := func(reading string) bool {
		return found != slices.IndexFunc(candidates, func(app *db.App) bool { return under(reading, strings.ToLower(app.Path)) })
	}
	switch {
	case !ok || slices.ContainsFunc(readings, disagrees):
		return nil, ErrAmbiguousPath
	case found < 0:
		return nil, nil
	}
	return candidates[found], nil
}

// Fallback returns the app that covers an app's site once that app has left it, or nil.
func (l *List) Fallback(app db.App) *db.App {
	others := slices.DeleteFunc(slices.Clone(l.All), func(other db.App) bool { return other.Host == app.Host && other.Path == app.Path })
	for _, other := range newList(others, l.portalName).candidates(app.Host) {
		if under(app.Path, other.Path) {
			return other
		}
	}
	return nil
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
