package db

import (
	"context"
	"time"
)

// Device is a device that has asked for access, and has not been approved.
type Device struct {
	Hash, UserCodeHash string
	AppID, Scope       string
	// Address is where it asked from.
	Address   string
	Denied    bool
	ExpiresAt time.Time
}

const deviceColumns = `hash, user_code_hash, app_id, scope, address, denied, expires_at`

func deviceFields(d *Device) []any {
	return []any{&d.Hash, &d.UserCodeHash, &d.AppID, &d.Scope, &d.Address, &d.Denied, &d.ExpiresAt}
}

// AddDevice returns ErrDuplicate if the user code is taken.
func (q *Queries) AddDevice(ctx context.Context, d Device) error {
	return q.exec(ctx, `INSERT INTO device_codes (`+deviceColumns+`, polled_at) VALUES ($1, $2, $3, $4, $5, FALSE, $6, 0)`,
		d.Hash, d.UserCodeHash, d.AppID, d.Scope, d.Address, d.ExpiresAt)
}

// Device finds a device by its own code. It may be denied, or past its time.
func (q *Queries) Device(ctx context.Context, hash string) (Device, error) {
	return one(ctx, q.read, deviceFields, `SELECT `+deviceColumns+` FROM device_codes WHERE hash = $1`, hash)
}

// WaitingDevice finds a device that still waits for an answer.
func (q *Queries) WaitingDevice(ctx context.Context, userCodeHash string, now time.Time) (Device, error) {
	return one(ctx, q.read, deviceFields, `SELECT `+deviceColumns+` FROM device_codes
		WHERE user_code_hash = $1 AND NOT denied AND expires_at > $2`, userCodeHash, now)
}

// PollDevice records a poll, or returns ErrNotFound if the last one was after the given time.
func (q *Queries) PollDevice(ctx context.Context, hash string, now, unlessAfter time.Time) error {
	return q.change(ctx, `UPDATE device_codes SET polled_at = $2 WHERE hash = $1 AND polled_at <= $3`, hash, now, unlessAfter)
}

// TakeDevice deletes a device that is being approved, or returns ErrNotFound if it has an answer already.
func (q *Queries) TakeDevice(ctx context.Context, hash string) error {
	return q.change(ctx, `DELETE FROM device_codes WHERE hash = $1 AND NOT denied`, hash)
}

// DenyDevice returns ErrNotFound if the device has an answer already.
func (q *Queries) DenyDevice(ctx context.Context, hash string) error {
	return q.change(ctx, `UPDATE device_codes SET denied = TRUE WHERE hash = $1 AND NOT denied`, hash)
}
