package web

import (
	"cmp"
	"net/url"
	"strings"
	"time"

	"latchkey/internal/kit/client"
	"latchkey/session"
	"latchkey/views"
	"latchkey/views/locale"
)

const (
	languageField = "lang"
	// appLanguageLife is time enough to register and sign in.
	appLanguageLife = time.Hour
)

// Locale is the language of the answer: the account's choice, else what the browser asks for, else the portal's.
func (r *Request) Locale() *locale.Locale {
	return r.Portal.Languages.Get(r.accountLanguage(), client.From(r.Ctx).Language, r.Portal.Config.Language)
}

// accountLanguage looks the session up itself on a page that needs none. If that fails, the page is still shown.
func (r *Request) accountLanguage() string {
	if r.Principal.User.ID != "" || r.Challenge.User.ID != "" {
		return cmp.Or(r.Challenge.User.Language, r.Principal.User.Language)
	}
	if r.sessionLanguage == nil {
		who, _ := r.Portal.Sessions.Peek(r.Ctx, r.SessionToken())
		r.sessionLanguage = &who.User.Language
	}
	return *r.sessionLanguage
}

// readLanguage puts into Ctx what the browser asks for, and remembers ?lang= for the next pages.
func (r *Request) readLanguage() {
	if tag := r.Portal.Languages.Match(r.QueryParam(languageField)); tag != "" {
		r.RememberLanguage(tag)
	}
	r.askFor(r.chosenLanguage(), r.rememberedLanguage(session.AppLanguageCookie))
}

// readAppLanguage takes OpenID Connect's ui_locales, which holds until an app's next request.
func (r *Request) readAppLanguage() {
	if r.Path() != AuthorizePath && r.Path() != LogoutPath {
		return
	}
	tag := r.Portal.Languages.Match(strings.ReplaceAll(r.Field("ui_locales"), " ", ","))
	if tag != "" {
		r.Jar.Set(r.Response(), session.AppLanguageCookie, tag, appLanguageLife)
	} else if r.rememberedLanguage(session.AppLanguageCookie) != "" {
		r.ClearCookies(session.AppLanguageCookie)
	}
	r.askFor(r.chosenLanguage(), tag)
}

// RememberLanguage keeps a choice in the browser. With none, the browser's setting applies again, to this request too.
func (r *Request) RememberLanguage(tag string) {
	if tag == "" {
		r.ClearCookies(session.LanguageCookie, session.AppLanguageCookie)
		r.askFor("", "")
	} else if r.Portal.Languages.Has(tag) {
		r.Jar.Set(r.Response(), session.LanguageCookie, tag, browserLife)
	}
}

// askFor prefers the person's choice to an app's, and both to the browser's setting.
func (r *Request) askFor(chosen, apps string) {
	from := client.From(r.Ctx)
	from.Language = cmp.Or(chosen, apps, r.Portal.Languages.Match(r.Request().Header.Get("Accept-Language")))
	r.Ctx = client.With(r.Ctx, from)
}

func (r *Request) chosenLanguage() string {
	return cmp.Or(r.Portal.Languages.Match(r.QueryParam(languageField)), r.rememberedLanguage(session.LanguageCookie))
}

func (r *Request) rememberedLanguage(cookie session.Cookie) string {
	if tag := r.Jar.Get(r.Request(), cookie); r.Portal.Languages.Has(tag) {
		return tag
	}
	return ""
}

// switcher is nil for an answer that cannot be asked for again, such as that to a form.
func (r *Request) switcher() *views.Switcher {
	if r.posted() || r.Once {
		return nil
	}
	if r.Portal.Languages.Has(r.accountLanguage()) {
		return &views.Switcher{OnAccount: true}
	}
	return &views.Switcher{Query: r.ownQuery()}
}

// ownQuery is the query that shows this page again, with the destination as it was checked.
func (r *Request) ownQuery() url.Values {
	query := r.Request().URL.Query()
	for name := range query {
		if name == languageField || name == "rd" || name == csrfField || strings.HasSuffix(name, "password") {
			delete(query, name)
		}
	}
	if r.Return != "" && r.QueryParam("rd") != "" {
		query.Set("rd", r.Return)
	}
	return query
}
