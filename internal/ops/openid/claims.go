package openid

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/go-jose/go-jose/v4"
	"github.com/zitadel/oidc/v3/pkg/oidc"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/grants"
	"latchkey/session"
)

// The values of the acr claim.
const (
	OneFactor  = "urn:latchkey:acr:1fa"
	TwoFactors = "urn:latchkey:acr:2fa"
)

// Scopes are those that the provider knows.
func Scopes() []string {
	return []string{oidc.ScopeOpenID, oidc.ScopeProfile, oidc.ScopeEmail, oidc.ScopePhone, "groups", oidc.ScopeOfflineAccess}
}

// KnownScope returns those of the scopes that the provider knows, as a grant stores them.
func KnownScope(asked []string) string {
	return strings.Join(slices.DeleteFunc(Scopes(), func(scope string) bool { return !slices.Contains(asked, scope) }), " ")
}

func hasScope(scopes, scope string) bool { return slices.Contains(strings.Fields(scopes), scope) }

func scopeOf(t db.Token) string { return cmp.Or(t.Scope, t.Grant.Scope) }

// userInfo gives every app what forward auth would. Only the phone number needs its scope.
func userInfo(scope string, e grants.Access) *oidc.UserInfo {
	u := e.User
	info := &oidc.UserInfo{
		Subject:         u.ID,
		UserInfoProfile: oidc.UserInfoProfile{Name: u.Name, GivenName: u.GivenName, FamilyName: u.FamilyName, PreferredUsername: u.AppLogin()},
		UserInfoEmail:   oidc.UserInfoEmail{Email: u.VerifiedEmail(), EmailVerified: oidc.Bool(u.EmailVerified)},
	}
	if hasScope(scope, oidc.ScopePhone) {
		info.UserInfoPhone = oidc.UserInfoPhone{PhoneNumber: u.Phone, PhoneNumberVerified: u.Phone != ""}
	} else if strings.HasPrefix(u.Name, "+") && address.LooksLikePhone(u.Name) {
		// An account that gave no name is named after the number that it began with.
		info.Name = ""
	}
	info.AppendClaims("groups", append([]string{}, e.Groups...))
	for name, values := range apps.ClaimValues(e.App, e.Groups) {
		info.AppendClaims(name, values)
	}
	return info
}

func acr(g db.Grant) string {
	if g.FactorAt.IsZero() {
		return OneFactor
	}
	return TwoFactors
}

func (p *Provider) idToken(ctx context.Context, g db.Grant, e grants.Access, accessToken string) (string, error) {
	now := p.Now()
	claims := oidc.NewIDTokenClaims(p.Issuer, e.User.ID, nil, now.Add(grants.Life(db.AccessToken)), g.AuthAt, g.Nonce, acr(g), strings.Fields(g.AMR), e.App.ClientID, 0)
	claims.IssuedAt, claims.SessionID = oidc.FromTime(now), g.SID
	claims.SetUserInfo(userInfo(g.Scope, e))
	var err error
	if claims.AccessTokenHash, err = oidc.ClaimHash(accessToken, jose.RS256); err != nil {
		return "", err
	}
	return sign(ctx, p.Keys, idTokenType, claims)
}

// live returns an unused token of one of the kinds whose holder may still enter, or grants.ErrInvalid.
// For a client's own token, the access has only the app.
func (p *Provider) live(ctx context.Context, secret string, kinds ...db.TokenKind) (db.Token, grants.Access, error) {
	t, err := p.Grants.Find(ctx, secret)
	if err != nil {
		return t, grants.Access{}, err
	}
	list, err := p.Apps.List(ctx)
	if err != nil {
		return t, grants.Access{}, err
	}
	app := list.WithID(t.Grant.AppID)
	switch {
	case app == nil || !apps.IsClient(*app) || !slices.Contains(kinds, t.Kind) || !t.UsedAt.IsZero():
		return t, grants.Access{}, grants.ErrInvalid
	case t.Grant.Flow == db.ClientFlow && app.ClientCredentials:
		return t, grants.Access{App: *app}, nil
	}
	t, e, err := p.Grants.Bearer(ctx, secret, t.Kind, *app)
	if err == nil && e.Decision != session.Allowed {
		err = grants.ErrInvalid
	}
	return t, e, err
}

// UserInfo describes the person behind an access token, or returns grants.ErrInvalid.
func (p *Provider) UserInfo(ctx context.Context, secret string) (*oidc.UserInfo, error) {
	t, e, err := p.live(ctx, secret, db.AccessToken)
	if err != nil || t.Grant.Flow == db.ClientFlow {
		return nil, cmp.Or(err, grants.ErrInvalid)
	}
	return userInfo(scopeOf(t), e), nil
}

// Introspect describes one of the client's own tokens. Any other is not active.
func (p *Provider) Introspect(ctx context.Context, app db.App, secret string) (*oidc.IntrospectionResponse, error) {
	t, e, err := p.live(ctx, secret, db.AccessToken, db.RefreshToken)
	if errors.Is(err, grants.ErrInvalid) || err == nil && e.App.ID != app.ID {
		return &oidc.IntrospectionResponse{}, nil
	}
	if err != nil {
		return nil, err
	}
	answer := &oidc.IntrospectionResponse{
		Active: true, Issuer: p.Issuer, ClientID: app.ClientID, Audience: []string{app.ClientID}, Scope: strings.Fields(scopeOf(t)),
		IssuedAt: oidc.FromTime(t.CreatedAt), Expiration: oidc.FromTime(t.ExpiresAt),
	}
	if t.Kind == db.AccessToken {
		answer.TokenType = oidc.BearerToken
	}
	if t.Grant.Flow != db.ClientFlow {
		answer.AuthTime, answer.AuthenticationMethodsReferences = oidc.FromTime(t.Grant.AuthAt), strings.Fields(t.Grant.AMR)
		answer.SetUserInfo(userInfo(scopeOf(t), e))
	}
	return answer, nil
}
