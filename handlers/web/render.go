package web

import (
	"bytes"
	"net/http"
	"strings"
	"time"

	"github.com/a-h/templ"

	"latchkey/internal/kit/config"
	"latchkey/internal/kit/fault"
	"latchkey/session"
	"latchkey/views"
)

const (
	noticeLife = time.Minute
	policy     = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; base-uri 'none'; frame-ancestors 'none'"
)

// View draws a page.
type View func(views.Page) templ.Component

// With binds a page to its data.
func With[T any](page func(views.Page, T) templ.Component, data T) View {
	return func(p views.Page) templ.Component { return page(p, data) }
}

// Show answers with a page. With a refusal it shows that on the page, under the
// status that fits. Any other error is passed on.
func (r *Request) Show(view View, refusal error) error { return r.show(view, refusal, refusal != nil) }

// ShowTyped is Show for a form that comes back as it was typed, even if it was not refused.
func (r *Request) ShowTyped(view View, refusal error) error { return r.show(view, refusal, true) }

func (r *Request) show(view View, refusal error, keepTyped bool) error {
	refusals := fault.All(refusal)
	if refusal != nil && (refusals == nil || r.wantsJSON()) {
		return refusal
	}
	p := r.page()
	if p.Viewer != nil {
		tiles, err := r.Portal.Grants.Launcher(r.Ctx, r.Principal)
		if err != nil {
			return err
		}
		p.Viewer.HasApps = len(tiles) > 0
	}
	if keepTyped {
		p.Typed, _ = r.typed()
	}
	if refusal == nil {
		return r.render(http.StatusOK, view(p))
	}
	for _, f := range refusals {
		forgetShown(p.Typed, f)
		p.Errors = append(p.Errors, views.FieldError{Field: f.Field, Message: r.Locale().Refusal(f)})
	}
	return r.render(r.status(refusals[0]), view(p))
}

// Refuse answers 403 with a page of its own.
func (r *Request) Refuse(view View) error { return r.render(http.StatusForbidden, view(r.page())) }

// ShowFormToApp answers with a page whose form posts or leads to an app.
func (r *Request) ShowFormToApp(view View) error {
	r.AllowFormsElsewhere()
	return r.render(http.StatusOK, view(r.page()))
}

// AllowFormsElsewhere lets the page's forms lead to an app or an upstream provider. Chromium holds every
// redirect after a post to form-action, and those may redirect to any host, so the page goes without it.
func (r *Request) AllowFormsElsewhere() { r.Response().Header().Set("Content-Security-Policy", policy) }

// AllowDataImages lets the page show a picture that is not stored yet.
func (r *Request) AllowDataImages() {
	h := r.Response().Header()
	h.Set("Content-Security-Policy", strings.Replace(h.Get("Content-Security-Policy"), "img-src 'self'", "img-src 'self' data:", 1))
}

func (r *Request) page() views.Page {
	cfg := r.Portal.Config
	p := views.Page{
		Locale: r.Locale(), Portal: cfg.Name, Base: cfg.BaseURL.Path, Assets: r.Portal.Assets, Path: r.Request().URL.Path, Return: r.Return, Now: r.Portal.Now(),
		Languages: r.Portal.Languages.All, Switcher: r.switcher(),
		MailInTerminal: cfg.SMTP.Host == "", TextsInTerminal: cfg.SMS.Driver == config.SMSLog,
		PhoneSignup: cfg.PhoneSignup, MinPassword: cfg.PasswordMinLength, Links: views.Links(cfg.Links),
		Ways: views.Ways{NoPasswords: !cfg.PasswordSignIn, EmailCode: cfg.EmailSignIn, Passkeys: r.Portal.SignIn.Passkeys.Available()},
	}
	p.ChosePasskey = p.Ways.Passkeys && r.Checked("passkey")
	p.CSRF, _ = r.Get(csrfField).(string)
	if notice := r.Jar.Get(r.Request(), session.NoticeCookie); notice != "" {
		p.Notice = views.Notice(notice)
		r.Jar.Clear(r.Response(), session.NoticeCookie)
	}
	if user := r.Principal.User; user.ID != "" {
		p.Viewer = &views.Viewer{Name: user.Name, Login: user.Login(), Admin: user.Admin, NoPassword: !r.Portal.Accounts.Ways.HasPassword(user)}
	}
	return p
}

func (r *Request) render(status int, page templ.Component) error {
	var html bytes.Buffer
	if err := page.Render(r.Ctx, &html); err != nil {
		return err
	}
	if r.Return != "" {
		r.AllowFormsElsewhere()
	}
	return r.HTMLBlob(status, html.Bytes())
}

// SetSecurityHeaders sets the headers that every answer carries unless it says otherwise.
func SetSecurityHeaders(h http.Header, secure bool) {
	h.Set("Content-Security-Policy", policy+"; form-action 'self'")
	h.Set("Cache-Control", "no-store")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("X-Frame-Options", "DENY")
	// Not no-referrer, which makes browsers post with a null Origin.
	h.Set("Referrer-Policy", "strict-origin")
	if secure {
		h.Set("Strict-Transport-Security", "max-age=31536000")
	}
}
