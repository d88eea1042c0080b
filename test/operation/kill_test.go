package operation_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"latchkey/test/portaltest"
	"latchkey/test/smtptest"
)

var kills = flag.Int("kills", 4, "how many times to kill the server")

// newcomer goes from sign-up to using recovery codes, and keeps what the portal acknowledged.
type newcomer struct {
	email, address string
	site           *portaltest.Site

	signedUp bool
	// The codes are set once they have been accepted.
	mailedCode, appCode string
	recoveryCodes       []string
	// signedIn is a session that nothing has asked to end.
	signedIn *portaltest.Browser
}

func (n *newcomer) browser() *portaltest.Browser { return n.site.Browser().From(n.address) }

func (n *newcomer) signIn(b *portaltest.Browser) string {
	return arrival(b.Post("/auth/login", "username", n.email, "password", portaltest.Password))
}

// arrival is the path of a page that was served, or else the status.
func arrival(page *portaltest.Page) string {
	if page.Status != http.StatusOK {
		return fmt.Sprint(page.Status)
	}
	return page.Path()
}

// advance returns false as soon as a step is not acknowledged.
func (n *newcomer) advance(ctx context.Context, mail *smtptest.Server) bool {
	b := n.browser()
	if n.signedUp = arrival(b.Post("/auth/register", "email", n.email, "password", portaltest.Password)) == "/auth/email/verify"; !n.signedUp {
		return false
	}
	message, ok := mail.Wait(ctx, n.email)
	code := portaltest.Message{Text: message.Text}.Code()
	if !ok || arrival(b.Post("/auth/email/confirm", "code", code)) != "/account" {
		return false
	}
	n.mailedCode = code
	secret := b.Post("/auth/mfa/totp/enroll").TextOf("totp-secret")
	if secret == "" {
		return false
	}
	code = n.site.Authenticator(secret).Code()
	batch := strings.Fields(b.Post("/auth/mfa/totp/confirm", "code", code).TextOf("recovery-codes"))
	if len(batch) == 0 {
		return false
	}
	n.appCode, n.signedIn = code, b
	for _, code := range batch[:3] {
		if b = n.browser(); n.signIn(b) != "/auth/mfa" || arrival(b.Post("/auth/mfa/recovery", "code", code)) != "/account" {
			return false
		}
		n.recoveryCodes, n.signedIn = append(n.recoveryCodes, code), b
	}
	return true
}

func (n *newcomer) check(t *testing.T) {
	t.Helper()
	b := n.browser()
	at := n.signIn(b)
	if n.signedUp && !strings.HasPrefix(at, "/") || n.mailedCode != "" && at == "/auth/email/verify" || n.appCode != "" && at != "/auth/mfa" {
		t.Fatalf("signing in led to %s after %+v", at, n)
	}
	if n.mailedCode != "" {
		n.browser().Post("/auth/email/confirm", "email", n.email, "code", n.mailedCode, "new_password", "a stranger's choice").Says(422, "Invalid code")
	}
	if n.appCode != "" {
		n.signedIn.Get("/account").At("/account")
		b.Post("/auth/mfa/verify", "code", n.appCode).Says(422, "")
	}
	for _, code := range n.recoveryCodes {
		b.Post("/auth/mfa/recovery", "code", code).Says(422, "Invalid recovery code")
	}
}

func TestAKillLosesNothingAcknowledgedAndRevivesNoCode(t *testing.T) {
	t.Parallel()
	mail, random := smtptest.Start(t, smtptest.Options{}), rand.New(rand.NewPCG(1, 2))
	s := latchkey.Start(t, mail.Environ()...)
	site := siteOf(t, s)
	for round := range *kills {
		ctx, cancel := context.WithCancel(t.Context())
		var running sync.WaitGroup
		people, whole := make([][]*newcomer, 3), make(chan struct{}, 3)
		for lane := range people {
			running.Go(func() {
				for i, ok := 0, true; ok; i++ {
					n := &newcomer{site: site, email: fmt.Sprintf("p%d.%d.%d@example.com", round, lane, i), address: fmt.Sprintf("10.%d.%d.%d", round%256, lane, i)}
					people[lane], ok = append(people[lane], n), n.advance(ctx, mail)
					if i == 0 {
						whole <- struct{}{}
					}
				}
			})
		}
		// However slow the machine, the first kill comes after some have been all the way.
		if round == 0 {
			<-whole
		}
		moment := time.Duration(random.Int64N(int64(1500 * time.Millisecond)))
		<-time.After(moment)
		s.Kill()
		cancel()
		running.Wait()
		s.Restart()
		s.Run("", "doctor")
		for _, n := range slices.Concat(people...) {
			n.check(t)
		}
		if round == 0 && !slices.ContainsFunc(slices.Concat(people...), func(n *newcomer) bool { return len(n.recoveryCodes) == 3 }) {
			t.Fatal("nobody got through even before the kill")
		}
	}
}
