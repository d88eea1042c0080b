package delivery

import (
	"context"
	"errors"
	"io"
	"net"
	"net/textproto"
	"strings"
	"testing"
	"time"

	"latchkey/internal/kit/config"
	"latchkey/test/smtptest"
)

func sampleMail() Mail {
	return Mail{
		ID: "m1", To: "ana+shop@example.com", Subject: "Grüße: your code",
		Text: "123456\n.\nhttps://example.com/?code=" + strings.Repeat("x", 100) + "\n", HTML: "<p>Grüße</p>",
	}
}

// mailerFor starts a server and returns a mailer with the right settings for it.
func mailerFor(t *testing.T, options smtptest.Options) (*SMTP, *smtptest.Server) {
	t.Helper()
	server := smtptest.Start(t, options)
	cfg, err := config.Parse(server.Environ())
	if err != nil {
		t.Fatal(err)
	}
	return NewSMTP(cfg.SMTP, "login.example.com"), server
}

func mustSendMail(t *testing.T, mailer Mailer, m Mail) {
	t.Helper()
	if _, err := mailer.SendMail(t.Context(), m); err != nil {
		t.Fatal(err)
	}
}

func sendSample(t *testing.T, mailer Mailer) error {
	_, err := mailer.SendMail(t.Context(), sampleMail())
	return err
}

func wantRetryable(t *testing.T, err error, hint string) {
	t.Helper()
	if err == nil || errors.Is(err, ErrPermanent) || !strings.Contains(err.Error(), hint) {
		t.Errorf("err = %v; want one that may be retried and names %s", err, hint)
	}
}

func TestMailArrivesInEveryTLSModeWithEitherMechanism(t *testing.T) {
	for _, mode := range []string{"tls", "starttls", "none"} {
		for _, mechanism := range []string{"PLAIN", "LOGIN"} {
			t.Run(mode+"/"+mechanism, func(t *testing.T) {
				mailer, server := mailerFor(t, smtptest.Options{TLS: mode, User: "u", Password: "p", Mechanisms: []string{mechanism}})
				sent := sampleMail()
				mustSendMail(t, mailer, sent)
				if got := server.Next(t, sent.To); got.Subject != sent.Subject || got.Text != sent.Text || got.HTML != sent.HTML {
					t.Errorf("got %+v", got)
				}
			})
		}
	}
}

func TestMailHasADateAndKeepsItsMessageIDOverRetries(t *testing.T) {
	mailer, server := mailerFor(t, smtptest.Options{})
	for range 2 {
		mustSendMail(t, mailer, sampleMail())
		header := server.Next(t, sampleMail().To).Header
		_, err := header.Date()
		if err != nil || header.Get("Message-ID") != "<m1@example.com>" || header.Get("Auto-Submitted") != "auto-generated" ||
			header.Get("From") != `"Latchkey" <login@example.com>` {
			t.Errorf("header = %v, date: %v", header, err)
		}
	}
}

func TestSubjectCannotAddHeaders(t *testing.T) {
	mailer, server := mailerFor(t, smtptest.Options{})
	m := sampleMail()
	m.Subject = "Hello\r\nBcc: eve@example.com"
	mustSendMail(t, mailer, m)
	if bcc := server.Next(t, m.To).Header.Get("Bcc"); bcc != "" {
		t.Errorf("Bcc = %s", bcc)
	}
}

func TestMailerNeverCallsItselfLocalhost(t *testing.T) {
	for host, want := range map[string]string{
		"localhost": "[127.0.0.1]", "localhost:8080": "[127.0.0.1]", "::1": "[127.0.0.1]", "": "[127.0.0.1]",
		"login.example.com:8443": "login.example.com",
	} {
		mailer, server := mailerFor(t, smtptest.Options{})
		mailer.helo = host
		mustSendMail(t, mailer, sampleMail())
		if got := server.Next(t, sampleMail().To).Helo; got != want {
			t.Errorf("%q: EHLO %s, want %s", host, got, want)
		}
	}
}

func TestInternationalDomainsGoOutAsPunycode(t *testing.T) {
	mailer, server := mailerFor(t, smtptest.Options{})
	mailer.cfg.From = "Bücher <login@bücher.example>"
	mustSendMail(t, mailer, Mail{ID: "m1", To: "ana@bücher.example", Text: "Hello"})
	got := server.Next(t, "ana@xn--bcher-kva.example")
	if got.From != "login@xn--bcher-kva.example" || got.Header.Get("To") != "<ana@xn--bcher-kva.example>" {
		t.Errorf("got %+v", got)
	}
}

func TestInternationalMailboxNeedsSMTPUTF8(t *testing.T) {
	m := Mail{ID: "m1", To: "jörg@example.com", Text: "Hello"}
	mailer, server := mailerFor(t, smtptest.Options{SMTPUTF8: true})
	mustSendMail(t, mailer, m)
	server.Next(t, m.To)

	mailer, _ = mailerFor(t, smtptest.Options{})
	if _, err := mailer.SendMail(t.Context(), m); !errors.Is(err, ErrPermanent) {
		t.Errorf("err = %v", err)
	}
}

func TestWrongTLSModeNamesTheSettingAndSendsNothing(t *testing.T) {
	for _, c := range []struct{ server, client, hint string }{
		{"tls", "starttls", "LATCHKEY_SMTP_TLS=tls"},
		{"tls", "none", "LATCHKEY_SMTP_TLS=tls"},
		{"starttls", "tls", "LATCHKEY_SMTP_TLS=starttls"},
		{"starttls", "none", "LATCHKEY_SMTP_TLS"},
		{"none", "starttls", "LATCHKEY_SMTP_TLS=none"},
	} {
		mailer, server := mailerFor(t, smtptest.Options{TLS: c.server, User: "u", Password: "p"})
		mailer.cfg.TLS, mailer.greetingTimeout = c.client, time.Millisecond
		wantRetryable(t, sendSample(t, mailer), c.hint)
		if len(server.Unread()) != 0 {
			t.Errorf("%+v: mail was sent", c)
		}
	}
}

func TestSlowGreetingIsNotMistakenForTLS(t *testing.T) {
	mailer, _ := mailerFor(t, smtptest.Options{TLS: "starttls"})
	mailer.greetingTimeout = 0
	mustSendMail(t, mailer, sampleMail())
}

func TestUntrustedCertificateIsRefused(t *testing.T) {
	for _, mode := range []string{"tls", "starttls"} {
		mailer, _ := mailerFor(t, smtptest.Options{TLS: mode})
		other, _ := mailerFor(t, smtptest.Options{TLS: mode})
		mailer.tls.RootCAs = other.tls.RootCAs
		wantRetryable(t, sendSample(t, mailer), "certificate is not trusted")
	}
}

func TestSignInTroubleMayBeRetried(t *testing.T) {
	mailer, _ := mailerFor(t, smtptest.Options{TLS: "starttls", User: "u", Password: "p"})
	mailer.cfg.Password = "wrong"
	wantRetryable(t, sendSample(t, mailer), "LATCHKEY_SMTP_PASSWORD")
	mailer.cfg.User = ""
	wantRetryable(t, sendSample(t, mailer), "LATCHKEY_SMTP_USER")
}

func TestStoppedServerMayBeRetried(t *testing.T) {
	mailer, server := mailerFor(t, smtptest.Options{})
	server.Stop()
	wantRetryable(t, sendSample(t, mailer), "LATCHKEY_SMTP_HOST")
	smtptest.Start(t, smtptest.Options{Addr: server.Addr})
	mustSendMail(t, mailer, sampleMail())
}

func TestOnlyAFinalRefusalOfRecipientOrMessageIsPermanent(t *testing.T) {
	for _, c := range []struct {
		options   smtptest.Options
		permanent bool
	}{
		{smtptest.Options{RefuseRecipient: 550}, true},
		{smtptest.Options{RefuseMessage: 554}, true},
		{smtptest.Options{RefuseRecipient: 450}, false},
		{smtptest.Options{RefuseMessage: 451}, false},
		{smtptest.Options{RefuseSender: 553}, false},
	} {
		mailer, _ := mailerFor(t, c.options)
		if _, err := mailer.SendMail(t.Context(), sampleMail()); err == nil || errors.Is(err, ErrPermanent) != c.permanent {
			t.Errorf("%+v: err = %v", c.options, err)
		}
	}
}

// scriptedServer starts a send and returns the server's end of its connection, and its outcome.
func scriptedServer(ctx context.Context, t *testing.T) (*textproto.Conn, <-chan error) {
	t.Helper()
	return scriptedServerFor(ctx, t, config.SMTP{})
}

// scriptedServerFor is scriptedServer for a mailer with the user and password of cfg.
func scriptedServerFor(ctx context.Context, t *testing.T, cfg config.SMTP) (*textproto.Conn, <-chan error) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	cfg.Host, cfg.Port, cfg.From, cfg.TLS = "127.0.0.1", listener.Addr().(*net.TCPAddr).Port, "login@example.com", config.TLSNone
	outcome := make(chan error, 1)
	go func() {
		_, err := NewSMTP(cfg, "login.example.com").SendMail(ctx, sampleMail())
		outcome <- err
	}()
	conn, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	if err := conn.SetDeadline(time.Now().Add(time.Minute)); err != nil {
		t.Fatal(err)
	}
	return textproto.NewConn(conn), outcome
}

// converse sends each reply and reads the command that follows it.
func converse(t *testing.T, conn *textproto.Conn, replies ...string) {
	t.Helper()
	for _, reply := range replies {
		if err := conn.PrintfLine("%s", reply); err != nil {
			t.Fatal(err)
		}
		if _, err := conn.ReadLine(); err != nil {
			t.Fatal(err)
		}
	}
}

func wantHangUp(t *testing.T, conn *textproto.Conn) {
	t.Helper()
	if _, err := io.ReadAll(conn.R); err != nil {
		t.Errorf("the connection was left open: %v", err)
	}
}

func TestCancellingFreesASendFromAHangingServer(t *testing.T) {
	for _, replies := range [][]string{nil, {"220 ready"}, {"220 ready", "250 hello", "250 ok"}} {
		ctx, cancel := context.WithCancel(t.Context())
		conn, outcome := scriptedServer(ctx, t)
		converse(t, conn, replies...)
		cancel()
		if err := <-outcome; !errors.Is(err, context.Canceled) {
			t.Errorf("after %v: err = %v", replies, err)
		}
		wantHangUp(t, conn)
	}
}

func TestRefusedHelloLeavesNoConnectionOpen(t *testing.T) {
	conn, outcome := scriptedServer(t.Context(), t)
	converse(t, conn, "220 ready", "550 no")
	if err := conn.PrintfLine("550 no"); err != nil {
		t.Fatal(err)
	}
	wantRetryable(t, <-outcome, "550")
	wantHangUp(t, conn)
}

func TestReceiptIsTheServersReplyOnOneShortLine(t *testing.T) {
	mailer, _ := mailerFor(t, smtptest.Options{})
	if receipt, err := mailer.SendMail(t.Context(), sampleMail()); err != nil || receipt != "250 2.0.0 OK: queued" {
		t.Errorf("got %q, %v", receipt, err)
	}
	got := clean("250 a\r\n\x1b[2J\x00b\xff\u202e " + strings.Repeat("é", 1000))
	if !strings.HasPrefix(got, "250 a [2J b? é") || len([]rune(got)) != maxAnswer+1 {
		t.Errorf("got %q", got)
	}
}

func TestAServerThatSaysTooMuchIsLeft(t *testing.T) {
	conn, outcome := scriptedServer(t.Context(), t)
	// The mailer may hang up before all of it is written.
	_ = conn.PrintfLine("%s220 ready", strings.Repeat("220-"+strings.Repeat("a", 1018)+"\r\n", 1025))
	if command, err := conn.ReadLine(); err == nil {
		t.Fatalf("the mailer went on with %q", command)
	}
	wantRetryable(t, <-outcome, "more than 1 MiB")
}
