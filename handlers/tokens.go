package handlers

import (
	"errors"

	"latchkey/handlers/web"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/grants"
	"latchkey/views"
)

const tokensPath = "/account/tokens"

func tokensPage(r *web.Request) error { return showTokens(r, "", nil) }

func showTokens(r *web.Request, secret string, refusal error) error {
	tokens, tokensErr := r.Portal.Grants.OwnTokens(r.Ctx, r.Principal)
	offered, appsErr := r.Portal.Grants.TokenApps(r.Ctx, r.Principal)
	if err := errors.Join(tokensErr, appsErr); err != nil {
		return err
	}
	d := views.TokensData{Tokens: web.TokenViews(tokens), Secret: secret, Nonce: token.ID()}
	for _, app := range offered {
		d.Apps = append(d.Apps, views.Option{Value: app.ID, Label: app.Name})
	}
	return r.Show(web.With(views.Tokens, d), refusal)
}

// addToken shows the new token for the only time.
func addToken(r *web.Request) error {
	n := grants.NewToken{Label: r.Field("name"), Life: grants.DefaultTokenLife, Nonce: r.Field("nonce")}
	if typed := r.Field("expires"); typed != "" {
		// What cannot be read is zero, which the operation refuses.
		n.Life, _ = config.ParseDuration(typed)
	}
	_, secret, err := r.Portal.Grants.AddToken(r.Ctx, r.Principal, r.Field("app"), n)
	if err != nil {
		return showTokens(r, "", err)
	}
	return showTokens(r, secret, nil)
}

func removeToken(r *web.Request) error {
	if err := r.Portal.Grants.RemoveToken(r.Ctx, r.Principal, r.Param("id")); err != nil {
		return err
	}
	return r.RedirectWithNotice(views.NoticeTokenRemoved, tokensPath)
}
