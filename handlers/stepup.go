package handlers

import (
	"latchkey/handlers/web"
	"latchkey/views"
)

func stepUpPage(r *web.Request) (err error) {
	if r.Return != "" && r.Portal.Sessions.Fresh(r.Visit) {
		return r.Onward("/account")
	}
	if !r.Visit.HasFactor {
		return r.Show(views.StepUpPassword, nil)
	}
	if r.Trial, err = r.Portal.SignIn.StepUp(r.Ctx, r.Visit); err != nil {
		return err
	}
	return showChallenge(r, nil)
}

func stepUp(r *web.Request) (err error) {
	if r.Visit.HasFactor {
		if r.Trial, err = r.Portal.SignIn.StepUp(r.Ctx, r.Visit); err != nil {
			return err
		}
		return answer(r)
	}
	out, err := r.Portal.SignIn.StepUpByPassword(r.Ctx, r.Visit, r.Field("password"))
	if err != nil {
		return r.Show(views.StepUpPassword, err)
	}
	return proceed(r, out)
}

func resumePage(r *web.Request) error {
	path, form, err := r.HeldForm()
	if err != nil {
		return err
	}
	return r.Show(web.With(views.Resume, views.ResumeData{Action: path, Fields: form}), nil)
}
