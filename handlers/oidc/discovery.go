package oidc

import (
	"net/http"

	"github.com/labstack/echo/v4"
	"github.com/zitadel/oidc/v3/pkg/oidc"

	"latchkey/handlers/web"
	"latchkey/internal/ops/openid"
)

var (
	grantTypes    = []oidc.GrantType{oidc.GrantTypeCode, oidc.GrantTypeRefreshToken, oidc.GrantTypeDeviceCode, oidc.GrantTypeClientCredentials}
	responseModes = []string{string(oidc.ResponseModeQuery), string(oidc.ResponseModeFragment), string(oidc.ResponseModeFormPost)}
	acrValues     = []string{openid.OneFactor, openid.TwoFactors}
)

// metadata adds what the library's type lacks.
type metadata struct {
	oidc.DiscoveryConfiguration
	IssuerParameter bool `json:"authorization_response_iss_parameter_supported"`
	// UILocales hides the library's field, which takes parsed tags.
	UILocales []string `json:"ui_locales_supported"`
}

// Discovery describes the provider, to OpenID Connect clients and to plain OAuth ones (RFC 8414).
func Discovery(r *web.Request) error {
	// For an issuer with a path, RFC 8414 puts that after the well-known name.
	if rest := r.Param("*"); rest != "" && "/"+rest != r.Portal.Config.BaseURL.Path {
		return echo.ErrNotFound
	}
	link := func(path string) string { return r.Portal.Config.Link(path, nil) }
	withSecret := []oidc.AuthMethod{oidc.AuthMethodBasic, oidc.AuthMethodPost}
	anyClient := []oidc.AuthMethod{oidc.AuthMethodBasic, oidc.AuthMethodPost, oidc.AuthMethodNone}
	r.Response().Header().Set("Access-Control-Allow-Origin", "*")
	return r.JSON(http.StatusOK, metadata{IssuerParameter: true, UILocales: r.Portal.Languages.Tags(), DiscoveryConfiguration: oidc.DiscoveryConfiguration{
		Issuer:                r.Portal.OpenID.Issuer,
		AuthorizationEndpoint: link(web.AuthorizePath), TokenEndpoint: link(TokenPath), UserinfoEndpoint: link(UserInfoPath),
		RevocationEndpoint: link(RevokePath), IntrospectionEndpoint: link(IntrospectPath), EndSessionEndpoint: link(web.LogoutPath),
		DeviceAuthorizationEndpoint: link(DeviceAuthorizationPath), JwksURI: link(KeysPath),

		ScopesSupported:                           openid.Scopes(),
		ResponseTypesSupported:                    []string{string(oidc.ResponseTypeCode)},
		ResponseModesSupported:                    responseModes,
		GrantTypesSupported:                       grantTypes,
		ACRValuesSupported:                        acrValues,
		SubjectTypesSupported:                     []string{"public"},
		IDTokenSigningAlgValuesSupported:          []string{"RS256"},
		CodeChallengeMethodsSupported:             []oidc.CodeChallengeMethod{oidc.CodeChallengeMethodS256},
		TokenEndpointAuthMethodsSupported:         anyClient,
		RevocationEndpointAuthMethodsSupported:    anyClient,
		IntrospectionEndpointAuthMethodsSupported: withSecret,
		BackChannelLogoutSupported:                true,
		BackChannelLogoutSessionSupported:         true,
		ClaimsSupported: []string{"iss", "sub", "aud", "exp", "iat", "nonce", "sid", "amr", "acr", "auth_time", "email", "email_verified",
			"name", "given_name", "family_name", "preferred_username", "groups", "phone_number", "phone_number_verified"},
	}})
}
