package web

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"math"
	"net/http"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"latchkey/db"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/session"
	"latchkey/views"
	"latchkey/views/locale"
)

func (r *Request) status(f *fault.Error) int { return statusOf(r.Response().Header(), f) }

// statusOf is the one place where a refusal gets its HTTP status.
func statusOf(h http.Header, f *fault.Error) int {
	if f.Wait > 0 {
		h.Set("Retry-After", strconv.Itoa(int(math.Ceil(f.Wait.Seconds()))))
	}
	switch f.Kind {
	case fault.KindMalformed:
		return http.StatusBadRequest
	case fault.KindForbidden:
		return http.StatusForbidden
	case fault.KindNotFound:
		return http.StatusNotFound
	case fault.KindConflict:
		return http.StatusConflict
	case fault.KindGone:
		return http.StatusGone
	case fault.KindLimited:
		return http.StatusTooManyRequests
	case fault.KindTooLarge:
		return http.StatusRequestEntityTooLarge
	case fault.KindBusy:
		return http.StatusServiceUnavailable
	}
	return http.StatusUnprocessableEntity
}

// handleError answers an error that no form has shown.
func (r *Request) handleError(err error) error {
	if err == nil || r.Response().Committed {
		return nil
	}
	switch {
	case errors.Is(err, session.ErrNone):
		return r.demandSignIn()
	case errors.Is(err, session.ErrMustEnrol):
		return r.demandEnrolment()
	case errors.Is(err, session.ErrMustConfirm):
		return r.demandStepUp()
	case errors.Is(err, session.ErrForbidden):
		err = fault.Forbidden("access_lost")
	}
	if pendingErr, ok := errors.AsType[session.PendingError](err); ok {
		r.Jar.Clear(r.Response(), session.PendingCookie)
		return r.RedirectWithNotice(pendingNotice(pendingErr), "/auth/login")
	}
	return r.ShowError(err, views.Next{})
}

func (r *Request) demandSignIn() error {
	if r.wantsJSON() {
		return r.Unauthenticated()
	}
	if !r.posted() {
		r.ReturnHere()
	}
	return r.RedirectTo("/auth/login")
}

// Unauthenticated tells a program that it has no session.
func (r *Request) Unauthenticated() error {
	r.Response().Header().Set("WWW-Authenticate", "Session")
	return r.Problem(http.StatusUnauthorized, "sign_in_required", fault.Forbidden("sign_in_required", r.linkParam("/auth/login")))
}

// MFARequired tells a program that its session lacks a required second factor.
func (r *Request) MFARequired() error {
	r.Response().Header().Set("WWW-Authenticate", `Session error="mfa_required"`)
	return r.Problem(http.StatusUnauthorized, "mfa_required", fault.Forbidden("mfa_required", r.linkParam("/account")))
}

func (r *Request) linkParam(path string) message.Param {
	return message.Text("url", r.Portal.Config.Link(path, nil))
}

// ShowError shows err on a page of its own, with the best way on.
func (r *Request) ShowError(err error, next views.Next) error {
	status, refusal := r.describe(err)
	if r.wantsJSON() {
		return r.Problem(status, StatusCode(status), refusal)
	}
	return r.render(status, views.Error(r.page(), views.ErrorData{Status: status, Message: r.Locale().Refusal(refusal), Next: next}))
}

func (r *Request) describe(err error) (status int, _ *fault.Error) {
	if errors.Is(err, echo.ErrNotFound) {
		return http.StatusNotFound, &fault.Error{Code: "page_not_found"}
	}
	if errors.Is(err, echo.ErrMethodNotAllowed) {
		return http.StatusMethodNotAllowed, &fault.Error{Code: "method_not_allowed"}
	}
	if e, ok := errors.AsType[*echo.HTTPError](err); ok && e.Code < http.StatusInternalServerError {
		return e.Code, &fault.Error{Code: "form_damaged"}
	}
	// The route's pattern, as the real address may hold a code or token.
	status, refusals := Describe(r.Ctx, r.Portal.Log.With("method", r.Request().Method, "route", r.Path()), r.Response().Header(), err)
	return status, refusals[0]
}

// Describe returns the status of an error, and the one or more refusals that may be said of it.
// It logs an internal error, and sets Retry-After in h.
func Describe(ctx context.Context, log *slog.Logger, h http.Header, err error) (status int, _ []*fault.Error) {
	if refusals := fault.All(err); refusals != nil {
		return statusOf(h, refusals[0]), refusals
	}
	if !errors.Is(ctx.Err(), context.Canceled) {
		log.Error("request failed", "error", err)
	}
	if errors.Is(err, db.ErrUnavailable) {
		h.Set("Retry-After", "10")
		return http.StatusServiceUnavailable, []*fault.Error{{Code: "database_unavailable"}}
	}
	return http.StatusInternalServerError, []*fault.Error{{Code: "internal_error"}}
}

// ProblemType is the media type of a Problem.
const ProblemType = "application/problem+json"

// Problem is an RFC 9457 document. Code is the broad class, and Reason the refusal's own code.
type Problem struct {
	Title  string     `json:"title"`
	Status int        `json:"status"`
	Code   string     `json:"code"`
	Reason fault.Code `json:"reason"`
	Detail string     `json:"detail"`
}

// StatusCode is the Code of a problem that has no class but its status.
func StatusCode(status int) string {
	return strings.ReplaceAll(strings.ToLower(http.StatusText(status)), " ", "_")
}

// Problem answers a program with a problem document.
func (r *Request) Problem(status int, code string, refusal *fault.Error) error {
	body, err := json.Marshal(Problem{http.StatusText(status), status, code, refusal.Code, locale.English().Refusal(refusal)})
	if err != nil {
		return err
	}
	return r.Blob(status, ProblemType, body)
}
