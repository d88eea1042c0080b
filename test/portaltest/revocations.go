package portaltest

import (
	"context"
	"errors"

	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/notify"
)

// Revocation is one way for a member of the group staff to lose what outlives a session.
type Revocation func(p *Portal, b *Browser, userID string) error

// Revocations returns each of them by name. b is signed in to the account, and the access is to the app named app.
func Revocations(app string) map[string]Revocation {
	ctx, operator := context.Background(), admins.Operator()
	return map[string]Revocation{
		"password change": func(_ *Portal, b *Browser, _ string) error {
			b.Post("/auth/password/change", "current_password", Password, "password", "quiet walnut ferry").At("/account")
			return nil
		},
		"password reset": func(p *Portal, _ *Browser, id string) error {
			link, err := p.Accounts.Link(ctx, operator, id, notify.PasswordLink)
			p.Browser().Get(link).Submit("/auth/password/reset", "password", "quiet walnut ferry").At("/account")
			return err
		},
		"sign out other browsers": func(_ *Portal, b *Browser, _ string) error {
			b.Post("/account/sessions/end-others").At("/account/sessions")
			return nil
		},
		"reset-mfa":         func(p *Portal, _ *Browser, id string) error { return p.Directory.ResetFactors(ctx, operator, id) },
		"user sign-out":     func(p *Portal, _ *Browser, id string) error { return p.Directory.SignOut(ctx, operator, id) },
		"sign-out-everyone": func(p *Portal, _ *Browser, _ string) error { return p.Directory.SignOutEveryone(ctx, operator) },
		"deleted":           func(p *Portal, _ *Browser, id string) error { return p.Directory.Delete(ctx, operator, id) },
		"disabled for a moment": func(p *Portal, _ *Browser, id string) error {
			return errors.Join(p.Directory.Disable(ctx, operator, id), p.Directory.Enable(ctx, operator, id))
		},
		"out of the group for a moment": func(p *Portal, _ *Browser, id string) error {
			return errors.Join(p.Directory.LeaveGroup(ctx, operator, id, "staff"), p.Directory.JoinGroup(ctx, operator, id, "staff"))
		},
		"group removed and made again": func(p *Portal, _ *Browser, id string) error {
			err := errors.Join(p.Directory.RemoveGroup(ctx, operator, "staff"), p.Directory.JoinGroup(ctx, operator, id, "staff"))
			p.EditApp(app, func(s *apps.Spec) { s.Allow = []string{"staff"} })
			return err
		},
		"group shut out for a moment": func(p *Portal, _ *Browser, _ string) error {
			p.EditApp(app, func(s *apps.Spec) { s.Allow = []string{"others"} })
			p.EditApp(app, func(s *apps.Spec) { s.Allow = []string{"staff"} })
			return nil
		},
		"turned off for a moment": func(p *Portal, _ *Browser, _ string) error {
			var was apps.Spec
			p.EditApp(app, func(s *apps.Spec) { was, s.Tokens, s.Offline = *s, false, false })
			p.EditApp(app, func(s *apps.Spec) { *s = was })
			return nil
		},
		"a factor for a moment": func(p *Portal, b *Browser, _ string) error {
			b.EnrolAuthenticator()
			b.Post("/auth/mfa/factors/" + p.Column(`SELECT id FROM factors`) + "/remove").At("/auth/mfa/factors")
			return nil
		},
		"first factor in another browser": func(p *Portal, b *Browser, _ string) error {
			owner := p.Browser()
			owner.SignIn(b.Me().Email, Password)
			owner.EnrolAuthenticator()
			return nil
		},
	}
}
