package session

import (
	"net/http"
	"time"

	"latchkey/internal/kit/keys"
)

// Cookie names one of the portal's cookies.
type Cookie string

// The cookies.
const (
	SessionCookie Cookie = "latchkey_session"
	PendingCookie Cookie = "latchkey_pending"
	SignupCookie  Cookie = "latchkey_signup"
	BrowserCookie Cookie = "latchkey_browser"
	TrustCookie   Cookie = "latchkey_trust"
	NoticeCookie  Cookie = "latchkey_notice"
	CSRFCookie    Cookie = "latchkey_csrf"
	// LanguageCookie holds the person's choice, and AppLanguageCookie that of the app that sent them.
	LanguageCookie    Cookie = "latchkey_language"
	AppLanguageCookie Cookie = "latchkey_app_language"
)

// Jar reads and writes cookies, which are all host-only, HttpOnly and SameSite=Lax.
type Jar struct {
	// Secure adds the Secure flag and the __Host- prefix, which keeps a sibling
	// subdomain from planting a cookie.
	Secure bool
	Ring   *keys.Ring
}

// Name is what the browser calls the cookie.
func (j Jar) Name(c Cookie) string {
	if j.Secure {
		return "__Host-" + string(c)
	}
	return string(c)
}

// Get returns the cookie's value, or empty.
func (j Jar) Get(r *http.Request, c Cookie) string {
	found, err := r.Cookie(j.Name(c))
	if err != nil {
		return ""
	}
	return found.Value
}

// Set writes a cookie that lasts for life, or with zero until the browser closes.
func (j Jar) Set(w http.ResponseWriter, c Cookie, value string, life time.Duration) {
	http.SetCookie(w, &http.Cookie{
		Name: j.Name(c), Value: value, Path: "/", MaxAge: int(life.Seconds()),
		HttpOnly: true, Secure: j.Secure, SameSite: http.SameSiteLaxMode,
	})
}

// Clear removes a cookie.
func (j Jar) Clear(w http.ResponseWriter, c Cookie) { j.Set(w, c, "", -time.Second) }

// SetSession hands the browser its session token.
func (j Jar) SetSession(w http.ResponseWriter, t Issued) {
	var life time.Duration
	if t.Session.Remember {
		life = t.Session.ExpiresAt.Sub(t.Session.SeenAt)
	}
	j.Set(w, SessionCookie, t.Token, life)
}
