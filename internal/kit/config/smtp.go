package config

import (
	"cmp"
	"crypto/x509"
	"net/mail"
	"strings"

	"latchkey/internal/kit/address"
	"latchkey/internal/kit/message"
)

// The values of SMTP.TLS.
const (
	TLSImplicit = "tls"
	TLSStart    = "starttls"
	TLSNone     = "none"
)

// SMTP says how to reach the mail server. With no Host, mail is printed instead.
type SMTP struct {
	Host     string
	Port     int
	User     string
	Password string
	From     string // an address, with or without a display name
	TLS      string
	// RootCAs is nil for the system's roots.
	RootCAs *x509.CertPool
	// OAuth is zero unless User signs in with a token, and not with Password.
	OAuth OAuth
}

// OAuth is a client that gets tokens with the client credentials grant.
type OAuth struct{ TokenURL, ClientID, ClientSecret, Scope string }

func (c *checker) smtp(s Settings, roots *x509.CertPool) SMTP {
	port, mode := c.smtpTransport(s.SMTPPort, strings.ToLower(s.SMTPTLS))
	if _, err := mail.ParseAddress(s.MailFrom); err != nil && s.MailFrom != "" {
		c.refuse("MAIL_FROM", "setting_not_a_sender", message.Quoted("value", s.MailFrom))
	}
	// Whoever may store settings may not read a secret that is fixed from outside, not even off the wire or at another port.
	for _, name := range []Name{"smtp-port", "smtp-tls"} {
		if fixed := c.values["smtp-password"].Fixed() || c.values["smtp-oauth-client-secret"].Fixed(); fixed && c.values[name].Source == FromStore {
			c.refuse(name.Variable(), "setting_fixed_with_secret", message.Text("variable", name.Variable()))
		}
	}
	oauth := c.smtpOAuth(s)
	switch {
	case s.SMTPOAuthTokenURL != "" && s.SMTPPassword != "":
		c.conflict("SMTP_PASSWORD", "SMTP_OAUTH_TOKEN_URL", "setting_password_and_oauth")
	case s.SMTPOAuthTokenURL != "":
		c.need("SMTP_USER", s.SMTPUser, "SMTP_OAUTH_TOKEN_URL", "setting_missing_user")
	case s.SMTPPassword != "":
		c.need("SMTP_USER", s.SMTPUser, "SMTP_PASSWORD", "setting_missing_user")
	case s.SMTPUser != "":
		c.need("SMTP_PASSWORD", s.SMTPPassword, "SMTP_USER", "setting_missing_password")
	}
	// Printing codes to a log is not what someone who named a mail user meant.
	if s.SMTPUser != "" {
		c.need("SMTP_HOST", s.SMTPHost, "SMTP_USER", "setting_missing_host")
	}
	if s.SMTPHost == "" {
		return SMTP{}
	}
	return SMTP{
		Host: c.host("SMTP_HOST", s.SMTPHost), Port: port, TLS: mode, RootCAs: roots,
		User: s.SMTPUser, Password: s.SMTPPassword, OAuth: oauth, From: c.need("MAIL_FROM", s.MailFrom, "SMTP_HOST", "setting_missing_sender"),
	}
}

func (c *checker) smtpOAuth(s Settings) OAuth {
	const endpoint = "SMTP_OAUTH_TOKEN_URL"
	if s.SMTPOAuthClientSecret != "" {
		c.need(endpoint, s.SMTPOAuthTokenURL, "SMTP_OAUTH_CLIENT_SECRET", "setting_missing_oauth")
	}
	if s.SMTPOAuthTokenURL == "" {
		return OAuth{}
	}
	if u := webURL(s.SMTPOAuthTokenURL); u == nil || u.Scheme != "https" && !address.IsLoopback(u.Hostname()) {
		c.refuse(endpoint, "setting_not_https")
	}
	return OAuth{
		TokenURL:     s.SMTPOAuthTokenURL,
		ClientID:     c.need("SMTP_OAUTH_CLIENT_ID", s.SMTPOAuthClientID, endpoint, "setting_missing_oauth"),
		ClientSecret: c.need("SMTP_OAUTH_CLIENT_SECRET", s.SMTPOAuthClientSecret, endpoint, "setting_missing_oauth"),
		Scope:        s.SMTPOAuthScope,
	}
}

func (c *checker) roots(name, path string) *x509.CertPool {
	if path == "" {
		return nil
	}
	pool := x509.NewCertPool()
	if content, err := readFile(path, maxCAFile); err != nil {
		c.fail(name, "%v; name a file that this user can read", err)
	} else if !pool.AppendCertsFromPEM(content) {
		c.fail(name, "%s holds no certificate; give a PEM file, which starts with -----BEGIN CERTIFICATE-----", path)
	}
	return pool
}

// smtpTransport fills in whichever of port and TLS mode is missing from the other.
func (c *checker) smtpTransport(portText, mode string) (int, string) {
	if mode == "" && portText == "465" {
		mode = TLSImplicit
	}
	mode = cmp.Or(mode, TLSStart)
	usualPort, known := map[string]string{TLSImplicit: "465", TLSStart: "587", TLSNone: "25"}[mode]
	if !known {
		c.refuseChoice("SMTP_TLS", mode, TLSImplicit, TLSStart, TLSNone)
	}
	return c.integer("SMTP_PORT", cmp.Or(portText, usualPort, "587"), 1, 65535), mode
}
