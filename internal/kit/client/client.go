// Package client carries who is asking, from the edge to the limits, the audit
// log and the session.
package client

import (
	"context"
	"net/netip"
)

// Info describes the other end of a request. It is zero for a command.
type Info struct {
	Addr      netip.Addr
	UserAgent string
	// Browser is the hash of the long-lived cookie that tells browsers apart.
	Browser string
	// Language is the tag of the portal's language that the browser asks for, or empty.
	Language string
	// Admin is the id of the admin who is acting on an admin page, or that of a key of the admin API.
	Admin string
}

type key struct{}

// With returns a context that carries info.
func With(ctx context.Context, info Info) context.Context {
	return context.WithValue(ctx, key{}, info)
}

// From returns what With stored.
func From(ctx context.Context) Info {
	info, _ := ctx.Value(key{}).(Info)
	return info
}

// Address is the exact address, or empty.
func (i Info) Address() string {
	if !i.Addr.IsValid() {
		return ""
	}
	return i.Addr.String()
}

// Network is what counts as one client: an IPv4 address or an IPv6 /64, within
// which a device changes address at will.
func (i Info) Network() string {
	if i.Addr.Is6() {
		return netip.PrefixFrom(i.Addr, 64).Masked().String()
	}
	return i.Address()
}
