// Package notify words a message, queues it and audits that, all in the
// caller's transaction.
package notify

import (
	"context"
	"net/url"
	"time"

	"latchkey/db"
	"latchkey/internal/audit"
	"latchkey/internal/client"
	"latchkey/internal/config"
	"latchkey/internal/delivery"
	"latchkey/internal/limits"
	"latchkey/views"
)

// noticeLife is how long a message that holds no code is worth retrying.
const noticeLife = 24 * time.Hour

// Notifier sends the portal's messages. Callers apply the send limits, except to alerts.
type Notifier struct {
	Config config.Config
	Outbox *delivery.Outbox
	Limits *limits.Limiter
	Audit  *audit.Log
	Now    func() time.Time
}

// Recipient is where a message goes, and the account that it is about.
type Recipient struct {
	UserID  string
	Address string
}

func (n *Notifier) sender() views.Sender {
	return views.Sender{Portal: n.Config.Name, BaseURL: n.Config.BaseURL.String()}
}

// Verification sends a sign-up's code.
func (n *Notifier) Verification(ctx context.Context, q *db.Queries, to Recipient, code string, life time.Duration) error {
	link := n.Config.Link("/auth/email/verify", url.Values{"code": {code}, "email": {to.Address}})
	m, err := n.sender().Verification(code, link, life)
	if err != nil {
		return err
	}
	return n.mail(ctx, q, to, "verification", m, life)
}

// AlreadyRegistered tells an owner that someone signed up with their address.
func (n *Notifier) AlreadyRegistered(ctx context.Context, q *db.Queries, to Recipient) error {
	m, err := n.sender().AlreadyRegistered()
	if err != nil {
		return err
	}
	return n.mail(ctx, q, to, "already-registered", m, noticeLife)
}

// Reset sends a link that sets a new password.
func (n *Notifier) Reset(ctx context.Context, q *db.Queries, to Recipient, link string, life time.Duration) error {
	m, err := n.sender().Reset(link, life)
	if err != nil {
		return err
	}
	return n.mail(ctx, q, to, "reset", m, life)
}

// Alert tells the owner of something done to the account, and from where.
func (n *Notifier) Alert(ctx context.Context, q *db.Queries, user db.User, kind views.Alert) error {
	if user.Email == "" {
		return nil
	}
	if ok, err := limits.Allowed(n.Limits.Alert(ctx, q, user.ID, string(kind))); !ok {
		return err
	}
	from := client.From(ctx)
	m, err := n.sender().Alert(kind, views.Origin{UserAgent: from.UserAgent, Address: from.Address(), At: n.Now()})
	if err != nil {
		return err
	}
	return n.mail(ctx, q, Recipient{user.ID, user.Email}, string(kind), m, noticeLife)
}

func (n *Notifier) mail(ctx context.Context, q *db.Queries, to Recipient, what string, m views.Mail, life time.Duration) error {
	if err := n.Outbox.QueueMail(ctx, q, delivery.Mail{To: to.Address, Subject: m.Subject, Text: m.Text, HTML: m.HTML}, life); err != nil {
		return err
	}
	return n.Audit.Record(ctx, q, audit.MessageQueued, to.UserID, what)
}
