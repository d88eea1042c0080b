// Package forwardauth answers a proxy's question whether a request may reach an app.
// It runs for every request to every app, so it passes no page middleware, and answers
// from memory as a rule.
package forwardauth

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/ops/access"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/grants"
	"latchkey/internal/ops/refusals"
	"latchkey/internal/portal"
	"latchkey/session"
)

// maxNginxGroups fits in the buffer of the printed configuration, beside the other headers.
const maxNginxGroups = 120 << 10

// endpoint answers one kind of proxy.
type endpoint struct {
	portal *portal.Portal
	path   string
	// read takes the original from one kind of proxy's headers, and from no other's.
	read      func(http.Header) original
	untrusted sync.Once
}

func (g *endpoint) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	c := check{endpoint: g, w: w, req: req, original: g.read(req.Header)}
	if err := c.run(); err != nil {
		if req.Context().Err() == nil {
			g.portal.Log.Error("forward auth failed", "error", err)
		}
		c.unavailable()
	}
}

// check is one question from a proxy.
type check struct {
	*endpoint
	original
	w    http.ResponseWriter
	req  *http.Request
	view access.Check
	app  *db.App
}

func (c *check) run() error {
	ambiguous, err := c.findApp(c.portal.Access.Begin)
	// Another process may have just added the app, or eased a rule that the portal's page has already
	// gone by. A check that lagged would refuse the one, and send the other round in circles.
	if err == nil && (c.app == nil || strings.Contains(c.uri, grants.CallbackPath)) {
		ambiguous, err = c.findApp(c.portal.Access.BeginFresh)
	}
	if err != nil {
		return err
	}
	if why := c.checkRequest(ambiguous); why != nil {
		return c.refuse(why, "")
	}
	switch path, query, _ := strings.Cut(c.uri, "?"); strings.TrimPrefix(path, c.app.Path) {
	case grants.CallbackPath:
		return c.callback(query)
	case signInPath:
		return c.signInLink(query)
	}
	return c.decide()
}

func (c *check) findApp(begin func(context.Context) (access.Check, error)) (ambiguous bool, err error) {
	if c.view, err = begin(c.req.Context()); err != nil {
		return false, err
	}
	c.app, err = c.view.Apps.AtSite(c.host, c.uri)
	return errors.Is(err, apps.ErrAmbiguousPath), nil
}

// checkRequest refuses a request that cannot be judged, whoever made it.
func (c *check) checkRequest(ambiguous bool) *fault.Error {
	if !web.FromTrustedProxy(c.req, c.portal.Config.TrustedProxies) {
		c.untrusted.Do(func() {
			c.portal.Log.Warn("forward auth was asked by an address that is not in LATCHKEY_TRUSTED_PROXIES", "address", c.req.RemoteAddr)
		})
		peer, _, _ := net.SplitHostPort(c.req.RemoteAddr)
		c.record(refusals.UntrustedProxy, peer)
		return fault.Forbidden("proxy_not_trusted")
	}
	if alias := findAlias(c.req.Header); alias != "" {
		c.record(refusals.HeaderAlias, alias)
		return fault.Forbidden("identity_header_alias", message.Text("header", alias))
	}
	switch site := strings.TrimPrefix(c.req.URL.Path[len(c.path):], "/"); {
	case len(c.req.URL.Path) > len(c.path) && !c.isFor(site):
		c.record(refusals.WrongSite, strings.TrimSuffix(site, "/")+" "+c.host)
		return fault.Forbidden("wrong_site")
	case c.app != nil:
		return nil
	case ambiguous:
		c.app, _ = c.view.Apps.AtSite(c.host, "/")
		c.record(refusals.AmbiguousPath, c.host)
		return fault.Forbidden("path_ambiguous")
	case c.host == "" || !strings.HasPrefix(c.uri, "/"):
		c.record(refusals.NoOriginal, "")
	case c.view.Apps.HasHost(c.host):
		c.record(refusals.UnknownPath, c.host)
	default:
		c.record(refusals.UnknownSite, c.host)
	}
	return fault.Forbidden("host_not_registered")
}

// isFor reports whether the request is for the site that the endpoint's path names. Traefik takes the host from the
// visitor, who could name another app's port. A path, even an empty one, also keeps a wider app from standing in for one that was removed.
func (c *check) isFor(site string) bool {
	host, path, hasPath := strings.Cut(site, "/")
	host = apps.CanonicalHost(c.scheme, host)
	switch {
	case !apps.HostMatches(host, c.host):
		return false
	case !hasPath || c.app == nil:
		return true
	}
	return (apps.IsWildcard(host) || c.app.Host == host) && (path == "" || strings.HasPrefix(c.app.Path+"/", "/"+path+"/"))
}

// record notes a refusal for admins.
func (c *check) record(cause message.ID, detail string) {
	var appID string
	if c.app != nil {
		appID = c.app.ID
	}
	c.portal.Refusals.Record(appID, cause, detail)
}

func (c *check) decide() error {
	if c.isPreflight() && c.app.Preflight {
		return c.allow(access.Identity{})
	}
	who, decision, err := c.identify()
	switch {
	case err != nil:
		return err
	case decision == session.Allowed:
		return c.allow(who)
	case apps.IsPublic(*c.app, c.uri):
		return c.allow(access.Identity{})
	case decision == session.Forbidden:
		return c.refuse(fault.Forbidden("app_forbidden"), c.portal.Config.Link(web.EnterPath, url.Values{"to": {c.destination()}}))
	case c.isPreflight():
		c.record(refusals.NoPreflight, c.req.Header.Get("Origin"))
	}
	return c.signIn(c.destination())
}

// isPreflight reports whether a browser asks what another origin's script may send. It adds no credentials
// to that, nor a header that makes an app take it for another method.
func (c *check) isPreflight() bool {
	has := func(name string) bool { return c.req.Header.Get(name) != "" }
	return c.method == http.MethodOptions && has("Origin") && has("Access-Control-Request-Method") &&
		!has("X-Http-Method-Override") && !has("X-Http-Method") && !has("X-Method-Override")
}

var identityHeaders = [...]string{"Remote-User", "Remote-Id", "Remote-Email", "Remote-Name", "Remote-Groups"}

// allow sends empty headers too, as some proxies keep the visitor's own when ours is missing.
func (c *check) allow(who access.Identity) error {
	if c.nginx && len(who.Groups()) > maxNginxGroups {
		c.record(refusals.TooManyGroups, who.Login())
		return c.refuse(fault.Forbidden("too_many_groups"), "")
	}
	h, values := c.w.Header(), [len(identityHeaders)]string{who.Login(), who.ID(), who.Email(), who.Name(), who.Groups()}
	for i, name := range identityHeaders {
		h[name] = values[i : i+1 : i+1]
	}
	c.w.WriteHeader(http.StatusOK)
	return nil
}
