package apps

import "latchkey/internal/kit/edit"

// Patch is what a command, a request to the API or a file gives of an app. What is nil stays
// as it is. Flags and JSON bodies have the same fields with their own tags, and convert to it.
type Patch struct {
	Preset      *string
	URL         *string
	Allow       []string
	MFA         *bool
	Description *string
	Hidden      *bool

	ForwardAuth *bool
	Path        *string
	PublicPaths []string
	Tokens      *bool
	Preflight   *bool

	RedirectURIs      []string
	Public            *bool
	Offline           *bool
	Device            *bool
	ClientCredentials *bool
	LogoutURI         *string
	Claims            []string
	ClientID          *string
}

// Apply puts what was given into s, over the options of a new preset.
func (p Patch) Apply(s *Spec) error {
	if p.Preset != nil {
		if err := s.changePreset(*p.Preset); err != nil {
			return err
		}
	}
	if p.ForwardAuth != nil {
		s.NoForwardAuth = !*p.ForwardAuth
	}
	edit.Assign(&s.URL, p.URL)
	edit.Assign(&s.NeedMFA, p.MFA)
	edit.Assign(&s.Description, p.Description)
	edit.Assign(&s.Hidden, p.Hidden)
	edit.Assign(&s.Path, p.Path)
	edit.Assign(&s.Tokens, p.Tokens)
	edit.Assign(&s.Preflight, p.Preflight)
	edit.Assign(&s.Public, p.Public)
	edit.Assign(&s.Offline, p.Offline)
	edit.Assign(&s.Device, p.Device)
	edit.Assign(&s.ClientCredentials, p.ClientCredentials)
	edit.Assign(&s.LogoutURI, p.LogoutURI)
	edit.Assign(&s.ClientID, p.ClientID)
	edit.AssignList(&s.Allow, p.Allow)
	edit.AssignList(&s.PublicPaths, p.PublicPaths)
	edit.AssignList(&s.RedirectURIs, p.RedirectURIs)
	edit.AssignList(&s.Claims, p.Claims)
	return nil
}

// changePreset never turns forward auth off for an app that has it. An empty name forgets the preset.
func (s *Spec) changePreset(name string) error {
	preset, err := FindPreset(name)
	if err != nil {
		return err
	}
	if preset.ID == "" || preset.ID == s.Preset {
		s.Preset = preset.ID
		return nil
	}
	hadForwardAuth := s.HasForwardAuth()
	preset.Use(s)
	s.NoForwardAuth = s.NoForwardAuth && !hadForwardAuth
	return nil
}
