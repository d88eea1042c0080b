package web

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/keys"
)

const (
	resumePath = "/auth/resume"
	// maxHeldForm fits in a request line of 8 KiB, in case the address cannot be shortened.
	maxHeldForm = 7000
)

// demandStepUp sends a stale session to the step-up page, with the way back. A
// posted form is held, sealed to the session, for one click to send again. One
// with secrets or an unread upload is not: its page opens again instead.
func (r *Request) demandStepUp() error {
	if r.wantsJSON() {
		maxAge := int(r.Portal.Config.StepUpMaxAge.Seconds())
		r.Response().Header().Set("WWW-Authenticate", fmt.Sprintf(`Session error="step_up_required", max_age="%d"`, maxAge))
		return r.Problem(http.StatusUnauthorized, "step_up_required", fault.Forbidden("step_up_required", r.linkParam("/auth/mfa/step-up")))
	}
	path := r.Request().URL.EscapedPath()
	form, hadSecrets := r.typed()
	held := r.Portal.Ring.Seal(keys.Forms, r.Principal.Session.ID, []byte(path+"?"+form.Encode()))
	switch {
	case !r.posted():
		r.ReturnHere()
	case hadSecrets || r.Request().Form == nil || len(held) > maxHeldForm:
		r.Return = r.Href(r.WithDestination(path))
	default:
		r.SetReturn(r.Href(resumePath + "?form=" + held))
	}
	return r.RedirectTo("/auth/mfa/step-up")
}

// HeldForm opens a form that step-up interrupted in this session.
func (r *Request) HeldForm() (path string, form url.Values, err error) {
	plain, err := r.Portal.Ring.Open(keys.Forms, r.Principal.Session.ID, r.Field("form"))
	if err != nil {
		return "", nil, fault.Gone("held_form_expired")
	}
	path, query, _ := strings.Cut(string(plain), "?")
	form, err = url.ParseQuery(query)
	return path, form, err
}
