package journey_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"latchkey/test/binarytest"
	"latchkey/test/chromiumtest"
)

func TestAnIndependentClientSignsInRefreshesAndLogsOut(t *testing.T) {
	t.Parallel()
	b, s, ctx := chromium.Start(t, chromiumtest.Options{}), latchkey.Start(t), t.Context()
	app := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, "The app") }))
	defer app.Close()
	home := strings.Replace(app.URL, "127.0.0.1", "notes.test", 1)
	s.Run(password, "user", "add", email, "--password-stdin", "--group", "staff")
	var client struct {
		ID     string `json:"client_id"`
		Secret string `json:"client_secret"`
	}
	must(t, json.Unmarshal([]byte(s.Run("", "app", "add", "Notes", "--redirect-uri", home+"/callback", "--allow", "staff", "--json")), &client))

	provider, err := oidc.NewProvider(ctx, s.URL)
	must(t, err)
	config := oauth2.Config{ClientID: client.ID, ClientSecret: client.Secret, Endpoint: provider.Endpoint(), RedirectURL: home + "/callback", Scopes: []string{oidc.ScopeOpenID}}
	verifier := oauth2.GenerateVerifier()
	b.Open(config.AuthCodeURL("s", oidc.Nonce("n"), oauth2.S256ChallengeOption(verifier)))
	b.See("to continue to Notes")
	signIn(b)
	b.See("The app")
	token, err := config.Exchange(ctx, find(t, `[?&]code=([\w-]+)`, b.URL()), oauth2.VerifierOption(verifier))
	must(t, err)

	hint, _ := token.Extra("id_token").(string)
	id, err := provider.Verifier(&oidc.Config{ClientID: client.ID}).Verify(ctx, hint)
	must(t, err)
	var claims struct {
		Email  string
		Groups []string
	}
	if must(t, id.Claims(&claims)); claims.Email != email || !slices.Equal(claims.Groups, []string{"staff"}) || id.Nonce != "n" {
		t.Errorf("the ID token says %+v", claims)
	}
	refreshed := config.TokenSource(ctx, &oauth2.Token{RefreshToken: token.RefreshToken})
	info, err := provider.UserInfo(ctx, refreshed)
	if must(t, err); info.Subject != id.Subject || !info.EmailVerified {
		t.Errorf("userinfo says %+v", info)
	}

	var endpoints struct {
		Logout string `json:"end_session_endpoint"`
	}
	must(t, provider.Claims(&endpoints))
	b.Open(endpoints.Logout + "?" + url.Values{"id_token_hint": {hint}, "post_logout_redirect_uri": {home + "/bye"}}.Encode())
	if _, err := provider.UserInfo(ctx, refreshed); err == nil || b.URL() != home+"/bye" {
		t.Errorf("after logging out: at %s, userinfo gave %v", b.URL(), err)
	}
}

// clientVariable names the folder that npm installed the package openid-client in.
const clientVariable = "TEST_OPENID_CLIENT"

func TestOpenIDClientUsesEveryGrant(t *testing.T) {
	t.Parallel()
	if os.Getenv(clientVariable) == "" {
		binarytest.Lack(t, "openid-client: install it with `npm install --prefix FOLDER`, and name that folder in "+clientVariable)
	}
	const id, secret = "moved.client", "an old+secret/100%"
	b, s := chromium.Start(t, chromiumtest.Options{}), latchkey.Start(t)
	s.Run(password, "user", "add", email, "--password-stdin", "--group", "staff")
	s.Run(secret, "app", "add", "Notes", "--redirect-uri", "http://127.0.0.1/callback", "--allow", "staff", "--offline", "--device", "--client-credentials",
		"--claim", "roles:staff=editor", "--client-id", id, "--client-secret-stdin")
	client := binarytest.Daemon(t, exec.Command(binarytest.Need(t, "node"), "testdata/client.mjs", os.Getenv(clientVariable), s.URL, id, secret), "open sign-in")

	b.Open(client.Await(`open sign-in (\S+)\n`))
	signIn(b)
	b.Open(client.Await(`open device (\S+)\n`))
	b.Click("Continue")
	b.See("Connect a device to Notes?")
	b.Click("Approve")
	b.Open(client.Await(`open logout (\S+)\n`))
	b.See("Back in the app")
	client.Await("every grant worked")
}
