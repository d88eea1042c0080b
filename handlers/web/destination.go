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

// Step returns a portal path with the destination added to its query.
func (r *Request) Step(path string) string {
	if r.Return == "" {
		return path
	}
	separator := "?"
	if strings.Contains(path, "?") {
		separator = "&"
	}
	return path + separator + "rd=" + url.QueryEscape(r.Return)
}

// Go redirects to a portal path, keeping the destination.
func (r *Request) Go(path string) error { return r.Redirect(http.StatusSeeOther, r.Href(r.Step(path))) }

// Tell is Go with a notice for that page.
func (r *Request) Tell(notice views.Notice, path string) error {
	r.Leave(notice)
	return r.Go(path)
}

// Leave keeps a notice for the next page.
func (r *Request) Leave(notice views.Notice) {
	r.Jar.Set(r.Response(), session.NoticeCookie, string(notice), noticeLife)
}

// Onward redirects to the destination or, with none, to a portal path.
func (r *Request) Onward(path string) error {
	if r.Return == "" {
		return r.Go(path)
	}
	return r.Redirect(http.StatusSeeOther, r.Return)
}

// ReturnHere makes this very page the destination.
func (r *Request) ReturnHere() {
	r.Return = portalPath(r.Href(r.Request().URL.RequestURI()), r.Portal.Config.BaseURL)
}
