package web

import (
	"latchkey/internal/ops/grants"
	"latchkey/session"
	"latchkey/views"
)

// TokenViews describes personal tokens for the account's pages and the admin's.
func TokenViews(tokens []grants.PersonalToken) []views.Token {
	list := make([]views.Token, len(tokens))
	for i, t := range tokens {
		list[i] = views.Token{
			ID: t.Grant.ID, Name: t.Grant.Label, App: t.App.Name, Owner: t.User.Login(),
			UsedAt: t.Grant.UsedAt, ExpiresAt: t.ExpiresAt, Stopped: t.Decision != session.Allowed,
		}
	}
	return list
}
