package views

import (
	"net/url"
	"strings"
)

// href places a portal path under the base URL.
func (p Page) href(path string) string {
	return p.Base + path
}

// step is href for another step of signing in, which keeps the destination.
func (p Page) step(path string) string {
	if p.Return == "" {
		return p.href(path)
	}
	if strings.Contains(path, "?") {
		return p.href(path) + "&rd=" + url.QueryEscape(p.Return)
	}
	return p.href(path) + "?rd=" + url.QueryEscape(p.Return)
}

// returnOr is the destination, or the portal path when there is none.
func (p Page) returnOr(path string) string {
	if p.Return == "" {
		return p.href(path)
	}
	return p.Return
}
