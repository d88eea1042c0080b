package oidc_test

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

func (c client) ownToken() reply {
	return c.call("/oidc/token", "grant_type", "client_credentials", "scope", "openid email")
}

func TestAClientsOwnTokenStandsForNoPerson(t *testing.T) {
	plain := start(t)
	plain.want(plain.ownToken(), "unauthorized_client")
	public := plain.another(apps.Spec{Name: "Phone", Public: true})
	public.want(public.ownToken(), "invalid_client")

	c := plain.another(apps.Spec{Name: "Job", ClientCredentials: true})
	own := c.want(c.ownToken(), "")
	described := c.call("/oidc/introspect", "token", own.AccessToken)
	if own.IDToken+own.RefreshToken+own.Scope != "" || c.opens(own) || !described.Active || described.Sub != "" || described.ClientID != c.id {
		t.Errorf("got %+v, described as %+v", own, described)
	}
	if plain.call("/oidc/introspect", "token", own.AccessToken).Active {
		t.Error("another client can introspect it")
	}
	job := c.EditApp("Job", func(*apps.Spec) {})
	var err error
	c.secret, err = c.Apps.RotateSecret(t.Context(), admins.Operator(), job, apps.SecretMark(job))
	if portaltest.Must(t, err); c.call("/oidc/introspect", "token", own.AccessToken).Active {
		t.Error("it outlives the secret that got it")
	}
}

func TestAChosenIDAndSecretWorkHoweverAClientSendsThem(t *testing.T) {
	const id, secret = "https://notes.example/client", "p+ss%w/rd=:ü"
	c := start(t).another(apps.Spec{Name: "Moved", ClientID: id, Secret: secret, ClientCredentials: true})
	tokens := c.tokens()
	c.verify(tokens)
	if stored := c.Column(`SELECT secret_hash FROM apps WHERE name = 'Moved'`); !strings.HasPrefix(stored, "$argon2id$") {
		t.Errorf("stored as %s", stored)
	}
	basic := func(password string, form url.Values) int {
		b := c.Browser()
		b.Header.Set("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(url.QueryEscape(id)+":"+password)))
		form.Set("grant_type", "client_credentials")
		return b.Do(http.MethodPost, "/oidc/token", form).Status
	}
	for range 2 {
		escaped, plain, twice := basic(url.QueryEscape(secret), url.Values{}), basic(secret, url.Values{}), basic(secret, url.Values{"client_id": {id}, "client_secret": {secret}})
		if wrong := basic("guess", url.Values{}); escaped != 200 || plain != 200 || twice != 200 || wrong != 401 {
			t.Errorf("escaped %d, plain %d, sent twice %d, wrong %d", escaped, plain, twice, wrong)
		}
		c.Restart()
	}
	c.b.Get("/oidc/logout?id_token_hint=" + tokens.IDToken).At("/auth/login")

	_, _, err := c.Apps.Update(t.Context(), admins.Operator(), c.EditApp("Moved", func(*apps.Spec) {}).ID, apps.Change{Secret: "another", Apply: func(*apps.Spec) error { return nil }})
	portaltest.Must(t, err)
	c.want(c.ownToken(), "invalid_client")
}

func TestGuessesAtAChosenSecretAreLimitedPerNetwork(t *testing.T) {
	c := start(t).another(apps.Spec{Name: "Moved", Secret: "weak", ClientCredentials: true})
	try := func(from, secret string) int {
		return portaltest.Client{ID: c.id, Secret: secret}.Post(c.Browser().From(from), "/oidc/token", url.Values{"grant_type": {"client_credentials"}}).Status
	}
	if answered := portaltest.Race(70, func(int) bool { return try("203.0.113.9", "guess") == http.StatusUnauthorized }); answered != 50 {
		t.Errorf("%d guesses were answered", answered)
	}
	if guesser, app := try("203.0.113.9", "weak"), try("192.0.2.1", "weak"); guesser != http.StatusTooManyRequests || app != http.StatusOK {
		t.Errorf("the guesser got %d, and the app %d", guesser, app)
	}
	if c.Clock.Advance(5 * time.Minute); try("203.0.113.9", "weak") != http.StatusOK {
		t.Error("the limit does not end")
	}
}

func TestTokensDoNotSurviveAClientLosingItsSecret(t *testing.T) {
	c := start(t)
	tokens := c.tokens()
	c.EditApp("Notes", func(s *apps.Spec) { s.Public = true })
	c.secret = ""
	c.want(c.refresh(tokens), "invalid_grant")
}

func TestATokenAskedForWithASecretThatIsBeingReplacedIsRefused(t *testing.T) {
	c := start(t).another(apps.Spec{Name: "Job", ClientCredentials: true})
	checked, err := c.OpenID.Authenticate(t.Context(), c.id, c.secret)
	portaltest.Must(t, err)
	portaltest.Must(t, second(c.Apps.RotateSecret(t.Context(), admins.Operator(), checked, apps.SecretMark(checked))))
	if _, err := c.OpenID.ClientToken(t.Context(), checked); err == nil {
		t.Error("it got a token")
	}
}

func TestGuessesFromTheAppsOwnAddressDoNotShutOutALongSecret(t *testing.T) {
	c := start(t).another(apps.Spec{Name: "Moved", Secret: strings.Repeat("long", 8), ClientCredentials: true})
	guesser := c
	guesser.secret = strings.Repeat("else", 8)
	c.want(c.ownToken(), "")
	portaltest.Race(50, func(int) bool { return guesser.ownToken().Status == http.StatusOK })
	guesser.want(guesser.ownToken(), "temporarily_unavailable")
	c.want(c.ownToken(), "")
}
