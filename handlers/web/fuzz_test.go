package web

import (
	"net/netip"
	"net/url"
	"strings"
	"testing"
)

func FuzzAReturnURLStaysInThePortal(f *testing.F) {
	for _, seed := range []string{
		"/sso/account?q=a%26b", "https://login.example.com/sso/x", "//evil.example", `/\evil.example`, "/\t/evil.example", "/sso/%2e%2e/x",
		"https://login.example.com.evil.example/sso/", "https://login.example.com@evil.example/", "https://login.example.com//evil.example", "/sso/ü #x",
	} {
		f.Add(seed, true)
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, rd string, underPath bool) {
		base := &url.URL{Scheme: "https", Host: "login.example.com"}
		if underPath {
			base.Path = "/sso"
		}
		got := portalPath(rd, base)
		if got == "" {
			return
		}
		// Browsers drop tabs and line breaks, read a backslash as a slash, and %2e as a dot.
		end, err := base.Parse(strings.NewReplacer("\t", "", "\n", "", "\r", "", `\`, "/", "%2e", ".", "%2E", ".").Replace(got))
		if err != nil || end.Scheme != base.Scheme || end.Host != base.Host || !strings.HasPrefix(end.Path, base.Path+"/") {
			t.Errorf("%q is followed as %q, to %v: %v", rd, got, end, err)
		}
	})
}

func FuzzAClientCannotChooseItsAddress(f *testing.F) {
	for _, seed := range []string{"", "10.0.0.2", "198.51.100.1, 10.0.0.2", "[::1]:80,,", "::ffff:10.0.0.1", "fe80::1%eth0", "unknown"} {
		f.Add(seed)
	}
	trusted, client := []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}, netip.MustParseAddr("192.0.2.1")
	f.Fuzz(func(t *testing.T, claimed string) {
		for _, got := range []netip.Addr{
			clientAddress("192.0.2.1:5000", []string{claimed}, trusted),
			clientAddress("10.0.0.1:5000", []string{claimed + ", 192.0.2.1"}, trusted),
			clientAddress("10.0.0.1:5000", []string{claimed, "192.0.2.1", "10.0.0.2"}, trusted),
		} {
			if got != client {
				t.Errorf("claiming %q gave %v", claimed, got)
			}
		}
	})
}
