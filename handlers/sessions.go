package handlers

import (
	"latchkey/handlers/web"
	"latchkey/internal/kit/token"
	"latchkey/session"
	"latchkey/views"
)

func sessionsPage(r *web.Request) error {
	browsers, err := r.Portal.Accounts.Browsers(r.Ctx, r.Principal)
	if err != nil {
		return err
	}
	d := views.SessionsData{CanTrust: r.Portal.Config.TrustBrowserFor > 0 && r.Principal.HasFactor, HasLasting: browsers.HasLasting}
	for _, s := range browsers.Sessions {
		d.Sessions = append(d.Sessions, views.Browser{
			ID: s.ID, Current: s.ID == r.Principal.Session.ID, Origin: views.Origin{UserAgent: s.UserAgent, Address: s.Address, At: s.SeenAt},
		})
	}
	own := token.Hash(r.Jar.Get(r.Request(), session.TrustCookie))
	for _, b := range browsers.Trusted {
		d.Trusted = append(d.Trusted, views.Browser{
			ID: b.ID, Current: b.TokenHash == own, Origin: views.Origin{UserAgent: b.UserAgent, Address: b.Address, At: b.CreatedAt},
		})
	}
	return r.Show(web.With(views.Sessions, d), nil)
}

func endSession(r *web.Request) error {
	if err := r.Portal.Accounts.EndSession(r.Ctx, r.Principal, r.Param("id")); err != nil {
		return err
	}
	return r.RedirectWithNotice(views.NoticeSessionEnded, "/account/sessions")
}

func endOtherSessions(r *web.Request) error {
	if err := r.Portal.Accounts.EndOtherSessions(r.Ctx, r.Principal); err != nil {
		return err
	}
	return r.RedirectWithNotice(views.NoticeOthersEnded, "/account/sessions")
}

func distrust(r *web.Request) error {
	if err := r.Portal.Accounts.Distrust(r.Ctx, r.Principal, r.Param("id")); err != nil {
		return err
	}
	return r.RedirectWithNotice(views.NoticeDistrusted, "/account/sessions")
}
