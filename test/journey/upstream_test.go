package journey_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"latchkey/test/binarytest"
	"latchkey/test/chromiumtest"
	"latchkey/test/portaltest"
)

// providerVariable names the folder that npm installed the package oidc-provider in.
const providerVariable = "TEST_OIDC_PROVIDER"

// addNodeProvider runs oidc-provider, and adds it to the portal as Acme.
func addNodeProvider(t *testing.T, s *binarytest.Server) {
	t.Helper()
	folder := os.Getenv(providerVariable)
	if folder == "" {
		binarytest.Lack(t, "oidc-provider: install it with `npm install --prefix FOLDER`, and name that folder in "+providerVariable)
	}
	const id, secret = "portal", "a secret+with/100% odd characters"
	node := exec.Command(binarytest.Need(t, "node"), "testdata/provider.mjs", folder, id, secret, s.URL+"/auth/providers/acme/callback")
	const ready = `issuer (http\S+)\n`
	addAcme(t, s, binarytest.Daemon(t, node, ready).Await(ready), id, secret)
}

func addAcme(t *testing.T, s *binarytest.Server, issuer, id, secret string) {
	t.Helper()
	s.Run(secret, "provider", "add", "acme", "--label", "Acme", "--issuer", issuer, "--client-id", id, "--client-secret-stdin", "--signup")
}

// signInAtNode fills in oidc-provider's page, whose fields have no labels.
func signInAtNode(b *chromiumtest.Browser, login string) {
	chromiumtest.Eval[chromedp.Void](b, fmt.Sprintf(`{ const form = document.forms[0]; form.login.value = %q; form.password.value = "any" }`, login))
	b.Click("Sign-in")
}

// ageSessions makes every session need step-up, as the binary's clock is real.
func ageSessions(t *testing.T, s *binarytest.Server) {
	t.Helper()
	execSQL(t, s, `UPDATE sessions SET auth_at = auth_at - 3600000`)
}

func TestSigningUpAndSteppingUpThroughOIDCProviderWithoutScript(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{NoScript: true}), latchkey.Start(t)
	addNodeProvider(t, s)
	b.Open(s.URL + "/auth/register")
	b.Click("Continue with Acme")
	b.Click("[ Cancel ]")
	b.See("cancelled or refused at the provider")

	b.Press("Keep me signed in")
	b.Click("Continue with Acme")
	signInAtNode(b, "ada")
	b.Click("Continue")
	seeAccount(b)
	b.See("Ada King")
	conn := portaltest.OpenSQL(t, s.Setting("LATCHKEY_DATABASE_URL"), filepath.Join(s.Dir, "data", "latchkey.db"))
	defer conn.Close()
	var remembered bool
	if must(t, conn.QueryRow(`SELECT remember FROM sessions`).Scan(&remembered)); !remembered {
		t.Error(`"Keep me signed in" was lost on the way`)
	}

	b.Click("Sign out")
	b.Click("Continue with Acme")
	seeAccount(b)

	ageSessions(t, s)
	b.Click("Two-step verification")
	b.Click("Set up authenticator app")
	b.Click("Continue with Acme")
	signInAtNode(b, "ada")
	b.Click("Continue")
	b.See("6-digit code")
}

func TestPagesOfAnUpstreamSignInFitAndAreAccessible(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t)
	look := func(name string) { t.Helper(); b.Inspect("upstream-" + name) }
	addNodeProvider(t, s)
	s.Run(password, "user", "add", email, "--password-stdin")
	b.Open(s.URL + "/auth/register")
	look("register")
	b.Open(s.URL)
	look("login")
	b.Click("Continue with Acme")
	signInAtNode(b, "unverified")
	b.Click("Continue")
	b.Press("Use another address")
	look("code")
	b.Fill("Email address", email)
	b.Click("Send a code")
	b.Fill("6-digit code", s.Await(`(?s)To: +`+email+`.*?`+mailedCode))
	b.Click("Verify")
	b.See("This address has an account")
	look("taken")
	b.Click("Sign in to link it")
	signIn(b)
	look("confirm")
	b.Click("Link Acme")
	b.See("The account is linked")
	b.Press("Unlink")
	look("links")
}

func TestLinkingAndSigningInThroughASecondLatchkey(t *testing.T) {
	t.Parallel()
	// Browsers keep cookies apart by host and not by port, so the two need different hosts.
	listen := "127.0.0.1:" + binarytest.FreePort(t)
	b, s := chromium.Start(t, chromiumtest.Options{}), latchkey.Start(t)
	upstream := latchkey.Start(t, "LATCHKEY_LISTEN="+listen, "LATCHKEY_BASE_URL=http://"+listen)
	var client struct {
		ID     string `json:"client_id"`
		Secret string `json:"client_secret"`
	}
	added := upstream.Run("", "app", "add", "Branch office", "--redirect-uri", s.URL+"/auth/providers/acme/callback", "--allow", "everyone", "--json")
	must(t, json.Unmarshal([]byte(added), &client))
	addAcme(t, s, upstream.URL, client.ID, client.Secret)
	upstream.Run(password, "user", "add", email, "--password-stdin")
	s.Run(password, "user", "add", email, "--password-stdin")

	b.Open(s.URL)
	signIn(b)
	b.Click("Show linked accounts")
	ageSessions(t, s)
	b.Click("Link Acme")
	b.Fill("Password", password)
	b.Click("Confirm")
	b.Click("Continue")
	b.See("to continue to Branch office")
	b.Fill("Email or username", email)
	b.Fill("Password", password)
	b.Click("Sign in")
	b.See("The account is linked")

	b.Click("Sign out")
	b.Open(s.URL + "/account/providers")
	b.Click("Continue with Acme")
	b.Press("Unlink")
	b.Click("Unlink Acme")
	b.See("The account is unlinked")
	b.Click("Link Acme")
	b.See("Branch office")

	upstream.Stop()
	b.Open(s.URL + "/account")
	b.Click("Sign out")
	s.Stop()
	s.Restart()
	b.Click("Continue with Acme")
	b.See("could not be reached")
	signIn(b)
	seeAccount(b)
}
