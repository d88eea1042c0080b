package handlers

import (
	"latchkey/handlers/web"
	"latchkey/views"
)

func forgotPage(r *web.Request) error { return r.Show(views.Forgot, nil) }

func forgot(r *web.Request) error {
	if err := r.Portal.Accounts.Forgot(r.Ctx, r.Field("username")); err != nil {
		return r.Show(views.Forgot, err)
	}
	return r.Go("/auth/password/sent")
}

func forgotSentPage(r *web.Request) error { return r.Show(views.ForgotSent, nil) }

func resetPage(r *web.Request) error { return showReset(r, nil) }

func showReset(r *web.Request, refusal error) error {
	user, _, err := r.Portal.Accounts.FindReset(r.Ctx, r.Field("token"))
	if err != nil {
		return resetGone(r, err)
	}
	return r.Show(web.With(views.Reset, views.ResetData{Token: r.Field("token"), Login: user.Login()}), refusal)
}

func resetGone(r *web.Request, err error) error {
	return r.DeadEnd(err, views.Next{Path: r.Step("/auth/password/forgot"), Label: "Get a new link"})
}

func reset(r *web.Request) error {
	out, err := r.Portal.SignIn.Reset(r.Ctx, door(r), r.Field("token"), r.Field("password"))
	if err != nil {
		return showReset(r, err)
	}
	return proceed(r, out)
}

func changePasswordPage(r *web.Request) error { return r.Show(views.ChangePassword, nil) }

func changePassword(r *web.Request) error {
	ticket, err := r.Portal.Accounts.ChangePassword(r.Ctx, r.Visit, r.Field("current_password"), r.Field("password"))
	if err != nil {
		return r.Show(views.ChangePassword, err)
	}
	r.Jar.SetSession(r.Response(), ticket)
	return r.Tell(views.NoticePasswordChanged, "/account")
}
