package handlers

import (
	"errors"
	"net/http"

	"latchkey/handlers/web"
	"latchkey/session"
	"latchkey/views"
)

func accountPage(r *web.Request) error { return showAccount(r, nil) }

func showAccount(r *web.Request, refusal error) error {
	user := r.Principal.User
	summary, err := r.Portal.Factors.Of(r.Ctx, user.ID)
	if err != nil {
		return err
	}
	tiles, tilesErr := tilesOf(r)
	tokenApps, tokensErr := r.Portal.Grants.TokenApps(r.Ctx, r.Principal)
	mayConnect, connectErr := r.Portal.Grants.MayConnect(r.Ctx, r.Principal)
	waysIn, waysErr := r.Portal.Accounts.WaysIn(r.Ctx, user)
	links, linksErr := linksOf(r)
	if err := errors.Join(tilesErr, tokensErr, connectErr, waysErr, linksErr); err != nil {
		return err
	}
	return showOfferingPasskey(r, web.With(views.Account, views.AccountData{
		Apps: tiles, HasTokens: len(tokenApps) > 0, HasConnections: mayConnect, Providers: links,
		Name: user.Name, Email: user.Email, Phone: user.Phone, Username: user.Username, CanText: r.Portal.Config.SMS.On(),
		EmailUnverified: user.Email != user.VerifiedEmail(), NoWayIn: !waysIn.Any(), InLDAP: user.LDAPID != "",
		Language: user.Language, Since: user.CreatedAt, Factors: len(summary.Factors), Recovery: views.RecoveryStatus(summary.Recovery),
	}), refusal)
}

func rename(r *web.Request) error {
	if err := r.Portal.Accounts.Rename(r.Ctx, r.Principal, r.EditedField("name")); err != nil {
		return showAccount(r, err)
	}
	return r.RedirectWithNotice(views.NoticeSaved, "/account")
}

func setLanguage(r *web.Request) error {
	tag := r.Field("language")
	r.RememberLanguage(tag)
	if err := r.Portal.Accounts.SetLanguage(r.Ctx, r.Principal, tag); err != nil {
		return showAccount(r, err)
	}
	return r.RedirectWithNotice(views.NoticeSaved, "/account")
}

func activityPage(r *web.Request) error {
	events, err := r.Portal.Accounts.Activity(r.Ctx, r.Principal)
	if err != nil {
		return err
	}
	list := make([]views.Event, len(events))
	for i, e := range events {
		list[i] = views.Event{Name: e.Name, Origin: views.Origin{UserAgent: e.UserAgent, Address: e.Address, At: e.At}}
	}
	return r.Show(web.With(views.Activity, list), nil)
}

func dataPage(r *web.Request) error { return showData(r, nil) }

func showData(r *web.Request, refusal error) error {
	return r.Show(web.With(views.YourData, r.Principal.User.LDAPID != ""), refusal)
}

func export(r *web.Request) error {
	data, err := r.Portal.Accounts.Export(r.Ctx, r.Principal)
	if err != nil {
		return err
	}
	r.Response().Header().Set("Content-Disposition", `attachment; filename="my-account.json"`)
	return r.JSONPretty(http.StatusOK, data, "  ")
}

func deleteAccount(r *web.Request) error {
	if err := r.Portal.Accounts.DeleteOwn(r.Ctx, r.Principal); err != nil {
		return showData(r, err)
	}
	r.ClearCookies(session.SessionCookie, session.TrustCookie)
	return r.RedirectWithNotice(views.NoticeDeleted, "/auth/login")
}
