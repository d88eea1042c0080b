package apps

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"latchkey/db"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

// notAppSchemes are handled by the browser or the system, so no native app can own one.
var notAppSchemes = strings.Fields(`ws wss ftp ftps sftp file filesystem blob data javascript vbscript livescript mocha about view-source jar
	res resource chrome edge opera brave moz-icon content intent mailto tel sms smb ldap gopher telnet ssh search-ms ms-msdt`)

// httpOrTypo is no native app's either.
var httpOrTypo = regexp.MustCompile(`^h*t+p+s*$`)

func checkRedirectURIs(typed []string) ([]string, error) {
	var uris []string
	for _, item := range typed {
		uri := withASCIIHost(item)
		if !isPlainURI(uri) || Origin(uri) == "" && !isNativeURI(uri) {
			return nil, fault.Invalid("redirect_uris", "redirect_uri_invalid", message.Quoted("value", item))
		}
		uris = append(uris, uri)
	}
	return uris, nil
}

func checkLogoutURI(typed string) (string, error) {
	uri := withASCIIHost(typed)
	if uri != "" && (!isPlainURI(uri) || Origin(uri) == "") {
		return "", fault.Invalid("backchannel_logout_uri", "logout_uri_invalid", message.Quoted("value", typed))
	}
	return uri, nil
}

func isPlainURI(uri string) bool {
	return !strings.ContainsFunc(uri, func(r rune) bool { return r <= ' ' || r > '~' || r == '#' || r == '*' })
}

// isNativeURI reports whether uri has a native app's own scheme. One with no dot
// needs a slash after it, or "localhost:3000/callback" would pass for one.
func isNativeURI(uri string) bool {
	u, err := url.Parse(uri)
	return err == nil && u.Scheme != "" && !slices.Contains(notAppSchemes, u.Scheme) && !httpOrTypo.MatchString(u.Scheme) &&
		(u.Opaque == "" || strings.Contains(u.Scheme, "."))
}

var loopbackURI = regexp.MustCompile(`^(http://(?:127\.0\.0\.1|\[::1\]|localhost))(:[1-9][0-9]{0,4})?([/?].*)?$`)

// AcceptsRedirect reports whether uri is one of the app's redirect URIs. A native app listens on whichever
// loopback port is free, so there the port may differ (RFC 8252). A port that is registered for localhost holds.
func AcceptsRedirect(app db.App, uri string) bool {
	if slices.Contains(app.RedirectURIs, uri) {
		return true
	}
	asked := loopbackURI.FindStringSubmatch(uri)
	return asked != nil && slices.ContainsFunc(app.RedirectURIs, func(registered string) bool {
		own := loopbackURI.FindStringSubmatch(registered)
		return own != nil && own[1] == asked[1] && own[3] == asked[3] && (own[2] == "" || own[1] != "http://localhost")
	})
}
