package portal_test

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/admins"
	"latchkey/test/pgtest"
	"latchkey/test/portaltest"
)

const ana = "ana@example.com"

func TestSweepRemovesEachKindOfRowOnlyOnceItsTimeIsOver(t *testing.T) {
	t.Parallel()
	const day = 24 * time.Hour
	p := portaltest.Start(t)
	b := p.SignedIn(ana)
	b.EnrolAuthenticator()
	p.SignedIn("ben@example.com").Post("/auth/mfa/totp/enroll").At("/auth/mfa/totp/confirm")
	p.Browser().SignIn("ben@example.com", portaltest.Password, "remember", "on").At("/account")
	p.Browser().SignIn(ana, portaltest.Password).At("/auth/mfa")
	p.Browser().Post("/auth/register", "email", "cy@example.com", "password", portaltest.Password)
	start := p.Now()
	for _, c := range []struct {
		rows string
		life time.Duration
	}{
		{"codes", 15 * time.Minute},
		{"factors WHERE confirmed_at = 0", time.Hour},
		{"sessions WHERE NOT remember", 8 * time.Hour},
		{"attempts", day + 5*time.Minute},
		{"users WHERE state = 'signing-up'", 7 * day},
		{"sessions", 30 * day},
		{"audit_events", 180 * day},
	} {
		for _, margin := range []time.Duration{-time.Second, time.Second} {
			p.Clock.Advance(start.Add(c.life + margin).Sub(p.Now()))
			portaltest.Must(t, p.Sweep(t.Context()))
			if n := p.Column("SELECT count(*) FROM " + c.rows); (n == "0") != (margin > 0) {
				t.Errorf("%s: %s rows after %v", c.rows, n, c.life+margin)
			}
		}
	}
	for table, want := range map[string]string{"users": "2", "factors": "1", "outbox": "0", "counters": "0"} {
		if n := p.Column("SELECT count(*) FROM " + table); n != want {
			t.Errorf("%s: %s rows are left, want %s", table, n, want)
		}
	}
}

func TestAuditTellsAnAccountsStoryWithAddressAndBrowser(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b := p.Browser().From("198.51.100.7")
	b.Post("/auth/register", "email", ana, "password", portaltest.Password)
	link := p.Latest(ana).Link()
	b.Get(link).At("/account")
	b.Post("/auth/logout")
	b.SignIn(ana, "not the password")
	b.Post("/auth/password/forgot", "username", ana)
	b.Get(p.Latest(ana).Link()).Submit("/auth/password/reset", "password", "quiet walnut ferry").At("/account")
	got := p.Column(`SELECT event FROM audit_events WHERE user_id IN (SELECT id FROM users)
		AND address = '198.51.100.7' AND user_agent LIKE '%Firefox%' ORDER BY id`)
	const want = "user.signed_up message.queued user.verified session.signed_in session.signed_out " +
		"password.failed message.queued password.reset message.queued session.signed_in"
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestDatabaseAndLogHoldNoSecret(t *testing.T) {
	t.Parallel()
	const mistyped = "quiet walnut ferry"
	p := portaltest.Start(t, "LATCHKEY_CODE_LENGTH=10", pgtest.SQLite)
	b := p.Browser()
	b.Post("/auth/register", "email", ana, "password", portaltest.Password)
	mail := p.Latest(ana)
	b.Get(mail.Link()).At("/account")
	app := b.EnrolAuthenticator()
	p.Browser().SignIn(mistyped, mistyped).Says(422, "Incorrect")
	b.Post("/auth/password/forgot", "username", ana)
	link, err := url.Parse(p.Latest(ana).Link())
	portaltest.Must(t, err)
	p.Browser().Get(link.String()).Submit("/auth/password/reset", "password", mistyped).At("/auth/mfa")
	// This one's message stays in the queue.
	p.Browser().Post("/auth/register", "email", "ben@example.com", "password", portaltest.Password)

	stored := p.Logged()
	for _, name := range []string{"latchkey.db", "latchkey.db-wal"} {
		data, err := os.ReadFile(filepath.Join(p.Config.DataDir, name))
		portaltest.Must(t, err)
		stored += string(data)
	}
	if !strings.Contains(stored, "ben@example.com") {
		t.Fatal("the copy lacks the latest rows")
	}
	for _, secret := range append(app.RecoveryCodes, app.Secret, portaltest.Password, mistyped, mail.Code(), mail.Subject,
		link.Query().Get("token"), b.Cookie("latchkey_session"), p.Latest("ben@example.com").Code()) {
		if strings.Contains(stored, secret) {
			t.Errorf("%q can be read", secret)
		}
	}
}

func TestFiftySignInsSucceedWhileACommandWrites(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	p.AddUser(ana)
	command := p.Replica()
	won := portaltest.Race(50, func(i int) bool {
		page := p.Browser().SignIn(ana, portaltest.Password)
		// Each finished sign-in sets off a write, which meets those still under way.
		if _, err := command.Accounts.Add(t.Context(), admins.Operator(), accounts.New{Profile: accounts.Profile{Email: fmt.Sprintf("user%d@example.com", i)}}); err != nil {
			t.Errorf("the command failed: %v", err)
		}
		return page.Path() == "/account"
	})
	if won != 50 {
		t.Errorf("%d of 50 signed in", won)
	}
}
