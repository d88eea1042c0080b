package admin

import (
	"errors"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/kit/message"
	"latchkey/internal/ops/apps"
	"latchkey/session"
	"latchkey/views"
	adminviews "latchkey/views/admin"
)

func appPath(id string) string { return "/admin/apps/" + id }

func showAppError(r *web.Request, err error) error {
	return r.ShowError(err, views.Next{Path: "/admin/apps", Label: "next.apps"})
}

// Apps lists the apps, and the requests that were for none of them.
func Apps(r *web.Request) error {
	all, allErr := r.Portal.Apps.All(r.Ctx, r.Actor())
	refusals, refusalsErr := refusalsOf(r, "")
	if err := errors.Join(allErr, refusalsErr); err != nil {
		return err
	}
	d := adminviews.AppsData{Refusals: refusals}
	for _, app := range all {
		d.Apps = append(d.Apps, lineOf(app))
	}
	return r.Show(web.With(adminviews.Apps, d), nil)
}

func lineOf(app db.App) adminviews.AppLine {
	return adminviews.AppLine{ID: app.ID, Name: app.Name, URL: app.URL, Path: app.Path, Groups: app.Groups, Everyone: app.Everyone, NeedMFA: app.NeedMFA}
}

func refusalsOf(r *web.Request, appID string) ([]adminviews.Refusal, error) {
	refusals, err := r.Portal.Refusals.Of(r.Ctx, r.Actor(), appID)
	list := make([]adminviews.Refusal, len(refusals))
	for i, refusal := range refusals {
		list[i] = adminviews.Refusal{Cause: r.Locale().T(message.ID(refusal.Cause)), Detail: refusal.Detail, Total: refusal.Total, At: refusal.At}
	}
	return list, err
}

// withApp gives next the app that the route names.
func withApp(r *web.Request, next func(db.App) error) error {
	app, err := r.Portal.Apps.Find(r.Ctx, r.Actor(), r.Param("id"))
	if err != nil {
		return showAppError(r, err)
	}
	return next(app)
}

// App shows how to connect an app, why people do not get in, and its settings.
func App(r *web.Request) error {
	return withApp(r, func(app db.App) error {
		if r.Field("user") == "" {
			return showApp(r, app, nil, nil)
		}
		verdict, err := verdictOn(r, app)
		return showApp(r, app, verdict, err)
	})
}

func verdictOn(r *web.Request, app db.App) (*adminviews.Verdict, error) {
	user, err := r.Portal.Accounts.Find(r.Ctx, r.Field("user"))
	if err != nil {
		return nil, inField("user", err)
	}
	v, err := r.Portal.Grants.Explain(r.Ctx, r.Actor(), user.ID, app)
	return &adminviews.Verdict{
		UserID: user.ID, Login: user.Login(), Reasons: r.Locale().Texts(v.Reasons),
		Allowed: v.Decision == session.Allowed, AfterEnrolment: v.Decision == session.MustEnrol,
	}, err
}

func showApp(r *web.Request, app db.App, verdict *adminviews.Verdict, refusal error) error {
	connect, connectErr := connectionOf(r, app, "")
	groups, groupsErr := r.Portal.Directory.GroupNames(r.Ctx, r.Actor())
	refusals, refusalsErr := refusalsOf(r, app.ID)
	tokens, tokensErr := r.Portal.Grants.TokensIn(r.Ctx, r.Actor(), app.ID)
	fallback, fallbackErr := r.Portal.Apps.FallbackWarning(r.Ctx, app)
	if err := errors.Join(connectErr, groupsErr, refusalsErr, tokensErr, fallbackErr); err != nil {
		return err
	}
	return r.Show(web.With(adminviews.AppDetail, adminviews.AppData{
		Connection: connect, Settings: settingsOf(apps.SpecOf(app)), Groups: groups, HasUsers: apps.HasUsers(app),
		Checked: r.Field("user"), Verdict: verdict, Refusals: refusals, Tokens: web.TokenViews(tokens), Fallback: r.Locale().Texts(fallback),
	}), refusal)
}

// EditApp saves an app's settings.
func EditApp(r *web.Request) error {
	return withApp(r, func(app db.App) error {
		change := apps.Change{Secret: typedSecret(r), Apply: func(s *apps.Spec) error { return readApp(r, s) }}
		saved, secret, err := r.Portal.Apps.Update(r.Ctx, r.Actor(), app.ID, change)
		if err != nil {
			return showApp(r, app, nil, err)
		}
		return showSaved(r, saved, secret, views.NoticeSaved)
	})
}

// RotateSecret replaces an app's secret, and shows the new one for the only time.
func RotateSecret(r *web.Request) error {
	return withApp(r, func(app db.App) error {
		secret, err := r.Portal.Apps.RotateSecret(r.Ctx, r.Actor(), app, r.Field("mark"))
		if err != nil {
			return showApp(r, app, nil, err)
		}
		return withApp(r, func(rotated db.App) error { return showSecret(r, rotated, secret) })
	})
}

// RemoveApp deletes an app.
func RemoveApp(r *web.Request) error {
	return withApp(r, func(app db.App) error {
		if err := r.Portal.Apps.Remove(r.Ctx, r.Actor(), app); err != nil {
			return err
		}
		return r.RedirectWithNotice(views.NoticeDone, "/admin/apps")
	})
}

// RemoveToken ends someone's personal token, and leads back to the app's page or else the owner's.
func RemoveToken(r *web.Request) error {
	g, err := r.Portal.Grants.RemoveAnyToken(r.Ctx, r.Actor(), r.Param("id"))
	switch {
	case err != nil:
		return showAppError(r, err)
	case r.Checked("from_app"):
		return r.RedirectWithNotice(views.NoticeTokenRemoved, appPath(g.AppID))
	}
	return r.RedirectWithNotice(views.NoticeTokenRemoved, userPath(g.UserID))
}
