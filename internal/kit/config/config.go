// Package config turns flags, LATCHKEY_ variables, the env file and stored values into checked settings.
package config

import (
	"crypto/x509"
	"net/netip"
	"net/url"
	"path/filepath"
	"strings"
	"time"

	"latchkey/db"
)

// Config is the portal's checked configuration. Settings describes each field.
type Config struct {
	Listen string
	// BaseURL has a lower-case ASCII host, no default port and no trailing slash.
	BaseURL *url.URL
	DataDir string
	Name    string
	// SecretKey is nil when the key lives in the data directory.
	SecretKey []byte
	// DatabaseURL is empty for SQLite. It may hold a password.
	DatabaseURL    string
	TrustedProxies []netip.Prefix
	// InternalHost may lack a port, or be empty.
	InternalHost string
	Serving      Serving
	// Language is the tag of the default language. LanguageDir may be empty.
	Language, LanguageDir string
	// Accent is a colour such as #3b54d6, or empty.
	Accent      string
	Logo        Logo
	Links       Links
	SMTP        SMTP
	SMS         SMS
	LDAP        LDAP
	PhoneRegion string
	PhoneSignup bool

	Registration       Registration
	PasswordSignIn     bool
	EmailSignIn        bool
	MFAEnforce         db.Enforcement
	EmailFactor        bool
	TrustBrowserFor    time.Duration
	ConfirmVerified    bool
	PendingTTL         time.Duration
	PendingBindAddress bool
	StepUpMaxAge       time.Duration
	ResendCooldown     time.Duration
	PasswordMinLength  int
	Argon2Memory       uint32 // KiB
	Argon2Time         uint32
	CodeLength         int
	EmailCodeTTL       time.Duration
	PhoneCodeTTL       time.Duration
	FactorCodeTTL      time.Duration
	FactorCodeAttempts int
	VerifyCodeAttempts int
	AuditRetention     time.Duration
	Sessions           Lifetimes
	Backups            Backups

	// Ignored lists the stored settings that could not be used.
	Ignored []Ignored

	// outside is what was given at the start, with secrets read from their files. values adds what is stored.
	outside, values Values
	logoFile        Logo
	languages       []string
	smtpRoots       *x509.CertPool
	ldapRoots       *x509.CertPool
}

// Lifetimes says how long a session lasts: unused, at most, and with "Keep me signed in".
type Lifetimes struct{ Idle, MaxAge, Remembered time.Duration }

// Backups is the schedule of backups. With no Dir, none are made.
type Backups struct {
	Dir   string
	Every time.Duration
	Keep  int
}

// Value returns the text of a setting that is in use, and its source.
func (c Config) Value(name Name) Value { return c.values.Get(name) }

// Link returns the absolute URL of a portal path such as "/auth/login".
func (c Config) Link(path string, query url.Values) string {
	link := *c.BaseURL
	link.Path += "/" + strings.TrimPrefix(path, "/")
	link.RawQuery = query.Encode()
	return link.String()
}

// Origin returns the base URL as a browser spells it in the Origin header.
func (c Config) Origin() string {
	return c.BaseURL.Scheme + "://" + c.BaseURL.Host
}

// Secure reports whether people reach the portal over https.
func (c Config) Secure() bool {
	return c.BaseURL.Scheme == "https"
}

// DatabaseFile returns the path of the SQLite database.
func (c Config) DatabaseFile() string { return filepath.Join(c.DataDir, "latchkey.db") }

// KeyFile returns the path of the master key, unless a setting gives that.
func (c Config) KeyFile() string { return filepath.Join(c.DataDir, "secret.key") }
