package delivery

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"strings"
	"time"

	"github.com/wneessen/go-mail/smtp"

	"latchkey/internal/kit/config"
)

// maxSMTPInput is the most bytes that are read from one connection. The library holds a whole reply in memory.
const maxSMTPInput = 1 << 20

// dial opens a connection that closes when disconnect is called or ctx ends,
// which interrupts whatever is waiting on it.
func (s *SMTP) dial(ctx context.Context) (_ net.Conn, disconnect func(), err error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", s.addr)
	if err != nil {
		return nil, nil, fmt.Errorf("cannot connect; the host or port is wrong, or a firewall is in the way (check LATCHKEY_SMTP_HOST and LATCHKEY_SMTP_PORT): %w", err)
	}
	stop := context.AfterFunc(ctx, func() { _ = conn.Close() })
	return &limitedConn{conn, maxSMTPInput}, func() {
		stop()
		_ = conn.Close()
	}, nil
}

// greet returns a client that has said hello and is as secure as the settings ask.
func (s *SMTP) greet(ctx context.Context, conn net.Conn) (*smtp.Client, error) {
	open := s.openPlain
	if s.cfg.TLS == config.TLSImplicit {
		open = s.openTLS
	}
	conn, err := open(ctx, conn)
	if err != nil {
		return nil, err
	}
	client, err := smtp.NewClient(conn, s.cfg.Host)
	if err != nil {
		return nil, fmt.Errorf("no SMTP greeting; check the port and encryption (LATCHKEY_SMTP_PORT, LATCHKEY_SMTP_TLS): %w", cleanError(err))
	}
	if err := client.Hello(heloName(s.helo, conn.LocalAddr())); err != nil {
		return nil, cleanError(err)
	}
	if s.cfg.TLS == config.TLSImplicit || s.cfg.TLS == config.TLSNone {
		return client, nil
	}
	return client, s.startTLS(client)
}

func (s *SMTP) startTLS(client *smtp.Client) error {
	if offered, _ := client.Extension("STARTTLS"); !offered {
		return errors.New("it does not offer STARTTLS; check the port, or for a local relay choose no encryption (LATCHKEY_SMTP_TLS=none)")
	}
	if err := client.StartTLS(s.tls); err != nil {
		return tlsFailure(err)
	}
	return nil
}

func (s *SMTP) openTLS(ctx context.Context, conn net.Conn) (net.Conn, error) {
	secure := tls.Client(conn, s.tls)
	err := secure.HandshakeContext(ctx)
	if _, plain := errors.AsType[tls.RecordHeaderError](err); plain {
		return nil, errors.New("this port does not begin with TLS; choose STARTTLS (LATCHKEY_SMTP_TLS=starttls), or port 465")
	}
	if err != nil {
		return nil, tlsFailure(err)
	}
	return secure, nil
}

// openPlain waits for the server to speak first. One that expects TLS never
// does; a second connection tells it from one that is only slow.
func (s *SMTP) openPlain(ctx context.Context, conn net.Conn) (net.Conn, error) {
	if err := conn.SetReadDeadline(time.Now().Add(s.greetingTimeout)); err != nil {
		return nil, err
	}
	reader := bufio.NewReader(conn)
	if _, err := reader.Peek(1); errors.Is(err, os.ErrDeadlineExceeded) && s.expectsTLS(ctx) {
		return nil, errors.New("this port expects TLS from the start; choose TLS (LATCHKEY_SMTP_TLS=tls), or port 587")
	}
	return peekedConn{conn, reader}, conn.SetReadDeadline(time.Time{})
}

func (s *SMTP) expectsTLS(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, smtpTimeout/4)
	defer cancel()
	conn, disconnect, err := s.dial(ctx)
	if err != nil {
		return false
	}
	defer disconnect()
	err = tls.Client(conn, s.tls).HandshakeContext(ctx)
	return err == nil || isUntrusted(err)
}

func tlsFailure(err error) error {
	if isUntrusted(err) {
		return fmt.Errorf("its certificate is not trusted; check that the host is the name on it, or give the certificate of its private authority (LATCHKEY_SMTP_CA_FILE): %w", cleanError(err))
	}
	return fmt.Errorf("TLS failed; check the port and encryption (LATCHKEY_SMTP_PORT, LATCHKEY_SMTP_TLS): %w", cleanError(err))
}

func isUntrusted(err error) bool {
	_, ok := errors.AsType[*tls.CertificateVerificationError](err)
	return ok
}

// heloName returns a full domain name or else an address literal, as RFC 5321
// section 4.1.4 asks. Some servers drop a client that calls itself localhost.
func heloName(host string, local net.Addr) string {
	if bare, _, err := net.SplitHostPort(host); err == nil {
		host = bare
	}
	_, notIP := netip.ParseAddr(host)
	if notIP != nil && strings.Contains(host, ".") && !strings.HasPrefix(host, "localhost.") {
		return host
	}
	ip := local.(*net.TCPAddr).IP
	if ip.To4() == nil {
		return "[IPv6:" + ip.String() + "]"
	}
	return "[" + ip.String() + "]"
}

// limitedConn fails each read once left bytes have been read.
type limitedConn struct {
	net.Conn
	left int
}

func (c *limitedConn) Read(p []byte) (int, error) {
	if c.left == 0 {
		return 0, fmt.Errorf("it sent more than %d MiB", maxSMTPInput>>20)
	}
	n, err := c.Conn.Read(p[:min(len(p), c.left)])
	c.left -= n
	return n, err
}

// peekedConn replays what was read ahead.
type peekedConn struct {
	net.Conn
	reader *bufio.Reader
}

func (c peekedConn) Read(p []byte) (int, error) {
	return c.reader.Read(p)
}
