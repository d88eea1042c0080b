package chromiumtest

import (
	"context"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/webauthn"
	"github.com/chromedp/chromedp"
)

// awaitPick holds a request for autofill until the person picks the suggestion,
// which a virtual authenticator would do for them as soon as the page loads.
const awaitPick = `if (navigator.credentials) {
	const get = navigator.credentials.get.bind(navigator.credentials);
	const picked = new Promise((pick) => (window.pickPasskey = pick));
	navigator.credentials.get = async (options) => {
		if (options.mediation === "conditional") await picked;
		return get(options);
	};
}`

// Key describes an authenticator. The zero value keeps its passkeys to itself, and asks for a PIN.
type Key struct {
	Synced, NoPIN bool
}

// Authenticator is a virtual one that its owner touches whenever asked.
type Authenticator struct {
	b  *Browser
	id webauthn.AuthenticatorID
}

// Plug gives the browser an authenticator. Call it before opening a page.
func (b *Browser) Plug(key Key) *Authenticator {
	b.t.Helper()
	call(b, webauthn.Enable, webauthn.EnableParams{})
	call(b, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: awaitPick})
	a := &Authenticator{b: b}
	a.attach(key)
	return a
}

func (a *Authenticator) attach(key Key) {
	a.b.t.Helper()
	// Autofill suggests only what is built into the device.
	transport := webauthn.AuthenticatorTransportInternal
	if key.NoPIN {
		transport = webauthn.AuthenticatorTransportUsb
	}
	a.id = call(a.b, webauthn.AddVirtualAuthenticator, webauthn.AddVirtualAuthenticatorParams{Options: &webauthn.VirtualAuthenticatorOptions{
		Protocol: webauthn.AuthenticatorProtocolCtap2, Transport: transport,
		HasResidentKey: !key.NoPIN, AutomaticPresenceSimulation: true,
		HasUserVerification: !key.NoPIN, IsUserVerified: !key.NoPIN,
		DefaultBackupEligibility: key.Synced, DefaultBackupState: key.Synced,
	}}).AuthenticatorID
}

// passkey stands in for webauthn.Credential, which always sends a field that Chromium refuses.
type passkey struct {
	CredentialID         []byte  `json:"credentialId"`
	PrivateKey           []byte  `json:"privateKey"`
	SignCount            float64 `json:"signCount"`
	IsResidentCredential bool    `json:"isResidentCredential"`
	RPID                 string  `json:"rpId"`
	UserHandle           []byte  `json:"userHandle"`
}

type addPasskeyParams struct {
	AuthenticatorID webauthn.AuthenticatorID `json:"authenticatorId"`
	Credential      passkey                  `json:"credential"`
}

var addPasskey = cdp.Command[addPasskeyParams, cdp.Empty]{Method: webauthn.CommandAddCredential}

// Clone replaces the authenticator with one that has a PIN, and offers the same
// passkeys as this user's, their counters wound back by some signatures.
func (a *Authenticator) Clone(host, userID string, behind int) {
	a.b.t.Helper()
	held := call(a.b, webauthn.GetCredentials, webauthn.GetCredentialsParams{AuthenticatorID: a.id}).Credentials
	call(a.b, webauthn.RemoveVirtualAuthenticator, webauthn.RemoveVirtualAuthenticatorParams{AuthenticatorID: a.id})
	a.attach(Key{})
	for _, c := range held {
		call(a.b, addPasskey, addPasskeyParams{a.id, passkey{
			CredentialID: c.CredentialID, PrivateKey: c.PrivateKey, SignCount: c.SignCount - float64(behind),
			IsResidentCredential: true, RPID: host, UserHandle: []byte(userID),
		}})
	}
}

// Autofill picks the passkey that the browser suggests, and waits for the page that it leads to.
func (a *Authenticator) Autofill() {
	a.b.t.Helper()
	a.b.Follow("pickPasskey()")
}

// Follow runs a script, and waits for the page that it leads to.
func (b *Browser) Follow(script string) {
	b.t.Helper()
	run(b, "follow "+script, func(ctx context.Context, _ *chromedp.Target) (*network.Response, error) {
		return chromedp.RunResponse(ctx, chromedp.Evaluate[chromedp.Void](script))
	})
}
