// Package oidc is the HTTP side of the OpenID Connect provider. zitadel/oidc serves the
// endpoints that programs call; those that browsers open are pages of the portal.
package oidc

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"sync"
	"time"

	"github.com/rs/cors"
	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/kit/client"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/grants"
	"latchkey/internal/portal"
	"latchkey/views/locale"
)

// The provider's routes, beside web.AuthorizePath and web.LogoutPath.
const (
	DiscoveryPath           = oidc.DiscoveryEndpoint
	OAuthDiscoveryPath      = oidc.AuthorizationServerMetadataEndpoint
	KeysPath                = "/oidc/keys"
	TokenPath               = "/oidc/token"
	UserInfoPath            = "/oidc/userinfo"
	RevokePath              = "/oidc/revoke"
	IntrospectPath          = "/oidc/introspect"
	DeviceAuthorizationPath = "/oidc/device"
	ConfirmLogoutPath       = "/oidc/logout/confirm"
)

// headerKey holds the answer's header in a context, as the library's errors cannot carry one.
type headerKey struct{}

// Endpoints returns the handler of every endpoint that programs call, for one portal.
func Endpoints() web.Handler {
	var (
		once    sync.Once
		handler http.Handler
	)
	return func(r *web.Request) error {
		once.Do(func() { handler = register(r.Portal) })
		req := r.Request()
		body, err := io.ReadAll(http.MaxBytesReader(r.Response().Writer, req.Body, web.MaxBody))
		if err != nil {
			return r.JSON(http.StatusBadRequest, oidc.ErrInvalidRequest().WithDescription("The body broke off, or has more than %d KiB.", web.MaxBody>>10))
		}
		req.Body = io.NopCloser(bytes.NewReader(body))
		passBasicAsSent(req)
		r.Response().Before(func() { addChallenge(r) })
		ctx := context.WithValue(r.Ctx, headerKey{}, r.Response().Header())
		handler.ServeHTTP(r.Response(), req.WithContext(client.With(ctx, web.Client(req, r.Portal.Config.TrustedProxies))))
		return nil
	}
}

// passBasicAsSent hands the library a Basic secret as the client spelled it, which may be unescaped.
// Some clients repeat it in the form, which the library would refuse as a second method.
func passBasicAsSent(req *http.Request) {
	id, secret, ok := req.BasicAuth()
	if !ok {
		return
	}
	req.SetBasicAuth(id, url.QueryEscape(secret))
	unescaped, _ := url.QueryUnescape(secret)
	if repeated := req.PostFormValue("client_secret"); repeated == secret || repeated == unescaped {
		req.Form.Del("client_secret")
	}
}

// addChallenge adds the header of a 401, which the library leaves out.
func addChallenge(r *web.Request) {
	switch {
	case r.Response().Status != http.StatusUnauthorized:
	case r.Path() == UserInfoPath:
		r.Response().Header().Set("WWW-Authenticate", `Bearer error="invalid_token"`)
	default:
		r.Response().Header().Set("WWW-Authenticate", `Basic realm="oidc"`)
	}
}

func register(p *portal.Portal) http.Handler {
	return op.RegisterServer(server{portal: p}, op.Endpoints{
		Token: op.NewEndpoint(TokenPath), Userinfo: op.NewEndpoint(UserInfoPath), JwksURI: op.NewEndpoint(KeysPath),
		Revocation: op.NewEndpoint(RevokePath), Introspection: op.NewEndpoint(IntrospectPath), DeviceAuthorization: op.NewEndpoint(DeviceAuthorizationPath),
	}, op.WithServerCORSOptions(&cors.Options{
		// None of these reads a cookie, so any site's script may call them.
		AllowedOrigins: []string{"*"}, AllowedHeaders: []string{"Authorization", "Content-Type"},
	}))
}

type server struct {
	op.UnimplementedServer
	portal *portal.Portal
}

// answer keeps our own errors in the log: the library would send their text.
func answer[T any](ctx context.Context, s server, data T, err error) (*op.Response, error) {
	if err == nil {
		return op.NewResponse(data), nil
	}
	return nil, s.safe(ctx, err)
}

func (s server) safe(ctx context.Context, err error) error {
	refusal, ok := errors.AsType[*oidc.Error](err)
	switch {
	case fault.Is(err, fault.KindLimited), fault.Is(err, fault.KindBusy):
		return tryLater(ctx, fault.As(err))
	case !ok:
		s.portal.Log.Error("OIDC request failed", "error", err)
		status := http.StatusInternalServerError
		if errors.Is(err, db.ErrUnavailable) {
			status = http.StatusServiceUnavailable
		}
		return op.NewStatusError(oidc.ErrServerError().WithDescription("Try again in a moment; the server's log has the cause."), status)
	case refusal.ErrorType == oidc.InvalidClient:
		return op.NewStatusError(refusal, http.StatusUnauthorized)
	}
	return refusal
}

func tryLater(ctx context.Context, refusal *fault.Error) error {
	seconds := int(math.Ceil(max(refusal.Wait, time.Second).Seconds()))
	ctx.Value(headerKey{}).(http.Header).Set("Retry-After", strconv.Itoa(seconds))
	later := &oidc.Error{ErrorType: "temporarily_unavailable", Description: locale.English().Refusal(refusal)}
	if refusal.Kind == fault.KindLimited && refusal.Code == "busy" {
		// The pages' words are about people who sign in.
		later.Description = fmt.Sprintf("Too many codes or tokens have been asked for. Use each until it expires, and try again in %d s.", seconds)
	}
	return op.NewStatusError(later, http.StatusTooManyRequests)
}

// caller is an authenticated client. The library asks only for its grant types and method on
// the endpoints that it serves here, so the rest of op.Client is left unset.
// The operations refuse those that an app has not turned on, and record why.
type caller struct {
	op.Client
	app db.App
}

func (caller) GrantTypes() []oidc.GrantType { return grantTypes }

func (c caller) AuthMethod() oidc.AuthMethod {
	if c.app.SecretHash == "" {
		return oidc.AuthMethodNone
	}
	return oidc.AuthMethodBasic
}

func (s server) VerifyClient(ctx context.Context, r *op.Request[op.ClientCredentials]) (op.Client, error) {
	app, err := s.portal.OpenID.Authenticate(ctx, r.Data.ClientID, r.Data.ClientSecret)
	if err != nil {
		return nil, s.safe(ctx, err)
	}
	return caller{app: app}, nil
}

func (s server) CodeExchange(ctx context.Context, r *op.ClientRequest[oidc.AccessTokenRequest]) (*op.Response, error) {
	set, err := s.portal.OpenID.Exchange(ctx, r.Client.(caller).app, r.Data)
	return answer(ctx, s, set, err)
}

func (s server) RefreshToken(ctx context.Context, r *op.ClientRequest[oidc.RefreshTokenRequest]) (*op.Response, error) {
	set, err := s.portal.OpenID.Refresh(ctx, r.Client.(caller).app, r.Data.RefreshToken, r.Data.Scopes)
	return answer(ctx, s, set, err)
}

func (s server) ClientCredentialsExchange(ctx context.Context, r *op.ClientRequest[oidc.ClientCredentialsRequest]) (*op.Response, error) {
	set, err := s.portal.OpenID.ClientToken(ctx, r.Client.(caller).app)
	return answer(ctx, s, set, err)
}

func (s server) DeviceAuthorization(ctx context.Context, r *op.ClientRequest[oidc.DeviceAuthorizationRequest]) (*op.Response, error) {
	codes, err := s.portal.OpenID.StartDevice(ctx, r.Client.(caller).app, r.Data.Scopes)
	return answer(ctx, s, codes, err)
}

func (s server) DeviceToken(ctx context.Context, r *op.ClientRequest[oidc.DeviceAccessTokenRequest]) (*op.Response, error) {
	set, err := s.portal.OpenID.PollDevice(ctx, r.Client.(caller).app, r.Data.DeviceCode)
	return answer(ctx, s, set, err)
}

func (s server) Revocation(ctx context.Context, r *op.ClientRequest[oidc.RevocationRequest]) (*op.Response, error) {
	return answer(ctx, s, struct{}{}, s.portal.OpenID.Revoke(ctx, r.Client.(caller).app, r.Data.Token))
}

func (s server) Introspect(ctx context.Context, r *op.Request[op.IntrospectionRequest]) (*op.Response, error) {
	app, err := s.portal.OpenID.Authenticate(ctx, r.Data.ClientID, r.Data.ClientSecret)
	if err == nil && app.SecretHash == "" {
		err = oidc.ErrInvalidClient().WithDescription("Only a client with a secret may introspect.")
	}
	if err != nil {
		return nil, s.safe(ctx, err)
	}
	description, err := s.portal.OpenID.Introspect(ctx, app, r.Data.Token)
	return answer(ctx, s, description, err)
}

func (s server) UserInfo(ctx context.Context, r *op.Request[oidc.UserInfoRequest]) (*op.Response, error) {
	info, err := s.portal.OpenID.UserInfo(ctx, r.Data.AccessToken)
	if errors.Is(err, grants.ErrInvalid) {
		refusal := &oidc.Error{ErrorType: "invalid_token", Description: "The access token is unknown, expired or revoked."}
		return nil, op.NewStatusError(refusal, http.StatusUnauthorized)
	}
	return answer(ctx, s, info, err)
}

func (s server) Keys(ctx context.Context, _ *op.Request[struct{}]) (*op.Response, error) {
	set, err := s.portal.OpenID.Keys.Public(ctx)
	return answer(ctx, s, set, err)
}
