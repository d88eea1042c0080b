package api

import (
	"cmp"
	"context"
	"slices"

	"latchkey/db"
	"latchkey/internal/kit/edit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/apps"
)

// app gives apps.Record its name in the OpenAPI document.
type app apps.Record

func appOf(a db.App, secret string) app { return app(apps.RecordOf(a, secret)) }

// AppFields converts to apps.Patch. It is exported as huma reads no unexported embedded struct.
type AppFields struct {
	Preset      *string  `json:"preset,omitempty" doc:"A known app, whose addresses follow from url. Other fields override its options."`
	URL         *string  `json:"url,omitempty" doc:"Where people open the app."`
	Allow       []string `json:"allow,omitempty" nullable:"false" maxItems:"1000" doc:"The groups that may enter, or everyone."`
	MFA         *bool    `json:"mfa,omitempty" doc:"Allow only sessions that passed a second factor."`
	Description *string  `json:"description,omitempty" doc:"Shown in the launcher."`
	Hidden      *bool    `json:"hidden,omitempty" doc:"Keep the app off the launcher."`

	ForwardAuth *bool    `json:"forward_auth,omitempty" doc:"Protect the URL's host. This is the default, except for an OpenID Connect preset."`
	Path        *string  `json:"path,omitempty" doc:"Cover only this path of the host."`
	PublicPaths []string `json:"public_paths,omitempty" nullable:"false" maxItems:"1000" doc:"Paths that need no sign-in."`
	Tokens      *bool    `json:"tokens,omitempty" doc:"Allow personal tokens."`
	Preflight   *bool    `json:"allow_preflight,omitempty" doc:"Let CORS preflights through."`

	RedirectURIs      []string `json:"redirect_uris,omitempty" nullable:"false" maxItems:"1000"`
	Public            *bool    `json:"public,omitempty" doc:"A client that can keep no secret."`
	Offline           *bool    `json:"offline,omitempty" doc:"Allow refresh tokens that outlive the browser session."`
	Device            *bool    `json:"device,omitempty" doc:"Allow the device flow."`
	ClientCredentials *bool    `json:"client_credentials,omitempty" doc:"Allow tokens that stand for the app itself."`
	LogoutURI         *string  `json:"backchannel_logout_uri,omitempty"`
	Claims            []string `json:"claims,omitempty" nullable:"false" doc:"Each is NAME:GROUP=VALUE."`
	ClientID          *string  `json:"client_id,omitempty" doc:"The app's id, unless you choose one."`
}

// appChange is the body of both POST and PATCH. A field that is not sent changes nothing.
type appChange struct {
	Name *string `json:"name,omitempty" doc:"A new app needs one."`
	AppFields
	ClientSecret string `json:"client_secret,omitempty" format:"password" doc:"A secret of your choosing. It is never returned."`
}

func (c appChange) apply(s *apps.Spec) error {
	edit.Assign(&s.Name, c.Name)
	return apps.Patch(c.AppFields).Apply(s)
}

// appField names the field of an app that a refusal is about.
func appField(f *fault.Error) string {
	switch {
	case f.Field == "groups":
		return "allow"
	case f.Code == "preset_not_found":
		return "preset"
	}
	return f.Field
}

// AppPath names an app.
type AppPath struct {
	ID string `path:"id" maxLength:"500" doc:"The app's id or name."`
}

func appCursor(a db.App) db.Cursor { return db.Cursor{At: a.CreatedAt, ID: a.ID} }

func newestFirst(a, b db.Cursor) int { return cmp.Or(b.At.Compare(a.At), cmp.Compare(b.ID, a.ID)) }

// listApps pages in memory, where the portal keeps every app anyway.
func (s *server) listApps(ctx context.Context, in *Paging) (*response[page[app]], error) {
	return list(*in, func(after db.Cursor, _ int) ([]db.App, error) {
		all, err := s.portal.Apps.All(ctx, actor(ctx))
		slices.SortFunc(all, func(a, b db.App) int { return newestFirst(appCursor(a), appCursor(b)) })
		return slices.DeleteFunc(all, func(a db.App) bool { return after.ID != "" && newestFirst(appCursor(a), after) <= 0 }), err
	}, appCursor, func(a db.App) app { return appOf(a, "") })
}

func (s *server) getApp(ctx context.Context, in *AppPath) (*response[app], error) {
	a, err := s.portal.Apps.Find(ctx, actor(ctx), in.ID)
	return &response[app]{appOf(a, "")}, err
}

func (s *server) createApp(ctx context.Context, in *struct{ Body appChange }) (*created[app], error) {
	spec := apps.Spec{Secret: in.Body.ClientSecret}
	if err := in.Body.apply(&spec); err != nil {
		return nil, renameField(err, appField)
	}
	a, secret, err := s.portal.Apps.Add(ctx, actor(ctx), spec)
	return &created[app]{s.portal.Config.Link(Path+"/apps/"+a.ID, nil), appOf(a, secret)}, renameField(err, appField)
}

type appPatch struct {
	AppPath
	Body appChange
}

func (s *server) updateApp(ctx context.Context, in *appPatch) (*response[app], error) {
	old, err := s.portal.Apps.Find(ctx, actor(ctx), in.ID)
	if err != nil {
		return nil, err
	}
	a, secret, err := s.portal.Apps.Update(ctx, actor(ctx), old.ID, apps.Change{Apply: in.Body.apply, Secret: in.Body.ClientSecret})
	return &response[app]{appOf(a, secret)}, renameField(err, appField)
}

func (s *server) deleteApp(ctx context.Context, in *AppPath) (*noContent, error) {
	a, err := s.portal.Apps.Find(ctx, actor(ctx), in.ID)
	if err != nil {
		return nil, err
	}
	return &noContent{}, s.portal.Apps.Remove(ctx, actor(ctx), a)
}

func (s *server) rotateSecret(ctx context.Context, in *AppPath) (*response[app], error) {
	a, err := s.portal.Apps.Find(ctx, actor(ctx), in.ID)
	if err != nil {
		return nil, err
	}
	secret, err := s.portal.Apps.RotateSecret(ctx, actor(ctx), a, apps.SecretMark(a))
	return &response[app]{appOf(a, secret)}, err
}
