package apps

import (
	"time"

	"latchkey/db"
)

// Record is an app in JSON, for commands and the API. Programs depend on its names.
type Record struct {
	ID                string    `json:"id"`
	Name              string    `json:"name"`
	Description       string    `json:"description"`
	Hidden            bool      `json:"hidden"`
	Preset            string    `json:"preset"`
	Allow             []string  `json:"allow" nullable:"false"`
	MFA               bool      `json:"mfa"`
	URL               string    `json:"url"`
	ForwardAuth       bool      `json:"forward_auth"`
	Path              string    `json:"path"`
	PublicPaths       []string  `json:"public_paths" nullable:"false"`
	Tokens            bool      `json:"tokens"`
	Preflight         bool      `json:"allow_preflight"`
	RedirectURIs      []string  `json:"redirect_uris" nullable:"false"`
	LogoutURI         string    `json:"backchannel_logout_uri"`
	Claims            []string  `json:"claims" nullable:"false"`
	ClientID          string    `json:"client_id"`
	ClientSecret      string    `json:"client_secret,omitempty" doc:"Only in the answer to the request that made it."`
	Public            bool      `json:"public"`
	Offline           bool      `json:"offline"`
	Device            bool      `json:"device"`
	ClientCredentials bool      `json:"client_credentials"`
	Declared          bool      `json:"declared" doc:"A file declares it, so the API cannot change it."`
	CreatedAt         time.Time `json:"created_at"`
}

// RecordOf returns an app's record. secret is empty unless it was just made.
func RecordOf(a db.App, secret string) Record {
	s := SpecOf(a)
	orEmpty := func(items []string) []string { return append([]string{}, items...) }
	return Record{
		ID: a.ID, Name: s.Name, Description: s.Description, Hidden: s.Hidden, Preset: s.Preset, Allow: orEmpty(s.Allow), MFA: s.NeedMFA,
		URL: s.URL, ForwardAuth: a.Host != "", Path: s.Path, PublicPaths: orEmpty(s.PublicPaths), Tokens: s.Tokens, Preflight: s.Preflight,
		RedirectURIs: orEmpty(s.RedirectURIs), LogoutURI: s.LogoutURI, Claims: orEmpty(s.Claims), ClientID: s.ClientID, ClientSecret: secret,
		Public: s.Public, Offline: s.Offline, Device: s.Device, ClientCredentials: s.ClientCredentials,
		Declared: a.Declared, CreatedAt: a.CreatedAt.UTC().Truncate(time.Millisecond),
	}
}
