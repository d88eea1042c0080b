package web

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"

	"latchkey/internal/kit/client"
	"latchkey/internal/kit/token"
	"latchkey/session"
)

const (
	maxUserAgent = 400
	// browserLife is the longest that browsers keep a cookie.
	browserLife = 400 * 24 * time.Hour
)

// identify puts the client into Ctx, and gives a new browser its cookie.
func (r *Request) identify() {
	browser := r.Jar.Get(r.Request(), session.BrowserCookie)
	if browser == "" {
		browser = token.Secret()
		r.Jar.Set(r.Response(), session.BrowserCookie, browser, browserLife)
	}
	info := Client(r.Request(), r.Portal.Config.TrustedProxies)
	info.Browser, info.Language = token.Hash(browser), client.From(r.Ctx).Language
	r.Ctx = client.With(r.Ctx, info)
}

// Client returns the address and user agent behind a request.
func Client(req *http.Request, trusted []netip.Prefix) client.Info {
	agent := req.UserAgent()
	return client.Info{
		Addr:      clientAddress(req.RemoteAddr, req.Header.Values("X-Forwarded-For"), trusted),
		UserAgent: strings.ToValidUTF8(agent[:min(len(agent), maxUserAgent)], "?"),
	}
}

// clientAddress walks X-Forwarded-For from the right for as long as each hop was
// named by a trusted proxy. The client itself wrote whatever is further left.
func clientAddress(peer string, forwarded []string, trusted []netip.Prefix) netip.Addr {
	addr := parseHop(peer)
	for _, hop := range slices.Backward(strings.Split(strings.Join(forwarded, ","), ",")) {
		next := parseHop(hop)
		if !isTrusted(addr, trusted) || !next.IsValid() {
			break
		}
		addr = next
	}
	return addr
}

// FromTrustedProxy reports whether the request's own peer may describe another's.
func FromTrustedProxy(req *http.Request, trusted []netip.Prefix) bool {
	return isTrusted(parseHop(req.RemoteAddr), trusted)
}

func isTrusted(addr netip.Addr, trusted []netip.Prefix) bool {
	return slices.ContainsFunc(trusted, func(p netip.Prefix) bool { return p.Contains(addr) })
}

// parseHop reads an address with or without a port, and returns the zero Addr for anything else.
func parseHop(hop string) netip.Addr {
	hop = strings.TrimSpace(hop)
	if withPort, err := netip.ParseAddrPort(hop); err == nil {
		return withPort.Addr().Unmap().WithZone("")
	}
	addr, _ := netip.ParseAddr(hop)
	return addr.Unmap().WithZone("")
}
