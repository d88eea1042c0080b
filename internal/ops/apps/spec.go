package apps

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strings"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

// Spec is an app as an operator describes it.
type Spec struct {
	Name, Description string
	// Hidden keeps the app off the launcher.
	Hidden bool
	// Preset names a known app, whose addresses follow from URL.
	Preset string
	// Allow holds groups, or address.Everyone.
	Allow   []string
	NeedMFA bool

	URL, Path string
	// NoForwardAuth means that URL only says where people open the app.
	NoForwardAuth     bool
	PublicPaths       []string
	Tokens, Preflight bool

	RedirectURIs []string
	LogoutURI    string
	// Claims holds items of the form NAME:GROUP=VALUE.
	Claims []string
	// ClientID and Secret are made if they are empty.
	ClientID, Secret string
	// Public is an OIDC client that can keep no secret.
	Public                             bool
	Offline, Device, ClientCredentials bool
}

// HasForwardAuth reports whether the app's URL is one that forward auth protects.
func (s Spec) HasForwardAuth() bool { return s.URL != "" && !s.NoForwardAuth }

// SpecOf describes a stored app, without its secret.
func SpecOf(app db.App) Spec {
	s := Spec{
		Name: app.Name, Description: app.Description, Hidden: app.Hidden, Preset: app.Preset, Allow: slices.Clone(app.Groups), NeedMFA: app.NeedMFA,
		URL: app.URL, Path: app.Path, NoForwardAuth: app.URL != "" && app.Host == "", PublicPaths: slices.Clone(app.PublicPaths),
		Tokens: app.Tokens, Preflight: app.Preflight, RedirectURIs: slices.Clone(app.RedirectURIs), LogoutURI: app.LogoutURI,
		ClientID: app.ClientID, Public: app.SecretHash == "", Offline: app.Offline, Device: app.Device, ClientCredentials: app.ClientCredentials,
	}
	if app.Everyone {
		s.Allow = append(s.Allow, address.Everyone)
	}
	for _, c := range app.Claims {
		s.Claims = append(s.Claims, formatClaim(c))
	}
	return s
}

// IsClient reports whether the app uses OpenID Connect.
func IsClient(app db.App) bool {
	return len(app.RedirectURIs) > 0 || app.Device || app.ClientCredentials
}

// HasUsers is false for an app that only gets tokens of its own.
func HasUsers(app db.App) bool { return app.Host != "" || len(app.RedirectURIs) > 0 || app.Device }

// A client id has no + or %, which would leave open whether Basic authentication had escaped it.
var clientID = regexp.MustCompile(`^[A-Za-z0-9._~:/@-]+$`)

// check returns the app that s makes of old, without its secret. Of a new app, old has only the id and time.
func (s Spec) check(old db.App) (db.App, error) {
	app := db.App{
		ID: old.ID, CreatedAt: old.CreatedAt, IconHash: old.IconHash, Declared: old.Declared, ClientID: cmp.Or(strings.TrimSpace(s.ClientID), old.ID),
		Preset: s.Preset, Hidden: s.Hidden, NeedMFA: s.NeedMFA, Everyone: slices.Contains(s.Allow, address.Everyone),
		Tokens: s.Tokens, Preflight: s.Preflight, Offline: s.Offline, Device: s.Device, ClientCredentials: s.ClientCredentials,
	}
	app.Groups = slices.DeleteFunc(slices.Clone(s.Allow), func(group string) bool { return group == address.Everyone })
	var nameErr, descriptionErr, urlErr, pathErr, publicErr, redirectErr, logoutErr, claimErr, idErr error
	app.Name, nameErr = address.Name("name", s.Name)
	if app.Name == "" && nameErr == nil {
		nameErr = fault.Invalid("name", "app_name_required")
	}
	app.Description, descriptionErr = address.Name("description", s.Description)
	app.URL, app.Host, urlErr = checkURL(strings.TrimSpace(s.URL), !s.NoForwardAuth)
	app.Path, pathErr = checkPath(strings.TrimSpace(s.Path))
	if urlErr == nil {
		urlErr = s.fitPreset(old, app)
	}
	app.PublicPaths, publicErr = checkPublicPaths(s.PublicPaths, app.Path)
	app.RedirectURIs, redirectErr = checkRedirectURIs(s.RedirectURIs)
	app.LogoutURI, logoutErr = checkLogoutURI(strings.TrimSpace(s.LogoutURI))
	app.Claims, claimErr = checkClaims(s.Claims)
	if len(app.ClientID) > 255 || !clientID.MatchString(app.ClientID) {
		idErr = fault.Invalid("client_id", "client_id_invalid")
	}
	err := errors.Join(nameErr, descriptionErr, urlErr, pathErr, publicErr, redirectErr, logoutErr, claimErr, idErr, address.Groups("groups", app.Groups...))
	if errors.Join(urlErr, redirectErr) != nil {
		return app, err
	}
	return app, errors.Join(err, s.checkWhole(app))
}

// checkWhole refuses what is missing, and options that could have no effect.
func (s Spec) checkWhole(app db.App) error {
	switch proxied := app.Host != ""; {
	case !proxied && !IsClient(app) && s.NoForwardAuth:
		return fault.Invalid("redirect_uris", "redirect_uri_required")
	case !proxied && !IsClient(app):
		return fault.Invalid("url", "app_address_required")
	case !proxied && len(app.PublicPaths) > 0:
		return fault.Invalid("url", "public_paths_need_url")
	case !proxied && (app.Path != "" || app.Tokens || app.Preflight):
		return fault.Invalid("url", "options_need_forward_auth")
	case !IsClient(app) && (app.Offline || app.LogoutURI != "" || len(app.Claims) > 0 || s.Secret != ""):
		return fault.Invalid("redirect_uris", "options_need_oidc")
	case s.Public && (s.Secret != "" || app.ClientCredentials):
		return fault.Invalid("client_secret", "public_client_with_secret")
	case len(s.Allow) == 0 && HasUsers(app):
		return fault.Invalid("groups", "app_allow_required")
	}
	return nil
}

func checkPublicPaths(typed []string, appPath string) ([]string, error) {
	var paths []string
	for _, path := range typed {
		plain, ok := plainPath(path)
		if plain = strings.TrimSuffix(plain, "/"); !ok || plain == "" || strings.Contains(plain, "*") {
			return nil, fault.Invalid("public_paths", "public_path_invalid", message.Quoted("value", path))
		}
		if plain == appPath || !under(plain, appPath) {
			return nil, fault.Invalid("public_paths", "public_path_outside_app", message.Quoted("value", path), message.Text("path", appPath))
		}
		paths = append(paths, plain)
	}
	return paths, nil
}
