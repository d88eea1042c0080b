package handlers

import (
	"latchkey/handlers/web"
	"latchkey/views"
)

func accountPage(r *web.Request) error {
	user := r.Visit.User
	summary, err := r.Portal.Factors.Of(r.Ctx, user.ID)
	if err != nil {
		return err
	}
	return r.Show(web.With(views.Account, views.AccountData{
		Name: user.Name, Email: user.Email, Since: user.CreatedAt,
		Factors: factorViews(summary.Factors), Recovery: views.RecoveryStatus(summary.Recovery),
	}), nil)
}
