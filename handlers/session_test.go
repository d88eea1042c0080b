package handlers_test

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/url"
	"reflect"
	"testing"
	"time"

	"latchkey/test/portaltest"
)

// attributeJar remembers each cookie as it was last set, attributes included.
type attributeJar struct {
	http.CookieJar
	set map[string]*http.Cookie
}

func (j attributeJar) SetCookies(u *url.URL, cookies []*http.Cookie) {
	for _, c := range cookies {
		j.set[c.Name] = c
	}
	j.CookieJar.SetCookies(u, cookies)
}

func watchCookiesOf(b *portaltest.Browser) map[string]*http.Cookie {
	jar := attributeJar{b.Jar, map[string]*http.Cookie{}}
	b.Jar = jar
	return jar.set
}

func TestSignInCookiesCarryTheFlagsOfTheBaseURL(t *testing.T) {
	t.Parallel()
	for base, prefix := range map[string]string{"http://localhost": "", "https://login.example.com/sso": "__Host-"} {
		p, _, app := portalWithFactor(t, "LATCHKEY_BASE_URL="+base)
		b := p.Browser()
		set := watchCookiesOf(b)
		wantFlags := func(name string) {
			c := set[prefix+name]
			if c == nil || !c.HttpOnly || c.SameSite != http.SameSiteLaxMode || c.Domain != "" || c.Path != "/" || c.Secure != (prefix != "") {
				t.Fatalf("under %s the cookie %s is %v", base, name, c)
			}
		}
		reachChallenge(b)
		for _, name := range []string{pendingCookieName, "latchkey_csrf", "latchkey_browser"} {
			wantFlags(name)
		}
		answerChallenge(b, app.Next()).At("/account")
		wantFlags("latchkey_session")
		if c := set[prefix+"latchkey_session"]; c.MaxAge != 0 || !c.Expires.IsZero() {
			t.Errorf("the session outlives the browser: %v", c)
		}
	}
}

func TestSessionEndsAfter8IdleHoursOr24BusyOnes(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	busy, idle := p.SignedIn(ownerEmail), p.SignedIn("bo@example.com")
	visitAfter := func(d time.Duration) {
		p.Clock.Advance(d)
		busy.Get("/account").At("/account")
	}
	visitAfter(8*time.Hour - time.Second)
	visitAfter(time.Second)
	wantNoSession(t, idle)
	for _, gap := range []time.Duration{6 * time.Hour, 6 * time.Hour, 4*time.Hour - time.Second} {
		visitAfter(gap)
	}
	p.Clock.Advance(time.Second)
	wantNoSession(t, busy)
}

func TestRememberedSessionLasts30DaysFromTheChallenge(t *testing.T) {
	t.Parallel()
	const life = 30 * 24 * time.Hour
	p, _, app := portalWithFactor(t)
	b := p.Browser()
	set := watchCookiesOf(b)
	answerChallenge(reachChallenge(b, "remember", "on"), app.Next()).At("/account")
	if c := set["latchkey_session"]; c.MaxAge != int(life.Seconds()) {
		t.Errorf("the cookie is %v, want one of 30 days", c)
	}
	p.Clock.Advance(life - time.Second)
	b.Get("/account").At("/account")
	p.Clock.Advance(time.Second)
	wantNoSession(t, b)
}

func TestSignOutEndsThatSessionOnTheServerAndNoOther(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	b, other := p.SignedIn(ownerEmail), p.Browser()
	other.SignIn(ownerEmail, portaltest.Password)
	copied := b.Clone()
	b.Get("/account").Submit("/auth/logout").At("/auth/login").Says(200, "You have signed out.")
	if b.Cookie("latchkey_session") != "" {
		t.Error("the session cookie was kept")
	}
	wantNoSession(t, copied)
	other.Get("/account").At("/account")
}

func TestSignInReplacesWhicheverTokenTheBrowserHeld(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	p.AddUser(ownerEmail)
	p.AddUser("bo@example.com")
	b := p.Browser()
	b.SetCookie("latchkey_session", "planted")
	for _, email := range []string{ownerEmail, ownerEmail, "bo@example.com"} {
		before := b.Clone()
		b.Post("/auth/login", "username", email, "password", portaltest.Password).At("/account").Says(200, email)
		wantNoSession(t, before)
	}
}

func TestMeDescribesTheAccountAndHowItSignedIn(t *testing.T) {
	t.Parallel()
	p := portaltest.Start(t)
	user, b := p.AddUser(ownerEmail, "staff"), p.Browser()
	b.SignIn(ownerEmail, portaltest.Password)
	want := portaltest.Identity{
		ID: user.ID, Name: user.Name, Email: ownerEmail, EmailVerified: true,
		Groups: []string{"staff"}, AMR: []string{"pwd"}, AuthTime: p.Clock.Now().Unix(),
	}
	if got := b.Me(); !reflect.DeepEqual(got, want) {
		t.Errorf("after the password: got %+v, want %+v", got, want)
	}
	code := b.EnrolAuthenticator().Next()
	b = reachChallenge(p.Browser())
	answerChallenge(b, code)
	want.MFA, want.AMR, want.AuthTime, want.RecoveryCodesLeft = true, []string{"pwd", "otp"}, p.Clock.Now().Unix(), 10
	if got := b.Me(); !reflect.DeepEqual(got, want) {
		t.Errorf("after the factor: got %+v, want %+v", got, want)
	}
	var fields map[string]json.RawMessage
	portaltest.Must(t, json.Unmarshal([]byte(b.Get("/auth/me").Body), &fields))
	for _, name := range []string{"id", "email", "phone", "name", "groups", "mfa", "amr", "recovery_codes_low"} {
		if fields[name] == nil {
			t.Errorf("the field %s is missing", name)
		}
	}
}

func TestSessionTokensHave256BitsAndChangeAtStepUp(t *testing.T) {
	t.Parallel()
	b := portaltest.Start(t).SignedIn(ownerEmail)
	if secret, err := base64.RawURLEncoding.DecodeString(b.Cookie("latchkey_session")); err != nil || len(secret) != 32 {
		t.Errorf("the token has %d bytes: %v", len(secret), err)
	}
	copied := b.Clone()
	b.Post(stepUpPagePath, "password", portaltest.Password).At("/account")
	wantNoSession(t, copied)
}
