// Package audit records what happened to accounts, and from where.
package audit

import (
	"context"
	"log/slog"
	"time"

	"latchkey/db"
	"latchkey/internal/client"
	"latchkey/internal/token"
)

// Event names what happened. Operators filter on these values.
type Event string

// The events.
const (
	SignedUp            Event = "user.signed_up"
	Created             Event = "user.created"
	Verified            Event = "user.verified"
	VerifyFailed        Event = "user.verify_failed"
	Renamed             Event = "user.renamed"
	EmailChanged        Event = "user.email_changed"
	PhoneChanged        Event = "user.phone_changed"
	Exported            Event = "user.exported"
	Deleted             Event = "user.deleted"
	PasswordFailed      Event = "password.failed"
	PasswordChanged     Event = "password.changed"
	PasswordReset       Event = "password.reset"
	LinkIssued          Event = "link.issued"
	SignedIn            Event = "session.signed_in"
	SignedOut           Event = "session.signed_out"
	SteppedUp           Event = "session.stepped_up"
	SessionRevoked      Event = "session.revoked"
	Refused             Event = "session.refused"
	Challenged          Event = "mfa.challenged"
	EnrolmentBegun      Event = "mfa.enrolment_started"
	Enrolled            Event = "mfa.enrolled"
	FactorRemoved       Event = "mfa.removed"
	FactorUpdated       Event = "mfa.updated"
	BrowserTrusted      Event = "mfa.browser_trusted"
	BrowserDistrusted   Event = "mfa.browser_distrusted"
	Enforced            Event = "mfa.enforcement_changed"
	FactorVerified      Event = "mfa.verified"
	FactorFailed        Event = "mfa.verify_failed"
	RecoveryUsed        Event = "mfa.recovery_used"
	RecoveryRegenerated Event = "mfa.recovery_regenerated"
	Disabled            Event = "user.disabled"
	Enabled             Event = "user.enabled"
	GroupJoined         Event = "group.joined"
	GroupLeft           Event = "group.left"
	GroupRemoved        Event = "group.removed"
	AppAdded            Event = "app.added"
	AppRemoved          Event = "app.removed"
	AppEntered          Event = "app.entered"
	AppRefused          Event = "app.refused"
	TokenReplayed       Event = "app.token_replayed"
	MessageQueued       Event = "message.queued"
)

// Log writes events to the database and, once they are committed, to the process log.
type Log struct {
	Now    func() time.Time
	Logger *slog.Logger
}

// Record writes through q, so that the event stands or falls with the change it
// describes. detail must hold no secret, and nothing typed into a sign-in form.
func (l *Log) Record(ctx context.Context, q *db.Queries, event Event, userID, detail string) error {
	from := client.From(ctx)
	e := db.Event{
		ID: token.OrderedID(), At: l.Now(), Name: string(event), UserID: userID, Detail: detail,
		Address: from.Address(), UserAgent: from.UserAgent,
	}
	if err := q.AddEvent(ctx, e); err != nil {
		return err
	}
	q.AfterCommit(func() { l.Logger.Info(e.Name, "user", userID, "detail", detail, "address", e.Address) })
	return nil
}
