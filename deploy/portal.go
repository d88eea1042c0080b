package deploy

import (
	"bytes"
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"net"
	"net/url"
	"path/filepath"
	"strings"

	"latchkey/internal/kit/config"
)

// portal is how a proxy reaches the portal.
type portal struct {
	// Address has a port.
	Address string
	// ServerName is set if the portal speaks https, and is a name on its certificate.
	ServerName string
	// CertFile is set if no public authority signed that certificate.
	CertFile string
	// NginxVerifies means that nginx can check it: by a host name, and up to a root that the system or CertFile has.
	NginxVerifies bool
}

func (p portal) URL() string {
	if p.ServerName != "" {
		return "https://" + p.Address
	}
	return "http://" + p.Address
}

// CaddyUpstream has a scheme only for https.
func (p portal) CaddyUpstream() string {
	if p.ServerName != "" {
		return p.URL()
	}
	return p.Address
}

// NamedURL is for a proxy that takes the certificate's name from the address.
func (p portal) NamedURL() string {
	if p.ServerName == "" {
		return p.URL()
	}
	_, port, _ := net.SplitHostPort(p.Address)
	return "https://" + net.JoinHostPort(p.ServerName, port)
}

func portalOf(cfg config.Config, fromContainer bool) (portal, error) {
	p := portal{Address: addressOf(cfg, fromContainer)}
	switch {
	case cfg.Serving.AutoHTTPS:
		p.ServerName, p.NginxVerifies = cfg.BaseURL.Hostname(), true
	case cfg.Serving.CertFile != "":
		err := p.readCertificate(cfg)
		return p, err
	}
	return p, nil
}

func addressOf(cfg config.Config, fromContainer bool) string {
	host, port, _ := net.SplitHostPort(cfg.Listen)
	ip := net.ParseIP(host)
	everywhere := host == "" || ip.IsUnspecified()
	switch internal := (url.URL{Host: cfg.InternalHost}); {
	case internal.Host != "":
		host, port = internal.Hostname(), cmp.Or(internal.Port(), port)
	case fromContainer && (everywhere || ip.IsLoopback() || host == "localhost"):
		host = "latchkey"
	case everywhere:
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port)
}

func (p *portal) readCertificate(cfg config.Config) error {
	pair, err := tls.LoadX509KeyPair(cfg.Serving.CertFile, cfg.Serving.KeyFile)
	if err != nil {
		return err
	}
	chain, last := x509.NewCertPool(), pair.Leaf
	for _, der := range pair.Certificate[1:] {
		if last, err = x509.ParseCertificate(der); err != nil {
			return err
		}
		chain.AddCert(last)
	}
	p.ServerName = nameOn(pair.Leaf, cfg.BaseURL.Hostname())
	_, unverified := pair.Leaf.Verify(x509.VerifyOptions{Intermediates: chain})
	p.NginxVerifies = net.ParseIP(p.ServerName) == nil && (unverified == nil || bytes.Equal(last.RawIssuer, last.RawSubject))
	if unverified != nil {
		p.CertFile, err = filepath.Abs(cfg.Serving.CertFile)
	}
	return err
}

// nameOn prefers the portal's public name, which the certificate may lack if a proxy in front has its own.
func nameOn(leaf *x509.Certificate, public string) string {
	switch {
	case leaf.VerifyHostname(public) == nil:
	case len(leaf.DNSNames) > 0 && strings.HasPrefix(leaf.DNSNames[0], "*."):
		return "latchkey" + leaf.DNSNames[0][1:]
	case len(leaf.DNSNames) > 0:
		return leaf.DNSNames[0]
	case len(leaf.IPAddresses) > 0:
		return leaf.IPAddresses[0].String()
	}
	return public
}
