package providers

import (
	"time"

	"latchkey/internal/kit/upstream"
)

// Record is a provider in JSON, for commands and the API. Programs depend on its names.
type Record struct {
	ID          string        `json:"id" doc:"The same as name."`
	Name        string        `json:"name"`
	Kind        upstream.Kind `json:"kind" enum:"oidc,google,microsoft,github"`
	Label       string        `json:"label"`
	Issuer      string        `json:"issuer"`
	ClientID    string        `json:"client_id"`
	Scopes      []string      `json:"scopes" nullable:"false"`
	Signup      bool          `json:"signup"`
	GroupsClaim string        `json:"groups_claim"`
	Groups      []string      `json:"groups" nullable:"false"`
	CallbackURL string        `json:"callback_url" doc:"The redirect URI to allow at the provider."`
	Users       int           `json:"user_count" doc:"How many accounts are linked to an identity of its issuer."`
	Declared    bool          `json:"declared" doc:"A file declares it, so the API cannot change it."`
	CreatedAt   time.Time     `json:"created_at"`
}

// RecordOf returns a provider's record.
func RecordOf(p Provider) Record {
	return Record{
		ID: p.Name, Name: p.Name, Kind: p.Kind, Label: p.Label, Issuer: p.Issuer, ClientID: p.ClientID, Scopes: append([]string{}, p.Scopes...),
		Signup: p.Signup, GroupsClaim: p.GroupsClaim, Groups: append([]string{}, p.Groups...), CallbackURL: p.CallbackURL, Users: p.Users,
		Declared: p.Declared, CreatedAt: p.CreatedAt.UTC().Truncate(time.Millisecond),
	}
}
