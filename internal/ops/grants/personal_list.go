package grants

import (
	"context"

	"latchkey/db"
	"latchkey/internal/ops/admins"
)

// shownPerApp is how many of an app's tokens TokensIn returns.
const shownPerApp = 50

// OwnTokens returns the session's own personal tokens, newest first.
func (k *Manager) OwnTokens(ctx context.Context, who db.Principal) ([]PersonalToken, error) {
	return k.tokensOf(ctx, who.User.ID)
}

// TokensOf returns anyone's personal tokens, newest first.
func (k *Manager) TokensOf(ctx context.Context, by admins.Actor, userID string) ([]PersonalToken, error) {
	if err := k.Authority.CheckRead(by); err != nil {
		return nil, err
	}
	return k.tokensOf(ctx, userID)
}

// TokensIn returns the newest personal tokens of an app.
func (k *Manager) TokensIn(ctx context.Context, by admins.Actor, appID string) ([]PersonalToken, error) {
	if err := k.Authority.CheckRead(by); err != nil {
		return nil, err
	}
	tokens, err := k.Store.PersonalTokensIn(ctx, appID, k.Now(), shownPerApp)
	if err != nil {
		return nil, err
	}
	return k.judge(ctx, tokens)
}

func (k *Manager) tokensOf(ctx context.Context, userID string) ([]PersonalToken, error) {
	tokens, err := k.Store.PersonalTokensOf(ctx, userID, k.Now())
	if err != nil {
		return nil, err
	}
	return k.judge(ctx, tokens)
}

// judge leaves out a token whose app or account has just been removed.
func (k *Manager) judge(ctx context.Context, tokens []db.Token) ([]PersonalToken, error) {
	list, err := k.Apps.List(ctx)
	if err != nil {
		return nil, err
	}
	var judged []PersonalToken
	for _, t := range tokens {
		account, err := k.Store.Account(ctx, t.Grant.UserID)
		if db.Optional(err) != nil {
			return nil, err
		}
		if app := list.WithID(t.Grant.AppID); app != nil && err == nil {
			judged = append(judged, PersonalToken{t, k.Decide(withoutSession(account, t), *app, false)})
		}
	}
	return judged, nil
}
