package cache_test

import (
	"fmt"
	"strings"
	"time"

	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/directory"
	"latchkey/session"
	"latchkey/test/portaltest"
)

// change is made by the process at.
type change struct {
	name                   string
	inBrowser, needsFactor bool
	do                     func(w *world, at *portaltest.Portal, s stay) error
}

func byOperator(name string, do func(w *world, at *portaltest.Portal, s stay) error) change {
	return change{name: name, do: do}
}

func inBrowser(name string, do func(w *world, b *portaltest.Browser, s stay)) change {
	return change{name: name, inBrowser: true, do: func(w *world, at *portaltest.Portal, s stay) error {
		do(w, s.browser.On(at.Site), s)
		return nil
	}}
}

func (c change) withFactor() change {
	c.needsFactor = true
	return c
}

func appRule(name string, apply func(*apps.Spec)) change {
	return byOperator(name, func(_ *world, at *portaltest.Portal, s stay) error {
		at.EditApp(s.app.Name, apply)
		return nil
	})
}

func (w *world) sessionOf(b *portaltest.Browser) string {
	who, err := w.command.Sessions.Find(w.t.Context(), b.Cookie(string(session.SessionCookie)))
	portaltest.Must(w.t, err)
	return who.Session.ID
}

var changes = []change{
	inBrowser("sign out", func(_ *world, b *portaltest.Browser, _ stay) { b.Post("/auth/logout") }),
	inBrowser("end another session", func(w *world, b *portaltest.Browser, s stay) {
		b.Post("/account/sessions/" + w.sessionOf(s.other) + "/end")
	}),
	inBrowser("end all other sessions", func(_ *world, b *portaltest.Browser, _ stay) { b.Post("/account/sessions/end-others") }),
	inBrowser("save a name", func(w *world, b *portaltest.Browser, _ stay) {
		b.Post("/account/name", "name", fmt.Sprint("Zoë ", w.random.Int()))
	}),
	inBrowser("enrol", func(_ *world, b *portaltest.Browser, s stay) {
		if s.authenticator == nil {
			s.enrol(b)
		}
	}),
	inBrowser("remove the factor", func(w *world, b *portaltest.Browser, s stay) {
		w.command.EditApp(s.app.Name, func(spec *apps.Spec) { spec.NeedMFA = true })
		w.settle("asking for a factor")
		b.Post("/auth/mfa/factors/" + w.command.Column(`SELECT id FROM factors WHERE user_id = '`+s.id+`'`) + "/remove")
	}).withFactor(),
	inBrowser("revoke an own token", func(_ *world, b *portaltest.Browser, s stay) {
		b.Post("/account/tokens/" + s.token.Grant.ID + "/remove")
	}),

	byOperator("sign a person out", func(w *world, at *portaltest.Portal, s stay) error {
		return at.Directory.SignOut(w.t.Context(), operator, s.id)
	}),
	byOperator("sign everyone out", func(w *world, at *portaltest.Portal, _ stay) error {
		return at.Directory.SignOutEveryone(w.t.Context(), operator)
	}),
	byOperator("disable", func(w *world, at *portaltest.Portal, s stay) error {
		return at.Directory.Disable(w.t.Context(), operator, s.id)
	}),
	byOperator("delete", func(w *world, at *portaltest.Portal, s stay) error {
		defer func() { s.id = "" }()
		return at.Directory.Delete(w.t.Context(), operator, s.id)
	}),
	byOperator("reset factors", func(w *world, at *portaltest.Portal, s stay) error {
		return at.Directory.ResetFactors(w.t.Context(), operator, s.id)
	}).withFactor(),
	byOperator("change a username", func(w *world, at *portaltest.Portal, s stay) error {
		_, err := at.Directory.Edit(w.t.Context(), operator, s.id, directory.ProfileEdit{Username: edit.Set(fmt.Sprint("u", w.random.Int32())), Email: edit.Set(s.email)})
		return err
	}),
	byOperator("join a group", func(w *world, at *portaltest.Portal, s stay) error {
		return at.Directory.JoinGroup(w.t.Context(), operator, s.id, pick(w, "ops", "sales", "legal"))
	}),
	byOperator("leave a group", func(w *world, at *portaltest.Portal, s stay) error {
		return at.Directory.LeaveGroup(w.t.Context(), operator, s.id, "staff")
	}),
	byOperator("remove a group", func(w *world, at *portaltest.Portal, _ stay) error {
		return at.Directory.RemoveGroup(w.t.Context(), operator, "staff")
	}),
	byOperator("enforce for a person", func(w *world, at *portaltest.Portal, s stay) error {
		return at.Directory.EnforceForUser(w.t.Context(), operator, s.id, edit.Set(pick(w, "grace", "block")))
	}),
	byOperator("enforce for a group", func(w *world, at *portaltest.Portal, _ stay) error {
		return at.Directory.EnforceForGroup(w.t.Context(), operator, "staff", edit.Set(pick(w, "grace", "block")))
	}),
	byOperator("revoke a token", func(w *world, at *portaltest.Portal, s stay) error {
		_, err := at.Grants.RemoveAnyToken(w.t.Context(), operator, s.token.Grant.ID)
		return err
	}),

	byOperator("an app's own sign-out", func(w *world, at *portaltest.Portal, s stay) error {
		return at.Grants.EndInApp(w.t.Context(), w.sessionOf(s.browser), s.app.ID)
	}),
	byOperator("an app revokes a token", func(w *world, at *portaltest.Portal, s stay) error {
		return at.OpenID.Revoke(w.t.Context(), s.app, w.credentials[len(w.credentials)-1].value)
	}),
	byOperator("remove an app", func(w *world, at *portaltest.Portal, s stay) error {
		return at.Apps.Remove(w.t.Context(), operator, s.app)
	}),
	appRule("allow other groups", func(s *apps.Spec) { s.Allow = []string{"a", "b", "c"} }),
	appRule("ask for a factor", func(s *apps.Spec) { s.NeedMFA = true }),
	appRule("refuse tokens", func(s *apps.Spec) { s.Tokens = false }),
	appRule("move an app", func(s *apps.Spec) { s.URL = strings.Replace(s.URL, ".test", ".test:81", 1) }),

	byOperator("expire", func(w *world, at *portaltest.Portal, s stay) error {
		// Remembered just before the token's end, and asked for again exactly then.
		at.Clock.Advance(s.token.ExpiresAt.Sub(at.Now()) - 2*time.Second)
		w.settle("a day")
		at.Clock.Advance(time.Second)
		return nil
	}),
}
