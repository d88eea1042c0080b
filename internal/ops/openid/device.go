package openid

import (
	"context"
	"errors"
	"net/url"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"

	"latchkey/db"
	"latchkey/internal/kit/client"
	"latchkey/internal/kit/token"
	"latchkey/internal/ops/refusals"
)

const (
	// DevicePath is where a person types a device's code.
	DevicePath = "/device"

	deviceLife = 10 * time.Minute
	// userCodeLength gives 34 bits, as RFC 8628 suggests for a code whose guesses are limited.
	userCodeLength = 8
	pollEvery      = 5 * time.Second
	// pollSlack allows for a request that the network delayed before a punctual one.
	pollSlack = 2 * time.Second
)

// StartDevice gives a device the code that a person approves it by.
func (p *Provider) StartDevice(ctx context.Context, app db.App, scopes []string) (*oidc.DeviceAuthorizationResponse, error) {
	if err := p.requireGrant(app, oidc.GrantTypeDeviceCode, app.Device); err != nil {
		return nil, err
	}
	for {
		userCode, err := op.NewUserCode([]rune(op.CharSetBase20), userCodeLength, userCodeLength/2)
		if err != nil {
			return nil, err
		}
		secret := token.Secret()
		err = p.Store.Tx(ctx, func(q *db.Queries) error {
			if err := p.Limits.CountDeviceRequest(ctx, q); err != nil {
				return err
			}
			return q.AddDevice(ctx, db.Device{
				Hash: token.Hash(secret), UserCodeHash: p.userCodeHash(userCode), AppID: app.ID, Scope: KnownScope(scopes),
				Address: client.From(ctx).Address(), ExpiresAt: p.Now().Add(deviceLife),
			})
		})
		if !errors.Is(err, db.ErrDuplicate) {
			return &oidc.DeviceAuthorizationResponse{
				DeviceCode: secret, UserCode: userCode, ExpiresIn: int(deviceLife.Seconds()), Interval: int(pollEvery.Seconds()),
				VerificationURI: p.Issuer + DevicePath, VerificationURIComplete: p.Issuer + DevicePath + "?" + url.Values{"user_code": {userCode}}.Encode(),
			}, err
		}
	}
}

// PollDevice gives an approved device its tokens, once. A second poll revokes nothing: devices repeat them when the network is slow.
func (p *Provider) PollDevice(ctx context.Context, app db.App, secret string) (*oidc.AccessTokenResponse, error) {
	if err := p.requireGrant(app, oidc.GrantTypeDeviceCode, app.Device); err != nil {
		return nil, err
	}
	// Approval turns the device's row into a token, so the row is read first.
	if d, err := p.Store.Device(ctx, token.Hash(secret)); !errors.Is(err, db.ErrNotFound) {
		if err != nil {
			return nil, err
		}
		return nil, p.notApproved(ctx, app, d)
	}
	t, e, err := p.bearer(ctx, secret, db.DeviceCode, app, refusals.BadCode)
	if err != nil {
		return nil, err
	}
	set, err := p.rotate(ctx, t, e, time.Time{}, "")
	if errors.Is(err, errUsed) {
		err = invalidGrant()
	}
	return set, err
}

func (p *Provider) notApproved(ctx context.Context, app db.App, d db.Device) error {
	now := p.Now()
	switch {
	case d.AppID != app.ID:
		return invalidGrant()
	case d.Denied:
		return oidc.ErrAccessDenied()
	case !now.Before(d.ExpiresAt):
		return oidc.ErrExpiredDeviceCode()
	}
	switch err := p.Store.PollDevice(ctx, d.Hash, now, now.Add(pollSlack-pollEvery)); {
	case errors.Is(err, db.ErrNotFound):
		return oidc.ErrSlowDown()
	case err != nil:
		return err
	}
	return oidc.ErrAuthorizationPending()
}
