package openid

import (
	"context"
	"fmt"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"

	"latchkey/db"
	"latchkey/internal/kit/delivery"
	"latchkey/internal/kit/token"
)

const logoutTokenLife = 2 * time.Minute

// QueueLogouts puts a back-channel logout in the outbox for each app that an ended session had signed in to.
// The database marks those itself, so no way of ending a session can miss one.
func (p *Provider) QueueLogouts(ctx context.Context) error {
	for {
		if waiting, err := p.Store.HasEndedAppSessions(ctx); err != nil || !waiting {
			return err
		}
		if err := p.Store.Tx(ctx, func(q *db.Queries) error { return p.queueSomeLogouts(ctx, q) }); err != nil {
			return err
		}
	}
}

func (p *Provider) queueSomeLogouts(ctx context.Context, q *db.Queries) error {
	ended, err := q.TakeEndedAppSessions(ctx)
	if err != nil {
		return err
	}
	apps, err := q.Apps(ctx)
	for _, app := range apps {
		for _, s := range ended {
			if err == nil && s.AppID == app.ID && app.LogoutURI != "" {
				err = p.Outbox.QueueLogout(ctx, q, app.Name, delivery.Logout(s))
			}
		}
	}
	return err
}

// SignLogout implements delivery.LogoutSigner.
func (p *Provider) SignLogout(ctx context.Context, l delivery.Logout) (uri, signed string, err error) {
	list, err := p.Apps.List(ctx)
	if err != nil {
		return "", "", err
	}
	app := list.WithID(l.AppID)
	if app == nil || app.LogoutURI == "" {
		return "", "", fmt.Errorf("%w: the app has no back-channel logout URI any more", delivery.ErrPermanent)
	}
	now := p.Now()
	claims := oidc.NewLogoutTokenClaims(p.Issuer, l.UserID, oidc.Audience{app.ClientID}, now.Add(logoutTokenLife), token.ID(), l.SID, 0)
	claims.IssuedAt = oidc.FromTime(now)
	signed, err = sign(ctx, p.Keys, logoutTokenType, claims)
	return app.LogoutURI, signed, err
}
