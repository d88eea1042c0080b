package forwardauth

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"latchkey/internal/ops/grants"
)

func FuzzOnlyAPersonalTokenIsTakenFromAuthorization(f *testing.F) {
	f.Add("bearer  "+grants.TokenPrefix+"a ", "ana", "a:b")
	f.Add("Basic YTpi", "", "")
	f.Add("Digest "+grants.TokenPrefix, grants.TokenPrefix, "ü")
	f.Fuzz(func(t *testing.T, header, user, rest string) {
		req := &http.Request{Header: http.Header{"Authorization": {header}}}
		_, password, _ := req.BasicAuth()
		inBearer := strings.HasPrefix(strings.ToLower(header), "bearer ")
		if got := personalToken(req); got != "" && (!strings.HasPrefix(got, grants.TokenPrefix) || got != strings.TrimSpace(password) && (!inBearer || got != strings.TrimSpace(header[7:]))) {
			t.Errorf("%q gives %q", header, got)
		}
		secret := strings.TrimSpace(grants.TokenPrefix + rest)
		if req.SetBasicAuth(strings.ReplaceAll(user, ":", ""), secret); personalToken(req) != secret {
			t.Errorf("the password %q of %q gives %q", secret, user, personalToken(req))
		}
	})
}

func FuzzAHeaderThatCGIReadsAsAnIdentityIsAnAlias(f *testing.F) {
	for _, seed := range []string{"Remote-User", "remote_user", "Remote.Groups", "_Remote--Id_", "Remoteuser", "Remote-Users"} {
		f.Add(seed)
	}
	token, punctuation := regexp.MustCompile("^[\\w!#$%&'*+.^`|~-]+$"), regexp.MustCompile(`[^A-Za-z0-9]+`)
	f.Fuzz(func(t *testing.T, sent string) {
		name := http.CanonicalHeaderKey(sent)
		read := http.CanonicalHeaderKey(strings.Trim(punctuation.ReplaceAllString(name, "-"), "-"))
		if want := slices.Contains(identityHeaders[:], read) && name != read; token.MatchString(sent) && isAlias(name) != want {
			t.Errorf("%q is read as %q, and isAlias is %v", name, read, !want)
		}
	})
}

func FuzzNginxAndCaddyDescribeARequestAlike(f *testing.F) {
	f.Add(true, "Wiki.test:443", "a?b=http://c.test/d")
	f.Add(false, "[::1]:80", "/a.test/")
	caddy, nginx := ForCaddy(nil).(*endpoint), ForNginx(nil).(*endpoint)
	f.Fuzz(func(t *testing.T, secure bool, host, path string) {
		scheme := map[bool]string{true: "https", false: "http"}[secure]
		// Each gets the other's headers too, as a visitor can send them.
		h := http.Header{"X-Forwarded-Proto": {scheme}, "X-Forwarded-Host": {host}, "X-Forwarded-Uri": {"/" + path}, "X-Original-Url": {"https://other.test/"}}
		want := caddy.read(h)
		h["X-Original-Url"], h["X-Forwarded-Host"], want.nginx = []string{scheme + "://" + host + "/" + path}, []string{"other.test"}, true
		if got := nginx.read(h); got != want && !strings.Contains(host, "/") {
			t.Errorf("nginx gives %+v, and Caddy %+v", got, want)
		}
	})
}
