package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"latchkey/db"
	"latchkey/internal/kit/textfile"
	"latchkey/internal/ops/apply"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/providers"
	"latchkey/internal/ops/webhooks"
)

// These keep a file's nodes within a few tens of MiB, and its transaction short.
const (
	maxApplyFile  = 512 << 10
	maxApplyItems = 1000
	maxApplyList  = 200
)

// applyReader turns a file into what it declares. A path in the file starts from its directory.
type applyReader struct {
	dir     string
	environ []string
	file    apply.File
	// lines has the line of each name so far, by kind.
	lines map[[2]string]int
}

func readApplyFile(path string, environ []string) (apply.File, error) {
	text, err := textfile.Read(path, maxApplyFile)
	if err != nil {
		return apply.File{}, err
	}
	top, err := parseYAML(text)
	if err != nil {
		return apply.File{}, err
	}
	r := &applyReader{dir: filepath.Dir(path), environ: environ, lines: map[[2]string]int{}}
	var groups, appItems, upstreams, hooks []mapping
	if err := top.read(targets{"groups": &groups, "apps": &appItems, "providers": &upstreams, "webhooks": &hooks}); err != nil {
		return apply.File{}, err
	}
	if len(groups)+len(appItems)+len(upstreams)+len(hooks) > maxApplyItems {
		return apply.File{}, fmt.Errorf("a file may declare %d things; manage more through the API", maxApplyItems)
	}
	var mistakes []error
	each := func(items []mapping, read func(mapping) error) {
		for _, item := range items {
			if len(mistakes) == 10 {
				return
			}
			if err := read(item); err != nil {
				mistakes = append(mistakes, err)
			}
		}
	}
	each(groups, r.group)
	each(appItems, r.app)
	each(upstreams, r.provider)
	each(hooks, r.webhook)
	return r.file, errors.Join(mistakes...)
}

// claim refuses a name that is missing, or that an earlier line has.
func (r *applyReader) claim(m mapping, kind, key, name string) error {
	if name == "" {
		return m.errorf("this %s has no %s; give it one", kind, key)
	}
	if line, taken := r.lines[[2]string{kind, name}]; taken {
		return m.errorf("the %s in line %d has the same %s; keep only one", kind, line, key)
	}
	r.lines[[2]string{kind, name}] = m.Line
	return nil
}

func (r *applyReader) group(m mapping) error {
	g, level := apply.Group{Line: m.Line}, "off"
	if err := m.read(targets{"name": &g.Name, "enforce-mfa": &level}); err != nil {
		return err
	}
	var known bool
	if g.Enforcement, known = db.ParseEnforcement(strings.ToLower(level)); !known {
		return m.errorf("enforce-mfa: use off, grace or block")
	}
	r.file.Groups = append(r.file.Groups, g)
	return r.claim(m, "group", "name", g.Name)
}

func (r *applyReader) app(m mapping) (err error) {
	var (
		f      apps.Patch
		icon   string
		secret secretSource
		app    = apply.App{Line: m.Line}
	)
	err = m.read(targets{
		"name": &app.Spec.Name, "preset": &f.Preset, "url": &f.URL, "allow": &f.Allow, "mfa": &f.MFA, "description": &f.Description,
		"icon": &icon, "hidden": &f.Hidden, "forward-auth": &f.ForwardAuth, "path": &f.Path, "public-path": &f.PublicPaths,
		"tokens": &f.Tokens, "allow-preflight": &f.Preflight, "redirect-uri": &f.RedirectURIs, "public": &f.Public, "offline": &f.Offline,
		"device": &f.Device, "client-credentials": &f.ClientCredentials, "backchannel-logout-uri": &f.LogoutURI, "claim": &f.Claims,
		"client-id": &f.ClientID, "client-secret-file": &secret.file, "client-secret-env": &secret.variable,
	})
	if err != nil {
		return err
	}
	if len(f.Allow) == 0 && (f.ClientCredentials == nil || !*f.ClientCredentials) {
		return m.errorf("say who may enter, with allow: [GROUP] or allow: [everyone]")
	}
	if err = f.Apply(&app.Spec); err == nil {
		app.Spec.Secret, err = r.secret(secret)
	}
	if err == nil && icon != "" {
		app.Icon, err = readIcon(r.path(icon))
	}
	if err != nil {
		return m.errorf("%w", err)
	}
	r.file.Apps = append(r.file.Apps, app)
	return r.claim(m, "app", "name", strings.ToLower(app.Name()))
}

func (r *applyReader) provider(m mapping) (err error) {
	var (
		f        providers.Patch
		secret   secretSource
		provider = apply.Provider{Line: m.Line}
	)
	err = m.read(targets{
		"name": &provider.Name, "kind": &f.Kind, "label": &f.Label, "issuer": &f.Issuer, "tenant": &f.Tenant, "client-id": &f.ClientID,
		"client-secret-file": &secret.file, "client-secret-env": &secret.variable,
		"scope": &f.Scopes, "signup": &f.Signup, "groups-claim": &f.GroupsClaim, "group": &f.Groups,
	})
	if err != nil {
		return err
	}
	if err = f.Apply(&provider.Spec); err == nil {
		provider.Secret, err = r.secret(secret)
	}
	if err != nil {
		return m.errorf("%w", err)
	}
	r.file.Providers = append(r.file.Providers, provider)
	return r.claim(m, "provider", "name", provider.Name)
}

func (r *applyReader) webhook(m mapping) (err error) {
	var (
		spec   webhooks.Spec
		secret secretSource
	)
	if err := m.read(targets{"url": &spec.URL, "event": &spec.Events, "secret-file": &secret.file, "secret-env": &secret.variable}); err != nil {
		return err
	}
	if spec.Events != nil && len(spec.Events) == 0 {
		return m.errorf("event: name some events, or leave the key out for all of them")
	}
	if spec.Secret, err = r.secret(secret); err != nil {
		return m.errorf("%w", err)
	}
	r.file.Webhooks = append(r.file.Webhooks, apply.Webhook{Line: m.Line, Spec: spec})
	return r.claim(m, "webhook", "url", spec.URL)
}

func (r *applyReader) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(r.dir, name)
}

// secretSource is where a secret is kept, as the file itself holds none.
type secretSource struct{ file, variable string }

// secret never repeats the file's or the variable's name, in case the secret itself was put in its place.
func (r *applyReader) secret(from secretSource) (secret string, err error) {
	switch {
	case from == secretSource{}:
		return "", nil
	case from.file != "" && from.variable != "":
		return "", errors.New("take the secret from a file or from a variable, not both")
	case from.file != "":
		if secret, err = textfile.Read(r.path(from.file), 8<<10); err != nil {
			return "", errors.New("the secret's file cannot be read; name a file that this user can read, with only the secret in it")
		}
	default:
		for _, pair := range r.environ {
			if value, found := strings.CutPrefix(pair, from.variable+"="); found {
				secret = value
			}
		}
	}
	if secret = strings.TrimRight(secret, "\r\n"); secret == "" {
		return "", errors.New("the secret's file is empty, or its variable is not set in this command's environment; put the secret in it")
	}
	return secret, nil
}
