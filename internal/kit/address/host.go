package address

import (
	"net/netip"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/idna"
)

// Host returns a host name in lower-case ASCII, as browsers send it.
func Host(typed string) (ascii string, ok bool) {
	// Not strict, because container names may hold underscores.
	ascii, err := idna.New(idna.MapForLookup(), idna.StrictDomainName(false), idna.CheckHyphens(false), idna.Transitional(false)).ToASCII(typed)
	return ascii, err == nil && utf8.ValidString(typed) && strings.Trim(ascii, "abcdefghijklmnopqrstuvwxyz0123456789-_.") == ""
}

// IsLoopback reports whether a host, with no port, is this machine.
func IsLoopback(host string) bool {
	ip, _ := netip.ParseAddr(host)
	return host == "localhost" || ip.IsLoopback()
}
