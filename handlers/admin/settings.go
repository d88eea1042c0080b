package admin

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/a-h/templ"
	"github.com/labstack/echo/v4"

	"latchkey/handlers/web"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/edit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/settings"
	"latchkey/views"
	adminviews "latchkey/views/admin"
)

// SettingsUpload is room for a logo, and for one that the form holds from a preview.
const SettingsUpload = 1 << 20

// Section is a page of settings.
type Section struct {
	path  string
	view  func(views.Page, adminviews.SettingsForm) templ.Component
	names []config.Name
}

// The pages of settings.
var (
	Appearance = Section{"/admin/settings/appearance", adminviews.Appearance, []config.Name{"name", "accent", "logo", "language", "terms-url", "privacy-url", "help-url"}}
	Mail       = Section{"/admin/settings/mail", adminviews.Mail, []config.Name{
		"smtp-host", "smtp-port", "smtp-tls", "smtp-user", "smtp-password", "mail-from",
		"smtp-oauth-token-url", "smtp-oauth-client-id", "smtp-oauth-client-secret", "smtp-oauth-scope",
	}}
	SMS = Section{"/admin/settings/sms", adminviews.SMS, []config.Name{
		"sms", "twilio-account-sid", "twilio-auth-token", "twilio-api-key", "twilio-api-secret", "twilio-from",
		"sms-webhook-url", "sms-webhook-secret", "sms-countries", "sms-daily-budget", "phone-region",
	}}
	Registration = Section{"/admin/settings/registration", adminviews.Registration, []config.Name{"registration", "email-domains", "phone-signup", "password-min-length"}}
	SignIn       = Section{"/admin/settings/sign-in", adminviews.SignIn, []config.Name{"password-signin", "email-signin"}}
	Factors      = Section{"/admin/settings/mfa", adminviews.Factors, []config.Name{"mfa-enforce", "email-factor", "trust-browser-for"}}
	Sessions     = Section{"/admin/settings/sessions", adminviews.Sessions, []config.Name{"session-idle", "session-max-age", "remember-for"}}
)

// Settings leads to each page of settings.
func Settings(r *web.Request) error {
	cfg := r.Portal.Config
	return r.Show(web.With(adminviews.Settings, adminviews.SettingsData{
		MailServer: cfg.SMTP.Host, SMS: cfg.SMS.Driver, Registration: cfg.Registration.Mode, Enforcement: cfg.MFAEnforce.String(),
		Idle: cfg.Sessions.Idle, MaxAge: cfg.Sessions.MaxAge, LDAPServer: cfg.LDAP.Host,
	}), nil)
}

// Page shows the section's form.
func (s Section) Page(r *web.Request) error {
	return s.show(r, settings.Draft{}, "", nil)
}

// Submit saves the form or, if it asks for that, tests or previews it.
func (s Section) Submit(r *web.Request) error {
	change, err := s.read(r)
	if err != nil {
		return err
	}
	var (
		draft  settings.Draft
		answer string
	)
	switch r.Field("action") {
	case "preview":
		draft, err = r.Portal.Settings.Preview(r.Ctx, r.Actor(), change)
	case "test":
		draft, answer, err = r.Portal.Settings.Test(r.Ctx, r.Actor(), change, r.Field("to"), s.path == SMS.path)
	default:
		if draft, err = r.Portal.Settings.Save(r.Ctx, r.Actor(), change); err == nil {
			return r.RedirectWithNotice(views.NoticeSaved, "/admin/settings")
		}
	}
	return s.show(r, draft, answer, err)
}

// read leaves out what the form did not send, and a secret or logo that was left empty.
func (s Section) read(r *web.Request) (settings.Change, error) {
	change := settings.Change{Fields: map[config.Name]edit.Field{}, Held: r.Field("held")}
	for _, name := range s.names {
		setting, _ := config.Find(name)
		field := r.EditedField(string(name))
		if name == "logo" {
			logo, err := readLogo(r)
			if err != nil {
				return change, err
			}
			field = edit.Set(logo)
		}
		if name == "registration" && r.Portal.Config.Value(name).Source == config.FromDefault {
			// To save the default is a choice too, which the overview asks for.
			field.Shown = nil
		}
		switch {
		case !setting.Hidden() && r.Given(string(name)) != nil, setting.Hidden() && field.Value != "":
			change.Fields[name] = field
		case r.Checked("remove_" + string(name)):
			change.Fields[name] = edit.Set("")
		}
	}
	return change, nil
}

func readLogo(r *web.Request) (string, error) {
	file, _, err := r.Request().FormFile("logo")
	if err != nil {
		return "", nil // No file was chosen.
	}
	defer file.Close()
	content, err := io.ReadAll(file)
	return base64.StdEncoding.EncodeToString(content), err
}

func (s Section) show(r *web.Request, draft settings.Draft, answer string, refusal error) error {
	d, err := s.form(r, draft)
	if err != nil {
		return err
	}
	d.Answer, d.Own, d.MaxLogoKiB = answer, r.Principal.User.Email, config.MaxLogo>>10
	if s.path == SMS.path {
		d.Own = r.Principal.User.Phone
	}
	if s.path == Appearance.path {
		d.Look = lookOf(r, draft)
	}
	return r.ShowTyped(web.With(s.view, d), refusal)
}

// form returns the section's settings as its page shows them.
func (s Section) form(r *web.Request, draft settings.Draft) (adminviews.SettingsForm, error) {
	entries, err := r.Portal.Settings.List(r.Ctx, r.Actor())
	d := adminviews.SettingsForm{Path: s.path, Held: draft.Held}
	for _, e := range entries {
		if slices.Contains(s.names, e.Name) {
			d.Settings = append(d.Settings, settingView(r, e, slices.Contains(draft.HeldNames, e.Name)))
		}
	}
	return d, err
}

func settingView(r *web.Request, e settings.Entry, held bool) adminviews.Setting {
	v := adminviews.Setting{Name: string(e.Name), Value: e.Text, Stored: e.HasText, Held: held}
	switch e.Source {
	case config.FromFlag:
		v.Flag = "--" + string(e.By)
	case config.FromVariable, config.FromEnvFile:
		v.Variable, v.InEnvFile = e.By.Variable(), e.Source == config.FromEnvFile
	}
	if e.Problem != nil {
		v.Stored, v.Problem = true, r.Locale().Refusal(fault.As(e.Problem))
	}
	return v
}

// lookOf is that of a draft that passed its check, or else the present one.
func lookOf(r *web.Request, draft settings.Draft) adminviews.Look {
	cfg := r.Portal.Config
	if draft.Config.Name != "" {
		cfg = draft.Config
	}
	look := adminviews.Look{Name: cfg.Name, Accent: cfg.Accent, Unsaved: draft.Config.Name != ""}
	if cfg.Logo.Content != nil {
		look.Logo = "data:" + cfg.Logo.Type + ";base64," + base64.StdEncoding.EncodeToString(cfg.Logo.Content)
		r.AllowDataImages()
	}
	return look
}

// PreviewStyle gives the preview its colour, as no page has inline style.
func PreviewStyle(r *web.Request) error {
	accent := r.Field("accent")
	if rgb, err := hex.DecodeString(strings.TrimPrefix(accent, "#")); err == nil && len(rgb) == 3 {
		return r.Blob(http.StatusOK, "text/css; charset=utf-8", fmt.Appendf(nil, ".preview { --accent: #%x; }\n", rgb))
	}
	return echo.ErrNotFound
}
