package admin

import (
	"latchkey/handlers/web"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/apps"
	"latchkey/views"
	adminviews "latchkey/views/admin"
)

// presetOf returns the preset that a kind of app names, which is zero for the general kinds.
func presetOf(kind string) (apps.Preset, error) {
	if kind == adminviews.KindProxy || kind == adminviews.KindOIDC {
		return apps.Preset{}, nil
	}
	return apps.FindPreset(kind)
}

// NewApp asks which app or kind is being added, and then for the fields of that.
func NewApp(r *web.Request) error {
	if r.Field("kind") != "" {
		return showNewApp(r, nil)
	}
	var known []views.Option
	for _, preset := range apps.Presets() {
		known = append(known, views.Option{Value: preset.ID, Label: preset.Name})
	}
	return r.Show(web.With(adminviews.ChooseApp, known), nil)
}

func showNewApp(r *web.Request, refusal error) error {
	kind := r.Field("kind")
	preset, err := presetOf(kind)
	if err != nil {
		return showAppError(r, err)
	}
	d := adminviews.NewAppData{Kind: kind, Preset: preset.Name, OIDC: kind == adminviews.KindOIDC || preset.UsesOIDC()}
	defaults := apps.Spec{Name: preset.Name, Offline: d.OIDC}
	preset.Use(&defaults)
	d.Settings = settingsOf(defaults)
	if d.Groups, err = r.Portal.Directory.GroupNames(r.Ctx, r.Actor()); err != nil {
		return err
	}
	return r.Show(web.With(adminviews.NewApp, d), refusal)
}

// AddApp registers an app, and shows its secret for the only time.
func AddApp(r *web.Request) error {
	preset, err := presetOf(r.Field("kind"))
	spec := apps.Spec{Preset: preset.ID, NoForwardAuth: r.Field("kind") == adminviews.KindOIDC || preset.UsesOIDC(), Secret: typedSecret(r)}
	if err == nil {
		err = readApp(r, &spec)
	}
	if err == nil && spec.URL == "" && r.Field("kind") == adminviews.KindProxy {
		err = fault.Invalid("url", "app_url_required")
	}
	if err != nil {
		return showNewApp(r, err)
	}
	app, secret, err := r.Portal.Apps.Add(r.Ctx, r.Actor(), spec)
	if err != nil {
		return showNewApp(r, err)
	}
	return showSaved(r, app, secret, views.NoticeAppAdded)
}
