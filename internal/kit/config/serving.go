package config

import (
	"net/netip"
	"net/url"
	"strings"
)

// Serving says how the server listens and logs.
type Serving struct {
	CertFile, KeyFile string
	AutoHTTPS         bool
	// ACMEDirectory is empty for Let's Encrypt.
	ACMEDirectory string
	MetricsListen string
	JSONLogs      bool
}

func (c *checker) serving(s Settings, base *url.URL) Serving {
	v := Serving{
		CertFile: s.TLSCertFile, KeyFile: s.TLSKeyFile, AutoHTTPS: c.boolean("AUTO_HTTPS", s.AutoHTTPS),
		ACMEDirectory: s.ACMEDirectory, MetricsListen: s.MetricsListen, JSONLogs: s.LogFormat == "json",
	}
	if !v.JSONLogs && s.LogFormat != "text" {
		c.fail("LOG_FORMAT", "%q will not do; use text or json", s.LogFormat)
	}
	if v.MetricsListen != "" {
		c.listenPort("METRICS_LISTEN", v.MetricsListen)
	}
	c.acme(s, v)
	ownFiles := v.CertFile+v.KeyFile != ""
	if ownFiles {
		if err := checkKeyPair(v.CertFile, v.KeyFile); err != nil {
			c.fail("TLS_CERT_FILE", "%v; give a PEM certificate here and its key in %sTLS_KEY_FILE", err, prefix)
		}
	}
	switch {
	case base == nil:
	case v.AutoHTTPS && ownFiles:
		c.fail("AUTO_HTTPS", "%sTLS_CERT_FILE is set too; keep only one", prefix)
	case v.AutoHTTPS && (base.Scheme != "https" || !isDomain(base.Hostname())):
		c.fail("AUTO_HTTPS", "set %sBASE_URL to https:// and the portal's public domain name", prefix)
	case ownFiles && s.BaseURL != "" && base.Scheme != "https":
		c.fail("BASE_URL", "the server speaks https, so this must start with https://")
	}
	return v
}

func (c *checker) acme(s Settings, v Serving) {
	// Another port on loopback may be meant, behind a proxy that passes TLS on.
	if v.AutoHTTPS && s.Listen == "127.0.0.1:8080" {
		c.fail("AUTO_HTTPS", "the certificate authority connects to port 443, and cannot reach %s; set %sLISTEN to :443", s.Listen, prefix)
	}
	if v.ACMEDirectory == "" {
		return
	}
	if u, err := url.Parse(v.ACMEDirectory); err != nil || u.Scheme != "https" || u.Hostname() == "" || u.User != nil {
		c.fail("ACME_DIRECTORY", "use an https address with no user name, such as https://ca.example.com/acme/directory")
	}
	if !v.AutoHTTPS {
		c.fail("ACME_DIRECTORY", "this has no effect unless %sAUTO_HTTPS is true; set that, or unset this", prefix)
	}
}

func isDomain(host string) bool {
	_, err := netip.ParseAddr(host)
	return err != nil && strings.Contains(host, ".")
}
