package apps

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"latchkey/db"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/kit/token"
)

//go:embed presets/*.yml
var presetFiles embed.FS

// Preset is what a known app needs. Its texts may hold the placeholders of SettingsFor.
type Preset struct {
	// ID is the file's name.
	ID   string `yaml:"-"`
	Name string
	// Sources are the app's own documents that the preset was read from.
	Sources []string
	// Run names the version of the app that the preset has been run with, if any.
	Run string

	// RedirectURIs is empty for an app behind forward auth.
	RedirectURIs            []string `yaml:"redirect_uris"`
	LogoutURI               string   `yaml:"backchannel_logout_uri"`
	PublicPaths             []string `yaml:"public_paths"`
	Offline, Public, Tokens bool

	// The settings are one Text to paste whole, or the Fields of the app's own form.
	PasteInto string `yaml:"paste_into"`
	Text      string
	Fields    []PresetField
	Notes     []string
}

// PresetField is one field of an app's own settings page.
type PresetField struct{ Label, Value string }

// Presets returns every preset, by name. The result is shared.
var Presets = sync.OnceValue(func() []Preset {
	files, _ := fs.Glob(presetFiles, "presets/*.yml")
	presets := make([]Preset, len(files))
	for i, file := range files {
		text, _ := presetFiles.ReadFile(file)
		decoder := yaml.NewDecoder(bytes.NewReader(text))
		decoder.KnownFields(true)
		if err := decoder.Decode(&presets[i]); err != nil {
			panic(fmt.Errorf("%s: %w", file, err)) // The files are embedded, and tested.
		}
		presets[i].ID = strings.TrimSuffix(path.Base(file), ".yml")
	}
	slices.SortFunc(presets, func(a, b Preset) int { return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) })
	return presets
})

// FindPreset returns the preset that has an id or a name. For an empty one it returns the zero Preset.
func FindPreset(name string) (Preset, error) {
	if name == "" {
		return Preset{}, nil
	}
	i := slices.IndexFunc(Presets(), func(p Preset) bool { return strings.EqualFold(p.ID, name) || strings.EqualFold(p.Name, name) })
	if i < 0 {
		return Preset{}, fault.Invalid("", "preset_not_found", message.Quoted("name", name))
	}
	return Presets()[i], nil
}

// UsesOIDC is false for an app behind forward auth.
func (p Preset) UsesOIDC() bool { return len(p.RedirectURIs) > 0 }

// Use names the preset in s, and turns on the options that it needs.
func (p Preset) Use(s *Spec) {
	s.Preset, s.NoForwardAuth = p.ID, p.UsesOIDC()
	s.Offline, s.Public, s.Tokens = s.Offline || p.Offline, s.Public || p.Public, s.Tokens || p.Tokens
}

// at returns the preset with the addresses of an app.
func (p Preset) at(app db.App) Preset {
	base, below := strings.TrimSuffix(app.URL, "/"), app.Path
	if u, err := url.Parse(base); err == nil && under(u.Path, app.Path) {
		below = u.Path
	}
	p.LogoutURI = strings.ReplaceAll(p.LogoutURI, "{url}", base)
	p.RedirectURIs = convert(p.RedirectURIs, func(uri string) string { return strings.ReplaceAll(uri, "{url}", base) })
	p.PublicPaths = convert(p.PublicPaths, func(path string) string { return below + path })
	return p
}

// fitPreset adds the preset's addresses. When an edit changes the URL, path or preset, the new ones replace the old.
func (s *Spec) fitPreset(old, app db.App) error {
	preset, err := FindPreset(s.Preset)
	switch {
	case err != nil || s.Preset == "" || s.Preset == old.Preset && app.URL == old.URL && app.Path == old.Path:
		return err
	case app.URL == "":
		return fault.Invalid("url", "preset_needs_url", message.Text("app", preset.Name))
	}
	oldPreset, _ := FindPreset(old.Preset)
	from, to := oldPreset.at(old), preset.at(app)
	s.RedirectURIs = replace(s.RedirectURIs, from.RedirectURIs, to.RedirectURIs)
	s.PublicPaths = replace(s.PublicPaths, from.PublicPaths, to.PublicPaths)
	if s.LogoutURI == from.LogoutURI && (s.LogoutURI != "" || s.Preset != old.Preset) {
		s.LogoutURI = to.LogoutURI
	}
	return nil
}

// SettingsFor returns the app's preset, if it has one, with the placeholders filled in. Without
// the secret, which is known only just after it was made, the settings say where it goes.
func SettingsFor(app db.App, issuer, secret string) (p Preset, ok bool) {
	p, _ = FindPreset(app.Preset)
	fill := strings.NewReplacer(
		"{url}", strings.TrimSuffix(app.URL, "/"), "{issuer}", issuer, "{client_id}", app.ClientID,
		"{client_secret}", cmp.Or(secret, "YOUR_CLIENT_SECRET"), "{random}", token.Secret()[:32],
	).Replace
	p.Text, p.Notes = fill(p.Text), convert(p.Notes, fill)
	p.Fields = convert(p.Fields, func(f PresetField) PresetField { return PresetField{f.Label, fill(f.Value)} })
	return p, p.ID != ""
}

func convert[T any](list []T, each func(T) T) []T {
	converted := make([]T, len(list))
	for i, item := range list {
		converted[i] = each(item)
	}
	return converted
}

// replace returns list with the items of to in place of those of from. If the operator took one of from out, its successor stays out.
func replace(list, from, to []string) []string {
	kept := slices.DeleteFunc(slices.Clone(list), func(item string) bool { return slices.Contains(from, item) })
	for i, item := range to {
		removed := len(from) == len(to) && !slices.Contains(list, from[i])
		if !removed && !slices.Contains(kept, item) {
			kept = append(kept, item)
		}
	}
	return kept
}
