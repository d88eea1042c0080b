package providers

import (
	"latchkey/internal/kit/edit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/upstream"
)

// Patch is what a command, a request to the API or a file gives of a provider. What is nil stays
// as it is. Flags and JSON bodies have the same fields with their own tags, and convert to it.
type Patch struct {
	Kind        *upstream.Kind
	Label       *string
	Issuer      *string
	Tenant      *string
	ClientID    *string
	Scopes      []string
	Signup      *bool
	GroupsClaim *string
	Groups      []string
}

// Apply puts what was given into s.
func (p Patch) Apply(s *Spec) error {
	edit.Assign(&s.Kind, p.Kind)
	edit.Assign(&s.Label, p.Label)
	edit.Assign(&s.Issuer, p.Issuer)
	edit.Assign(&s.ClientID, p.ClientID)
	edit.Assign(&s.Signup, p.Signup)
	edit.Assign(&s.GroupsClaim, p.GroupsClaim)
	edit.AssignList(&s.Scopes, p.Scopes)
	edit.AssignList(&s.Groups, p.Groups)
	switch {
	case p.Tenant == nil:
	case s.Kind != upstream.Microsoft:
		return fault.Invalid("tenant", "provider_tenant_unused")
	case p.Issuer != nil:
		return fault.Invalid("tenant", "provider_tenant_and_issuer")
	default:
		s.Issuer = MicrosoftIssuer(*p.Tenant)
	}
	return nil
}
