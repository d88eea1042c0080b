package apps

import (
	"context"
	"slices"
	"strings"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/token"
)

// Declaration is an app as a file has it. What it leaves out is off or empty; only a secret stays.
type Declaration struct {
	Spec Spec
	Icon *db.Icon

	secretHash string
}

// Name is the app's name as it would be stored.
func (d Declaration) Name() string {
	name, err := address.Name("name", d.Spec.Name)
	if err != nil {
		return d.Spec.Name // Prepare refuses it.
	}
	return name
}

// Named returns the app among all that a declaration stands for, or else the zero App.
func (d Declaration) Named(all []db.App) db.App {
	name := d.Name()
	if i := slices.IndexFunc(all, func(a db.App) bool { return strings.EqualFold(a.Name, name) }); i >= 0 {
		return all[i]
	}
	return db.App{}
}

// Prepare checks a declaration by itself, and does what is too slow for a transaction.
func (r *Registry) Prepare(ctx context.Context, d Declaration, all []db.App) (Declaration, error) {
	if _, err := d.Spec.check(db.App{ID: token.ID()}); err != nil || d.Spec.Secret == "" {
		return d, err
	}
	if old := d.Named(all); HasChosenSecret(old) {
		if match, err := r.Hasher.Verify(ctx, d.Spec.Secret, old.SecretHash); err != nil || match.OK {
			d.secretHash = old.SecretHash
			return d, err
		}
	}
	var err error
	d.secretHash, err = r.stretch(ctx, d.Spec.Secret)
	return d, err
}

// Plan is what a declaration makes of an app.
type Plan struct {
	// Old is zero for a new app.
	Old, New db.App
	// Changed has the flags' names of what differs. Secret is a client secret that was made.
	Changed []string
	Secret  string

	icon *db.Icon
}

// Plan returns what a prepared declaration makes of the app among all that it stands for.
func (r *Registry) Plan(d Declaration, all []db.App) (p Plan, err error) {
	p.Old, p.icon = d.Named(all), d.Icon
	blank := db.App{ID: p.Old.ID, CreatedAt: p.Old.CreatedAt, Declared: true}
	if p.Old.ID == "" {
		blank.ID, blank.CreatedAt = token.ID(), r.Now()
	}
	if p.New, err = d.Spec.check(blank); err != nil {
		return p, err
	}
	oldHash := p.Old.SecretHash
	if IsClient(p.New) && !IsClient(p.Old) {
		// Nobody was shown that one.
		oldHash = ""
	}
	if p.New.SecretHash, p.Secret = nextSecret(d.Spec.Public, d.secretHash, oldHash); !IsClient(p.New) {
		p.Secret = ""
	}
	if d.Icon != nil {
		p.New.IconHash = d.Icon.Hash
	}
	p.Changed = differences(p.Old, p.New)
	return p, nil
}

// CarryOut stores a plan, unless its app clashes with one of final, the apps as they are to be. The caller
// has checked who may, holds LockSites, and has vacated each app that gives up a site or client id.
func (r *Registry) CarryOut(ctx context.Context, q *db.Queries, p Plan, final []db.App) error {
	if len(p.Changed) == 0 && p.Old.Declared {
		return nil
	}
	if err := r.checkFree(ctx, q, p.New, final); err != nil {
		return err
	}
	event := audit.AppUpdated
	if p.Old.ID == "" {
		event = audit.AppAdded
	}
	if err := r.store(ctx, q, event, p.Old, p.New); err != nil || p.Old.IconHash == p.New.IconHash {
		return err
	}
	return storeIcon(ctx, q, p.New, p.icon)
}

// differences must know every field that a Spec sets, as an app with none is not saved.
func differences(a, b db.App) (names []string) {
	set := func(items []string) []string { return slices.Compact(slices.Sorted(slices.Values(items))) }
	for _, field := range []struct {
		name string
		same bool
	}{
		{"name", a.Name == b.Name}, {"preset", a.Preset == b.Preset}, {"url", a.URL == b.URL},
		{"allow", a.Everyone == b.Everyone && slices.Equal(set(a.Groups), set(b.Groups))}, {"mfa", a.NeedMFA == b.NeedMFA},
		{"description", a.Description == b.Description}, {"icon", a.IconHash == b.IconHash}, {"hidden", a.Hidden == b.Hidden},
		{"forward-auth", (a.Host == "") == (b.Host == "")}, {"path", a.Path == b.Path}, {"public-path", slices.Equal(a.PublicPaths, b.PublicPaths)},
		{"tokens", a.Tokens == b.Tokens}, {"allow-preflight", a.Preflight == b.Preflight},
		{"redirect-uri", slices.Equal(a.RedirectURIs, b.RedirectURIs)}, {"offline", a.Offline == b.Offline}, {"device", a.Device == b.Device},
		{"client-credentials", a.ClientCredentials == b.ClientCredentials}, {"backchannel-logout-uri", a.LogoutURI == b.LogoutURI},
		{"claim", slices.Equal(a.Claims, b.Claims)}, {"client-id", a.ClientID == b.ClientID}, {"client-secret", a.SecretHash == b.SecretHash},
	} {
		if !field.same {
			names = append(names, field.name)
		}
	}
	return names
}
