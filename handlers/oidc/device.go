package oidc

import (
	"net/url"

	"latchkey/handlers/web"
	"latchkey/internal/ops/openid"
	"latchkey/session"
	"latchkey/views"
)

// DevicePage asks for the code that a device shows. A link only fills it in, so that the person compares the two.
func DevicePage(r *web.Request) error { return showDevice(r, nil) }

func showDevice(r *web.Request, refusal error) error {
	return r.Show(web.With(views.Device, r.Field("user_code")), refusal)
}

// withDevice gives next the device whose code was posted.
func withDevice(r *web.Request, next func(openid.DeviceRequest) error) error {
	device, err := r.Portal.OpenID.FindDevice(r.Ctx, r.Principal, r.Field("user_code"))
	if err != nil {
		return showDevice(r, err)
	}
	return next(device)
}

// withAllowedDevice is withDevice for a session that may enter the device's app.
func withAllowedDevice(r *web.Request, next func(openid.DeviceRequest) error) error {
	return withDevice(r, func(device openid.DeviceRequest) error {
		if device.Decision == session.Allowed {
			return next(device)
		}
		r.SetReturn(r.Href(openid.DevicePath) + "?" + url.Values{"user_code": {device.UserCode}}.Encode())
		return r.RefuseEntry(device.Access)
	})
}

// ConfirmDevice names the app that a code is for, and asks.
func ConfirmDevice(r *web.Request) error {
	return withAllowedDevice(r, func(d openid.DeviceRequest) error {
		return r.Show(web.With(views.ConfirmDevice, views.DeviceData{App: d.App.Name, UserCode: d.UserCode, Address: d.Address, Offline: d.Offline}), nil)
	})
}

// ApproveDevice lets a device in.
func ApproveDevice(r *web.Request) error {
	return withAllowedDevice(r, func(device openid.DeviceRequest) error {
		return answered(r, views.NoticeDeviceApproved, r.Portal.OpenID.ApproveDevice(r.Ctx, device))
	})
}

// DenyDevice tells a device that it may not enter.
func DenyDevice(r *web.Request) error {
	return withDevice(r, func(device openid.DeviceRequest) error {
		return answered(r, views.NoticeDeviceDenied, r.Portal.OpenID.DenyDevice(r.Ctx, device))
	})
}

func answered(r *web.Request, notice views.Notice, err error) error {
	if err != nil {
		return showDevice(r, err)
	}
	return r.RedirectWithNotice(notice, "/account/apps")
}
