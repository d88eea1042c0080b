package portaltest

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
)

// Site is a portal as browsers reach it: through a proxy that ends TLS, and gives
// each request to the next server in turn.
type Site struct {
	Clock *Clock
	// MaxHeaders, if set, is how many bytes of headers the proxy takes from one of the portal's pages.
	MaxHeaders int

	t         testing.TB
	base      *url.URL
	servers   []string
	turn      atomic.Uint64
	transport http.Transport
}

// Remote returns the site of servers that listen elsewhere on loopback. Its clock
// runs, and advancing it moves only the authenticators.
func Remote(t testing.TB, baseURL string, servers ...string) *Site {
	t.Helper()
	base, err := url.Parse(baseURL)
	Must(t, err)
	s := &Site{Clock: &Clock{running: true}, t: t, base: base, servers: servers}
	s.transport.MaxIdleConnsPerHost = 256
	t.Cleanup(s.transport.CloseIdleConnections)
	return s
}

// RoundTrip sends a request to the portal, whatever its URL's scheme and host. One for
// another host under .test stands for a visit to an app, and is checked as Caddy would. A
// server that does not answer in full gives 502.
func (s *Site) RoundTrip(req *http.Request) (*http.Response, error) {
	proxied := req.Clone(req.Context())
	proxied.Host = req.URL.Host
	toApp := strings.HasSuffix(req.URL.Hostname(), ".test") && req.URL.Host != s.base.Host
	if toApp {
		askAsCaddy(proxied)
	}
	proxied.URL.Scheme, proxied.URL.Host = "http", s.servers[s.turn.Add(1)%uint64(len(s.servers))]
	resp, body, err := s.fetch(proxied)
	if err == nil && !toApp && s.MaxHeaders > 0 {
		if head, _ := httputil.DumpResponse(resp, false); len(head) > s.MaxHeaders {
			err = errors.New("upstream sent too big header")
		}
	}
	if err != nil {
		resp, body = &http.Response{StatusCode: http.StatusBadGateway, Header: http.Header{}}, []byte(err.Error())
	}
	resp.Request, resp.Body = req, io.NopCloser(bytes.NewReader(body))
	return resp, nil
}

func (s *Site) fetch(req *http.Request) (*http.Response, []byte, error) {
	resp, err := s.transport.RoundTrip(req)
	if err != nil {
		return nil, nil, err
	}
	defer resp.Body.Close()
	body, err := io.ReadAll(resp.Body)
	return resp, body, err
}
