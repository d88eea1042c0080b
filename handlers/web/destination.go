package web

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"latchkey/session"
	"latchkey/views"
)

const maxDestination = 8 << 10

// portalPath returns the path and query of a place under base, spelled as it was
// given, or nothing if rd may lead anywhere else in any browser.
func portalPath(rd string, base *url.URL) string {
	rd, ok := plainURL(rd)
	if !ok {
		return ""
	}
	rd = strings.TrimPrefix(rd, base.Scheme+"://"+base.Host)
	if !strings.HasPrefix(rd, base.Path+"/") || strings.HasPrefix(rd, "//") {
		return ""
	}
	u, err := url.Parse(rd)
	if err != nil || strings.HasPrefix(u.Path, "//") || slices.ContainsFunc(strings.Split(u.Path, "/"), isDots) {
		return ""
	}
	return rd
}

func isDots(segment string) bool { return segment == "." || segment == ".." }

// plainURL refuses what browsers drop or reread in a URL, and escapes what a
// Location header cannot carry.
func plainURL(raw string) (string, bool) {
	beforeQuery, _, _ := strings.Cut(raw, "?")
	if len(raw) > maxDestination || strings.Contains(beforeQuery, `\`) {
		return "", false
	}
	var plain strings.Builder
	for _, b := range []byte(raw) {
		switch {
		case b < ' ' || b == 0x7f:
			return "", false
		case b == ' ' || b > 0x7f:
			fmt.Fprintf(&plain, "%%%02X", b)
		default:
			plain.WriteByte(b)
		}
	}
	return plain.String(), true
}

// Href places a portal path under the base URL.
func (r *Request) Href(path string) string { return r.Portal.Config.BaseURL.Path + path }

// WithDestination returns a portal path with the destination added to its query.
func (r *Request) WithDestination(path string) string {
	if r.Return == "" {
		return path
	}
	separator := "?"
	if strings.Contains(path, "?") {
		separator = "&"
	}
	return path + separator + "rd=" + url.QueryEscape(r.Return)
}

// RedirectTo redirects to a portal path, keeping the destination.
func (r *Request) RedirectTo(path string) error {
	return r.Redirect(http.StatusSeeOther, r.Href(r.WithDestination(path)))
}

// RedirectWithNotice is RedirectTo with a notice for that page.
func (r *Request) RedirectWithNotice(notice views.Notice, path string) error {
	r.SetNotice(notice)
	return r.RedirectTo(path)
}

// SetNotice keeps a notice for the next page.
func (r *Request) SetNotice(notice views.Notice) {
	r.Jar.Set(r.Response(), session.NoticeCookie, string(notice), noticeLife)
}

// RedirectOnward redirects to the destination or, with none, to a portal path.
func (r *Request) RedirectOnward(path string) error {
	if r.Return == "" {
		return r.RedirectTo(path)
	}
	return r.Redirect(http.StatusSeeOther, r.Return)
}

// ReturnHere makes this page the destination.
func (r *Request) ReturnHere() {
	r.SetReturn(portalPath(r.Href(r.Request().URL.RequestURI()), r.Portal.Config.BaseURL))
}
