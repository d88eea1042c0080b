package portaltest

import (
	"encoding/json"
	"net/http"
	"net/url"
)

// Callback is the redirect URI that a Client must have registered.
const Callback = "https://notes.example.com/callback"

// Client is an app that uses OpenID Connect, and has a secret.
type Client struct{ ID, Secret string }

// Tokens is an answer of the token endpoint. It is zero for a refusal.
type Tokens struct {
	Access  string `json:"access_token"`
	Refresh string `json:"refresh_token"`
	ID      string `json:"id_token"`
}

// SignIn returns the tokens that the browser gets without being shown a page. They have offline access if the app allows it.
func (c Client) SignIn(b *Browser) Tokens {
	b.t.Helper()
	query := url.Values{"client_id": {c.ID}, "redirect_uri": {Callback}, "response_type": {"code"}, "scope": {"openid email offline_access"}, "prompt": {"none"}}
	back, err := url.Parse(b.Get("/oidc/authorize?"+query.Encode()).Says(http.StatusSeeOther, "").Header.Get("Location"))
	Must(b.t, err)
	code := back.Query().Get("code")
	if code == "" {
		return Tokens{}
	}
	return c.tokens(b, url.Values{"grant_type": {"authorization_code"}, "code": {code}, "redirect_uri": {Callback}})
}

// Refresh trades a refresh token for new tokens.
func (c Client) Refresh(b *Browser, old Tokens) Tokens {
	b.t.Helper()
	return c.tokens(b, url.Values{"grant_type": {"refresh_token"}, "refresh_token": {old.Refresh}})
}

func (c Client) tokens(b *Browser, form url.Values) (set Tokens) {
	b.t.Helper()
	page := c.Post(b, "/oidc/token", form)
	if page.Status != http.StatusOK {
		page.Says(http.StatusBadRequest, "invalid_grant")
	}
	Must(b.t, json.Unmarshal([]byte(page.Body), &set))
	return set
}

// Post sends a form with the client's id and secret.
func (c Client) Post(b *Browser, path string, form url.Values) *Page {
	form.Set("client_id", c.ID)
	form.Set("client_secret", c.Secret)
	return b.Do(http.MethodPost, path, form)
}
