// Package ldap reads people and their groups from a directory, and checks passwords there. It never
// writes, and follows no referral. Every error is a refusal that tells an operator what to change.
package ldap

import (
	"context"
	"crypto/tls"
	"net"
	"strings"
	"time"

	goldap "github.com/go-ldap/ldap/v3"
	"golang.org/x/sync/semaphore"

	"latchkey/internal/kit/config"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

const (
	maxConnections = 16
	// connectTimeout covers the wait for a free connection, TLS and the bind.
	connectTimeout = 5 * time.Second
	// SignInTimeout is the life of a connection that a person waits for.
	SignInTimeout = 8 * time.Second
	// SyncTimeout is the life of one that reads everyone.
	SyncTimeout = 10 * time.Minute
)

// Client opens connections to one directory.
type Client struct {
	config config.LDAP
	slots  *semaphore.Weighted
}

// NewClient connects to nothing yet.
func NewClient(cfg config.LDAP) *Client {
	return &Client{config: cfg, slots: semaphore.NewWeighted(maxConnections)}
}

// Conn is a connection that is bound as the portal's own account.
type Conn struct {
	conn   *goldap.Conn
	config config.LDAP
	schema schema
	budget readBudget
}

// With runs fn on a new connection, which is cut after timeout or when ctx ends.
func (c *Client) With(ctx context.Context, timeout time.Duration, fn func(*Conn) error) error {
	if !c.config.On() {
		return fault.Conflict("", "ldap_not_set_up")
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	connecting, connected := context.WithTimeout(ctx, connectTimeout)
	defer connected()
	if err := c.slots.Acquire(connecting, 1); err != nil {
		return failed(err)
	}
	defer c.slots.Release(1)
	socket, err := new(net.Dialer).DialContext(connecting, "tcp", net.JoinHostPort(c.config.Host, c.config.Port))
	if err != nil {
		return failed(err)
	}
	// The library takes no context, and each of its calls ends when the socket closes.
	cut := func() { _ = socket.Close() }
	context.AfterFunc(ctx, cut)
	keep := context.AfterFunc(connecting, cut)
	conn := &Conn{config: c.config, schema: schemaOf(c.config)}
	defer func() { _ = conn.conn.Close() }()
	conn.budget.left.Store(lookupBytes)
	err = conn.start(budgetedConn{socket, &conn.budget})
	if !keep() {
		return failed(connecting.Err())
	}
	if err == nil {
		err = fn(conn)
	}
	if conn.budget.spent() {
		return failed(errTooLarge)
	}
	if err != nil && ctx.Err() != nil {
		return failed(ctx.Err())
	}
	return err
}

// start leaves a connection to close, after an error too.
func (c *Conn) start(socket net.Conn) error {
	verified := &tls.Config{ServerName: c.config.Host, RootCAs: c.config.RootCAs}
	var err error
	if c.config.TLS == config.TLSImplicit {
		secured := tls.Client(socket, verified)
		socket, err = secured, secured.Handshake()
	}
	c.conn = goldap.NewConn(socket, c.config.TLS == config.TLSImplicit)
	c.conn.Start()
	if c.config.TLS == config.TLSStart {
		err = c.conn.StartTLS(verified)
	}
	if err != nil {
		return fault.Invalid("", "ldap_tls_failed", cause(err))
	}
	return c.Rebind()
}

// Rebind makes the connection the portal's own again.
func (c *Conn) Rebind() error {
	_, err := c.conn.SimpleBind(&goldap.SimpleBindRequest{Username: c.config.BindDN, Password: c.config.BindPassword, AllowEmptyPassword: c.config.BindDN == ""})
	switch {
	case err == nil:
		return nil
	case goldap.IsErrorAnyOf(err, goldap.LDAPResultInvalidCredentials, goldap.LDAPResultInvalidDNSyntax, goldap.LDAPResultInappropriateAuthentication):
		return fault.Invalid("", "ldap_bind_refused", cause(err))
	}
	return failed(err)
}

// Verdict is what the directory says of a password. All but Wrong mean that it is the entry's.
type Verdict int

// The verdicts.
const (
	Wrong Verdict = iota
	Right
	// MustChange means that the password has expired, or was given for one use.
	MustChange
	// Disabled means that the entry may not sign in.
	Disabled
)

// adVerdicts has the codes in Active Directory's refusals that only the right password gets.
// A locked account (775) answers alike to any password.
var adVerdicts = map[string]Verdict{"data 532,": MustChange, "data 773,": MustChange, "data 533,": Disabled, "data 701,": Disabled}

// CheckPassword binds as the entry. Call Rebind before the next search.
func (c *Conn) CheckPassword(e Entry, password string) (Verdict, error) {
	// A server takes an empty password as an anonymous bind, which succeeds.
	if password == "" {
		return Wrong, nil
	}
	result, err := c.conn.SimpleBind(goldap.NewSimpleBindRequest(e.DN, password, c.schema.bindControls))
	switch {
	case result != nil && mustChange(result.Controls):
		return MustChange, nil
	case err == nil:
		return Right, nil
	case !goldap.IsErrorAnyOf(err, goldap.LDAPResultInvalidCredentials, goldap.LDAPResultInappropriateAuthentication,
		goldap.LDAPResultUnwillingToPerform, goldap.LDAPResultConstraintViolation):
		return Wrong, failed(err)
	}
	for code, verdict := range adVerdicts {
		if strings.Contains(err.Error(), code) {
			return verdict, nil
		}
	}
	return Wrong, nil
}

// mustChange reads the answer of OpenLDAP's password policy, which lets a password that was reset bind.
func mustChange(controls []goldap.Control) bool {
	policy, ok := goldap.FindControl(controls, goldap.ControlTypeBeheraPasswordPolicy).(*goldap.ControlBeheraPasswordPolicy)
	return ok && (policy.Error == goldap.BeheraPasswordExpired || policy.Error == goldap.BeheraChangeAfterReset)
}

func failed(err error) error { return fault.Invalid("", "ldap_failed", cause(err)) }

// cause quotes an error, as part of it may be the server's own text.
func cause(err error) message.Param {
	return message.Quoted("cause", strings.ReplaceAll(strings.TrimRight(err.Error(), ": \x00"), `"`, "'"))
}
