package admin

import (
	"errors"
	"strings"

	"latchkey/handlers/web"
	"latchkey/internal/kit/address"
	"latchkey/internal/ops/apps"
	adminviews "latchkey/views/admin"
)

func settingsOf(s apps.Spec) adminviews.AppSettings {
	return adminviews.AppSettings{
		Name: s.Name, Description: s.Description, Hidden: s.Hidden, Allow: s.Allow, NeedMFA: s.NeedMFA,
		URL: s.URL, Path: s.Path, ForwardAuth: s.HasForwardAuth(), PublicPaths: s.PublicPaths, Tokens: s.Tokens, Preflight: s.Preflight,
		RedirectURIs: s.RedirectURIs, LogoutURI: s.LogoutURI, Claims: s.Claims, ClientID: s.ClientID,
		Public: s.Public, Offline: s.Offline, Device: s.Device, ClientCredentials: s.ClientCredentials,
	}
}

func typedSecret(r *web.Request) string {
	return strings.TrimSpace(r.Request().PostForm.Get("client_secret"))
}

// readApp puts into s what the person changed on an app's form.
func readApp(r *web.Request, s *apps.Spec) error {
	allow := typedGroups(r)
	if r.Checked("everyone") {
		allow = append(allow, address.Everyone)
	}
	forwardAuth := s.HasForwardAuth()
	var nameErr, urlErr error
	s.Name, nameErr = r.EditedField("name").Merge("name", s.Name)
	s.URL, urlErr = r.EditedField("url").Merge("url", s.URL)
	s.Allow = r.EditedList("allow", allow).Merge(s.Allow)
	s.NeedMFA = r.EditedFlag("mfa").Merge(s.NeedMFA)
	s.RedirectURIs = r.EditedList("redirect_uris", strings.Fields(r.Field("redirect_uris"))).Merge(s.RedirectURIs)
	s.PublicPaths = r.EditedList("public_paths", r.Lines("public_paths")).Merge(s.PublicPaths)
	if r.Offered("forward_auth") {
		s.NoForwardAuth = !r.EditedFlag("forward_auth").Merge(forwardAuth)
	}
	return errors.Join(nameErr, urlErr, readAppOptions(r, s))
}

// readAppOptions leaves alone what the form does not offer, so that a program which posts only the basic fields resets nothing.
func readAppOptions(r *web.Request, s *apps.Spec) error {
	var conflicts []error
	for _, text := range []struct {
		name  string
		value *string
	}{{"description", &s.Description}, {"path", &s.Path}, {"backchannel_logout_uri", &s.LogoutURI}, {"client_id", &s.ClientID}} {
		if r.Offered(text.name) {
			merged, err := r.EditedField(text.name).Merge(text.name, *text.value)
			*text.value, conflicts = merged, append(conflicts, err)
		}
	}
	for name, value := range map[string]*bool{
		"hidden": &s.Hidden, "tokens": &s.Tokens, "allow_preflight": &s.Preflight, "public": &s.Public,
		"offline": &s.Offline, "device": &s.Device, "client_credentials": &s.ClientCredentials,
	} {
		if r.Offered(name) {
			*value = r.EditedFlag(name).Merge(*value)
		}
	}
	if r.Offered("claims") {
		s.Claims = r.EditedList("claims", r.Lines("claims")).Merge(s.Claims)
	}
	return errors.Join(conflicts...)
}
