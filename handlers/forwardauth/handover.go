package forwardauth

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"latchkey/handlers/web"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/grants"
	"latchkey/internal/ops/refusals"
	"latchkey/session"
	"latchkey/views/locale"
)

// The app's id ends each name, as apps on two ports of one host share cookies.
const (
	appCookie = "latchkey_app_"
	// nonceCookie ties a hand-over to the browser that began it.
	nonceCookie = "latchkey_nonce_"
)

// signInPath is beside grants.CallbackPath.
const signInPath = "/.latchkey/sign-in"

// maxDestination is the longest escaped URL that comes through a sign-in.
const maxDestination = 6000

func (c *check) jar() session.Jar { return session.Jar{Secure: strings.HasPrefix(c.app.URL, "https:")} }

func (c *check) cookieName(kind string) session.Cookie { return session.Cookie(kind + c.app.ID[:8]) }

func (c *check) cookie(kind string) string { return c.jar().Get(c.req, c.cookieName(kind)) }

// setCookie may be called once for an answer: nginx passes on only one.
func (c *check) setCookie(kind, value string, life time.Duration) {
	c.jar().Set(c.w, c.cookieName(kind), value, life)
}

func (c *check) home() string { return apps.HomeAt(*c.app, c.host) }

// ownURL reports whether a URL leads into this app, on this host.
func (c *check) ownURL(raw string) bool {
	return c.view.Apps.AtURL(raw) == c.app && apps.Origin(raw) == apps.OriginAt(*c.app, c.host)
}

// destination is where the person returns after signing in. A form's or a script's own URL is no page, so they return to the one they were on.
func (c *check) destination() string {
	to, from := apps.OriginAt(*c.app, c.host)+c.uri, c.req.Referer()
	if (c.method == http.MethodPost || !c.wantsPage()) && c.ownURL(from) {
		to = from
	}
	return c.ifShort(to)
}

func (c *check) ifShort(to string) string {
	if len(url.QueryEscape(to)) > maxDestination {
		return c.home()
	}
	return to
}

// signInLink begins a hand-over for an app whose service worker answers every other page by itself.
func (c *check) signInLink(query string) error {
	values, _ := url.ParseQuery(query)
	if to := values.Get("rd"); c.ownURL(to) && !strings.Contains(to, signInPath) {
		return c.signIn(c.ifShort(to))
	}
	return c.signIn(c.home())
}

// wantsPage reports whether a redirect to the portal is of use. A script cannot read another
// origin's answer, so it would see only a network error.
func (c *check) wantsPage() bool {
	h := c.req.Header
	script := h.Get("Sec-Fetch-Dest") == "empty" && h.Get("Sec-Fetch-Mode") == "cors" || h.Get("X-Requested-With") == "XMLHttpRequest"
	return strings.Contains(h.Get("Accept"), "text/html") && !script && (c.isBrowser() || personalToken(c.req) == "")
}

func (c *check) isBrowser() bool { return strings.HasPrefix(c.req.UserAgent(), "Mozilla/") }

// signIn begins a hand-over. Only a page gets a nonce and one that exists is kept, so
// that a burst of requests or a second tab does not replace the nonce of the first.
func (c *check) signIn(destination string) error {
	page := c.wantsPage()
	nonce := c.cookie(nonceCookie)
	// nginx's endpoint cannot tell whether the configuration will follow Location.
	if nonce == "" && (page || c.nginx) {
		nonce = token.Secret()
		c.setCookie(nonceCookie, nonce, 0)
	}
	query := url.Values{"rd": {destination}}
	if nonce != "" {
		query.Set("state", token.Hash(nonce))
	}
	why := fault.Forbidden("app_sign_in_required")
	if personalToken(c.req) != "" {
		why = fault.Forbidden("token_refused")
	}
	if !page {
		c.w.Header().Set("WWW-Authenticate", c.challenge())
	}
	return c.redirect(c.portal.Config.Link("/auth/login", query), page, why)
}

// challenge offers Basic where a token may be its password: git and WebDAV clients send none until
// they are asked. A browser would show a password dialog.
func (c *check) challenge() string {
	if c.app.Tokens && !c.isBrowser() {
		return `Basic realm="personal token"`
	}
	return "Session"
}

// callback ends a hand-over. One that fails begins again, which needs no click while the
// portal's session lives. Without the nonce it would fail for ever, so it is explained.
func (c *check) callback(query string) error {
	values, _ := url.ParseQuery(query)
	nonce := c.cookie(nonceCookie)
	h, err := c.portal.Grants.Redeem(c.req.Context(), *c.app, c.host, values.Get("code"), nonce)
	switch {
	case err == nil:
		c.setCookie(appCookie, h.Cookie, h.Life)
	case !errors.Is(err, grants.ErrInvalid):
		return err
	case nonce == "":
		c.record(refusals.NoCookies, c.host)
		return c.refuse(fault.Forbidden("app_cookies_required"),
			c.portal.Config.Link(web.NoCookiesPath, url.Values{"to": {c.home()}}))
	}
	return c.redirect(cmp.Or(h.Target, c.home()), true, fault.Forbidden("app_sign_in_required"))
}

func (c *check) redirect(location string, page bool, why *fault.Error) error {
	status := http.StatusUnauthorized
	switch {
	case page && c.nginx:
		// The configuration turns this 401 into the redirect.
		c.w.Header().Set("Latchkey-Redirect", "1")
	case page:
		status = http.StatusSeeOther
	}
	c.w.Header().Set("Location", location)
	return c.answer(status, why)
}

// refuse answers 403. A browser then moves on to the portal's page about it, if there is one.
func (c *check) refuse(why *fault.Error, page string) error {
	if page != "" {
		c.w.Header().Set("Refresh", "0; url="+page)
	}
	return c.answer(http.StatusForbidden, why)
}

func (c *check) unavailable() {
	status := http.StatusServiceUnavailable
	if c.nginx {
		status = http.StatusForbidden
	}
	_ = c.answer(status, fault.Forbidden("access_check_failed"))
}

func (c *check) answer(status int, why *fault.Error) error {
	c.w.Header().Set("Cache-Control", "no-store")
	http.Error(c.w, c.locale().Refusal(why), status)
	return nil
}

// locale has only the header to go by, as the portal's cookies do not reach an app's host. Programs send none.
func (c *check) locale() *locale.Locale {
	wishes := c.req.Header.Get("Accept-Language")
	if wishes == "" || wishes == "*" {
		return locale.English()
	}
	return c.portal.Languages.Get(c.portal.Languages.Match(wishes), c.portal.Config.Language)
}
