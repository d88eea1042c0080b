package oidc_test

import (
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"

	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

// logoutEndpoint is an app's back-channel logout URI.
type logoutEndpoint struct {
	mu     sync.Mutex
	status int
	tokens []string
}

func (e *logoutEndpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if w.WriteHeader(e.status); e.status == http.StatusOK {
		e.tokens = append(e.tokens, r.PostFormValue("logout_token"))
	}
}

func startWithLogout(t *testing.T) (client, *logoutEndpoint) {
	c, endpoint := start(t), &logoutEndpoint{status: http.StatusOK}
	server := httptest.NewServer(endpoint)
	t.Cleanup(server.Close)
	return c.another(apps.Spec{Name: "Chat", ClientID: "chat", LogoutURI: server.URL}), endpoint
}

// logouts runs the background jobs on several replicas at once, and takes what the app was sent.
func (c client) logouts(e *logoutEndpoint) []string {
	c.t.Helper()
	ctx := c.t.Context()
	portaltest.Must(c.t, c.Sweep(ctx))
	if portaltest.Race(4, func(int) bool { return c.OpenID.QueueLogouts(ctx) == nil && c.Outbox.Flush(ctx) == nil }) != 4 {
		c.t.Fatal("a job failed")
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	tokens := e.tokens
	e.tokens = nil
	return tokens
}

func (c client) wantLogoutOf(who claims, tokens []string) {
	c.t.Helper()
	if len(tokens) != 1 {
		c.t.Fatalf("the app got %d logouts", len(tokens))
	}
	ctx := oidc.ClientContext(c.t.Context(), &http.Client{Transport: c.Portal})
	provider, err := oidc.NewProvider(ctx, c.Config.BaseURL.String())
	portaltest.Must(c.t, err)
	got, err := provider.VerifierContext(ctx, &oidc.Config{ClientID: c.id, Now: c.Now}).VerifyLogout(ctx, tokens[0])
	if portaltest.Must(c.t, err); got.Subject != who.Sub || got.SessionID != who.SID {
		c.t.Errorf("the logout is of %+v, want %+v", got, who)
	}
}

func TestHoweverASessionEndsItsAppsAreToldOnce(t *testing.T) {
	operator := admins.Operator()
	for name, end := range map[string]func(c client, who claims) error{
		"sign-out": func(c client, _ claims) error { c.b.Post("/auth/logout"); return nil },
		"ended from another browser": func(c client, who claims) error {
			other := c.Browser()
			other.SignIn(ana, portaltest.Password)
			other.Post("/account/sessions/" + who.SID + "/end")
			return nil
		},
		"someone else signs in": func(c client, _ claims) error {
			c.AddUser("ben@example.com")
			c.b.Post("/auth/login", "username", "ben@example.com", "password", portaltest.Password)
			return nil
		},
		"disconnected": func(c client, _ claims) error {
			c.b.Post("/account/apps/" + c.EditApp("Chat", func(*apps.Spec) {}).ID + "/disconnect")
			return nil
		},
		"user sign-out":     func(c client, who claims) error { return c.Directory.SignOut(c.t.Context(), operator, who.Sub) },
		"sign-out-everyone": func(c client, _ claims) error { return c.Directory.SignOutEveryone(c.t.Context(), operator) },
		"disabled":          func(c client, who claims) error { return c.Directory.Disable(c.t.Context(), operator, who.Sub) },
		"deleted":           func(c client, who claims) error { return c.Directory.Delete(c.t.Context(), operator, who.Sub) },
		"left the group": func(c client, who claims) error {
			return c.Directory.LeaveGroup(c.t.Context(), operator, who.Sub, "staff")
		},
		"expiry": func(c client, _ claims) error { c.Clock.Advance(8*time.Hour + time.Second); return nil },
	} {
		t.Run(name, func(t *testing.T) {
			c, endpoint := startWithLogout(t)
			c.tokens()
			who := c.verify(c.tokens())
			c.SignedIn("elsewhere@example.com", "staff").Post("/auth/logout")
			if early := c.logouts(endpoint); early != nil {
				t.Fatal("a logout was sent for a session that lives, or never entered")
			}
			portaltest.Must(t, end(c, who))
			c.wantLogoutOf(who, c.logouts(endpoint))
		})
	}
}

func TestALogoutWaitsForAnAppThatIsDownAndIsNoIDToken(t *testing.T) {
	c, endpoint := startWithLogout(t)
	who := c.verify(c.tokens())
	endpoint.status = http.StatusBadGateway
	c.b.Post("/auth/logout")
	c.logouts(endpoint)
	c.Restart()
	c.Clock.Advance(time.Hour)
	endpoint.status = http.StatusOK
	tokens := c.logouts(endpoint)
	c.wantLogoutOf(who, tokens)

	c.b.SignIn(ana, portaltest.Password)
	c.answer(c.authorize("prompt", "none", "id_token_hint", tokens[0]), "error")
}
