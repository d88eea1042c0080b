package openid

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/zitadel/oidc/v3/pkg/oidc"
	"github.com/zitadel/oidc/v3/pkg/op"
	"golang.org/x/text/width"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/codes"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/keys"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/grants"
	"latchkey/session"
)

// collectLife is how long an approved device has to fetch its tokens.
const collectLife = 5 * time.Minute

var errNoDevice = fault.Unproved("user_code", "device_code_wrong")

// DeviceRequest is a waiting device, and whether the session that typed its code may let it in.
type DeviceRequest struct {
	grants.Access
	// UserCode is spelled as the device shows it.
	UserCode string
	Address  string
	// Offline means that it would stay signed in after the session ends.
	Offline bool

	device db.Device
}

func plainUserCode(typed string) string {
	return strings.ToUpper(codes.Compact(width.Fold.String(typed)))
}

func (p *Provider) userCodeHash(code string) string {
	return p.Ring.LastingHash(keys.Codes, "device", plainUserCode(code))
}

// FindDevice returns the waiting device that shows a code. A wrong code counts as a guess; what cannot be a code does not.
func (p *Provider) FindDevice(ctx context.Context, who db.Principal, typed string) (DeviceRequest, error) {
	code := plainUserCode(typed)
	if len(code) != userCodeLength || strings.Trim(code, op.CharSetBase20) != "" {
		return DeviceRequest{}, fault.Invalid("user_code", "device_code_malformed")
	}
	var d db.Device
	err := p.Sessions.Tx(ctx, who, session.SignedIn, func(q *db.Queries, who db.Principal) error {
		return p.Limits.GuessDeviceCode(ctx, q, who.User.ID, func() (_ bool, err error) {
			d, err = q.WaitingDevice(ctx, p.userCodeHash(code), p.Now())
			return err == nil, db.Optional(err)
		})
	})
	if err != nil {
		return DeviceRequest{}, err
	}
	list, err := p.Apps.List(ctx)
	if err != nil {
		return DeviceRequest{}, err
	}
	app := list.WithID(d.AppID)
	if app == nil || !app.Device {
		return DeviceRequest{}, errNoDevice
	}
	return DeviceRequest{
		Access: p.Grants.Decide(who, *app, false), UserCode: code[:userCodeLength/2] + "-" + code[userCodeLength/2:],
		Address: d.Address, Offline: app.Offline && hasScope(d.Scope, oidc.ScopeOfflineAccess), device: d,
	}, nil
}

// ApproveDevice lets a device in as the session's account. Of any number of answers one counts.
func (p *Provider) ApproveDevice(ctx context.Context, r DeviceRequest) error {
	return answered(p.Sessions.Tx(ctx, r.Principal, apps.Requirement(r.App), func(q *db.Queries, who db.Principal) error {
		if err := q.TakeDevice(ctx, r.device.Hash); err != nil {
			return err
		}
		g, err := p.Grants.Add(ctx, q, who, r.App, db.Grant{Flow: db.DeviceFlow, Scope: r.device.Scope})
		if err != nil {
			return err
		}
		return q.AddToken(ctx, db.Token{Hash: r.device.Hash, Kind: db.DeviceCode, CreatedAt: g.CreatedAt, ExpiresAt: g.CreatedAt.Add(collectLife), Grant: g})
	}))
}

// DenyDevice tells a device that it was refused.
func (p *Provider) DenyDevice(ctx context.Context, r DeviceRequest) error {
	return answered(p.Sessions.Tx(ctx, r.Principal, session.SignedIn, func(q *db.Queries, who db.Principal) error {
		if err := q.DenyDevice(ctx, r.device.Hash); err != nil {
			return err
		}
		return p.Audit.Record(ctx, q, audit.DeviceDenied, who.User.ID, r.App.Name)
	}))
}

func answered(err error) error {
	if errors.Is(err, db.ErrNotFound) {
		return errNoDevice
	}
	return err
}
