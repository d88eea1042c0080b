package handlers

import (
	"bytes"
	"errors"
	"net/http"

	"latchkey/handlers/web"
	"latchkey/internal/factors"
	"latchkey/mfa"
	"latchkey/views"
)

func methodPath(method, step string) string { return "/auth/mfa/" + method + "/" + step }

func enrol(r *web.Request) error {
	if err := r.Portal.Factors.Enrol(r.Ctx, r.Visit, r.Param("method")); err != nil {
		return showFactors(r, err)
	}
	return r.Go(methodPath(r.Param("method"), "confirm"))
}

func enrolmentPage(r *web.Request) error { return showEnrolment(r, nil) }

func showEnrolment(r *web.Request, refusal error) error {
	method := r.Param("method")
	e, err := r.Portal.Factors.Enrolment(r.Ctx, r.Visit, method)
	if errors.Is(err, factors.ErrNoEnrolment) {
		return r.Tell(views.NoticeEnrolmentGone, "/auth/mfa/factors")
	}
	if err != nil {
		return err
	}
	d := views.EnrollData{
		Factor: factorView(e.Factor), Prompt: views.Prompt(e.Prompt),
		Confirm: methodPath(method, "confirm"), PNG: methodPath(method, "qr.png"),
	}
	if d.QR, err = mfa.NewQR(e.Prompt.URI); err != nil {
		return err
	}
	return r.Show(web.With(views.Enroll, d), refusal)
}

func enrolmentImage(r *web.Request) error {
	e, err := r.Portal.Factors.Enrolment(r.Ctx, r.Visit, r.Param("method"))
	if err != nil {
		return err
	}
	code, err := mfa.NewQR(e.Prompt.URI)
	if err != nil {
		return err
	}
	var image bytes.Buffer
	if err := code.WritePNG(&image); err != nil {
		return err
	}
	return r.Blob(http.StatusOK, "image/png", image.Bytes())
}

func confirmEnrolment(r *web.Request) error {
	done, err := r.Portal.Factors.Confirm(r.Ctx, r.Visit, r.Param("method"), r.Field("factor"), r.Field("code"))
	if err != nil {
		return showEnrolment(r, err)
	}
	r.Jar.SetSession(r.Response(), done.Ticket)
	if done.RecoveryCodes != nil {
		return r.Show(web.With(views.RecoveryCodes, views.RecoveryCodesData{Codes: done.RecoveryCodes, First: true}), nil)
	}
	r.Leave(views.NoticeFactorAdded)
	return r.Onward("/auth/mfa/factors")
}
