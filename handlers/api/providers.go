package api

import (
	"context"
	"slices"
	"strings"

	"latchkey/db"
	"latchkey/internal/kit/upstream"
	"latchkey/internal/ops/providers"
)

// provider gives providers.Record its name in the OpenAPI document.
type provider providers.Record

func providerOf(p providers.Provider) provider { return provider(providers.RecordOf(p)) }

// ProviderFields converts to providers.Patch. It is exported as huma reads no unexported embedded struct.
type ProviderFields struct {
	Kind        *upstream.Kind `json:"kind,omitempty" enum:"oidc,google,microsoft,github" doc:"A new provider is oidc unless this is sent. It cannot be changed."`
	Label       *string        `json:"label,omitempty" doc:"What its button calls it."`
	Issuer      *string        `json:"issuer,omitempty" doc:"Exactly as its discovery document has it. The kind oidc needs one."`
	Tenant      *string        `json:"tenant,omitempty" doc:"The tenant's id, in place of issuer, for the kind microsoft."`
	ClientID    *string        `json:"client_id,omitempty" doc:"A new provider needs one."`
	Scopes      []string       `json:"scopes,omitempty" nullable:"false" doc:"Asked for besides the usual ones."`
	Signup      *bool          `json:"signup,omitempty" doc:"Make an account for someone who has none."`
	GroupsClaim *string        `json:"groups_claim,omitempty" doc:"The claim that the values in groups are looked for in. The default is groups."`
	Groups      []string       `json:"groups,omitempty" nullable:"false" doc:"Each is VALUE=GROUP."`
}

type newProvider struct {
	Name string `json:"name" doc:"Part of the callback URL: up to 32 lower-case letters, digits, dashes and underscores. It cannot be changed."`
	ProviderFields
	ClientSecret string `json:"client_secret" format:"password" doc:"It is never returned."`
}

type providerChange struct {
	ProviderFields
	ClientSecret string `json:"client_secret,omitempty" format:"password" doc:"Needed again with a new issuer or tenant. It is never returned."`
}

// ProviderPath names a provider.
type ProviderPath struct {
	ID string `path:"id" maxLength:"500" doc:"The provider's name."`
}

// listProviders pages in memory, as there are only a few.
func (s *server) listProviders(ctx context.Context, in *Paging) (*response[page[provider]], error) {
	return list(*in, func(after db.Cursor, _ int) ([]providers.Provider, error) {
		all, err := s.portal.Providers.All(ctx, actor(ctx))
		slices.SortFunc(all, func(a, b providers.Provider) int { return strings.Compare(a.Name, b.Name) })
		return slices.DeleteFunc(all, func(p providers.Provider) bool { return p.Name <= after.ID }), err
	}, func(p providers.Provider) db.Cursor { return db.Cursor{ID: p.Name} }, providerOf)
}

func (s *server) getProvider(ctx context.Context, in *ProviderPath) (*response[provider], error) {
	p, err := s.portal.Providers.Find(ctx, actor(ctx), in.ID)
	return &response[provider]{providerOf(p)}, err
}

func (s *server) createProvider(ctx context.Context, in *struct{ Body newProvider }) (*created[provider], error) {
	spec := providers.Spec{Name: in.Body.Name, Secret: in.Body.ClientSecret}
	if err := providers.Patch(in.Body.ProviderFields).Apply(&spec); err != nil {
		return nil, err
	}
	p, err := s.portal.Providers.Add(ctx, actor(ctx), spec)
	return &created[provider]{s.portal.Config.Link(Path+"/providers/"+p.Name, nil), providerOf(p)}, err
}

type providerPatch struct {
	ProviderPath
	Body providerChange
}

func (s *server) updateProvider(ctx context.Context, in *providerPatch) (*response[provider], error) {
	_, p, err := s.portal.Providers.Update(ctx, actor(ctx), in.ID, in.Body.ClientSecret, providers.Patch(in.Body.ProviderFields).Apply)
	return &response[provider]{providerOf(p)}, err
}

func (s *server) deleteProvider(ctx context.Context, in *ProviderPath) (*noContent, error) {
	_, err := s.portal.Providers.Remove(ctx, actor(ctx), in.ID)
	return &noContent{}, err
}

func (s *server) testProvider(ctx context.Context, in *ProviderPath) (*noContent, error) {
	return &noContent{}, s.portal.Providers.Test(ctx, actor(ctx), in.ID)
}
