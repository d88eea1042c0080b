// Package notify words a message, queues it and audits that, all in the
// caller's transaction.
package notify

import (
	"cmp"
	"context"
	"net/url"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/client"
	"latchkey/internal/kit/codes"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/delivery"
	"latchkey/internal/kit/limits"
	"latchkey/internal/kit/token"
	"latchkey/views"
	"latchkey/views/locale"
)

// noticeLife is how long a message that holds no code is worth retrying.
const noticeLife = 24 * time.Hour

const testLife = 5 * time.Minute

// Notifier sends the portal's messages. Callers call Allow for each code and link first;
// notices are limited here.
type Notifier struct {
	Config    config.Config
	Languages *locale.Set
	Outbox    *delivery.Outbox
	Limits    *limits.Limiter
	Audit     *audit.Log
	Now       func() time.Time
}

// Recipient is where a message goes, and the account that it is about.
type Recipient struct {
	UserID  string
	Address string
}

// wording writes a letter in the sender's language.
type wording func(views.Sender) views.Letter

// sender writes in the first of these languages that the portal has, or else in its default.
func (n *Notifier) sender(languages ...string) views.Sender {
	return views.Sender{
		Locale: n.Languages.Get(append(languages, n.Config.Language)...), Portal: n.Config.Name, Accent: n.Config.Accent,
		BaseURL: n.Config.BaseURL.String(), Host: n.Config.BaseURL.Hostname(), NoPasswords: !n.Config.PasswordSignIn,
	}
}

// senderFor writes in the account's language. The browser's counts only for an account that has none,
// so that a stranger cannot change it, and never if the browser is an admin's.
func (n *Notifier) senderFor(ctx context.Context, q *db.Queries, userID string) (views.Sender, error) {
	user, err := q.User(ctx, userID)
	from := client.From(ctx)
	if from.Admin != "" && from.Admin != userID {
		from = client.Info{}
	}
	return n.sender(user.Language, user.LastLanguage, from.Language), db.Optional(err)
}

// Verification sends a sign-up's code. With passkey, the link's page asks for no password.
func (n *Notifier) Verification(ctx context.Context, q *db.Queries, to Recipient, code string, life time.Duration, passkey bool) error {
	query := url.Values{"code": {code}, "email": {to.Address}}
	if passkey {
		query.Set("passkey", "on")
	}
	link := n.Config.Link("/auth/email/verify", query)
	return n.send(ctx, q, to, "verification", func(s views.Sender) views.Letter { return s.Verification(code, link, life) }, life)
}

// SendCode sends a code that is only ever typed.
func (n *Notifier) SendCode(ctx context.Context, q *db.Queries, userID, to string, purpose codes.Purpose, code string, life time.Duration) error {
	kind := typedCodes[purpose]
	return n.send(ctx, q, Recipient{userID, to}, kind.name, func(s views.Sender) views.Letter { return s.Code(kind.view, code, life) }, life)
}

// SignInCode sends a code that is a first proof.
func (n *Notifier) SignInCode(ctx context.Context, q *db.Queries, to Recipient, code string, life time.Duration) error {
	return n.send(ctx, q, to, "sign-in-code", func(s views.Sender) views.Letter { return s.Code(views.UseEmailSignIn, code, life) }, life)
}

// AlreadyRegistered tells an owner that someone signed up with their address.
func (n *Notifier) AlreadyRegistered(ctx context.Context, q *db.Queries, to Recipient) error {
	return n.sendNotice(ctx, q, to, "already-registered", views.Sender.AlreadyRegistered)
}

// Reset sends a link that sets a new password.
func (n *Notifier) Reset(ctx context.Context, q *db.Queries, to Recipient, link string, life time.Duration) error {
	return n.send(ctx, q, to, "reset", func(s views.Sender) views.Letter { return s.Reset(link, life) }, life)
}

// Link sends a link that an admin issued.
func (n *Notifier) Link(ctx context.Context, q *db.Queries, to Recipient, kind LinkKind, link string, life time.Duration) error {
	return n.send(ctx, q, to, string(kind), func(s views.Sender) views.Letter { return s.Link(linkViews[kind], link, life) }, life)
}

// Test sends a message that shows whether delivery works.
func (n *Notifier) Test(ctx context.Context, q *db.Queries, to Recipient) error {
	if err := n.Allow(ctx, q, to, limits.AdminMessage); err != nil {
		return err
	}
	return n.send(ctx, q, to, "test", views.Sender.Test, testLife)
}

// TestNow sends that message through the given drivers and not the outbox, and returns the server's answer.
func (n *Notifier) TestNow(ctx context.Context, to string, mailer delivery.Mailer, texter delivery.Texter) (string, error) {
	s := n.sender(client.From(ctx).Language)
	letter := s.Test()
	if address.IsPhone(to) {
		return texter.SendSMS(ctx, delivery.SMS{ID: token.OrderedID(), To: to, Text: s.Text(letter), Life: testLife})
	}
	m, err := s.Mail(letter)
	if err != nil {
		return "", err
	}
	return mailer.SendMail(ctx, delivery.Mail{ID: token.OrderedID(), To: to, Subject: m.Subject, Text: m.Text, HTML: m.HTML})
}

// Verified confirms that an address was verified, if the operator wants that.
func (n *Notifier) Verified(ctx context.Context, q *db.Queries, to Recipient) error {
	if !n.Config.ConfirmVerified {
		return nil
	}
	return n.sendNotice(ctx, q, to, "verified", views.Sender.Verified)
}

// Alert tells the owner of something done to the account, and from where: by mail,
// or by text message if the account has no email address.
func (n *Notifier) Alert(ctx context.Context, q *db.Queries, user db.User, kind Alert) error {
	from := client.From(ctx)
	if from.Admin != "" {
		// An admin's address and browser are not the owner's to see.
		from = client.Info{}
	}
	to := Recipient{UserID: user.ID, Address: cmp.Or(user.Email, user.Phone)}
	if ok, err := n.allowNotice(ctx, q, to, string(kind)); !ok {
		return err
	}
	// Never in the browser's language, or an intruder could pick one that the owner cannot read.
	s := n.sender(user.Language, user.LastLanguage)
	letter := s.Alert(alertViews[kind], views.Origin{UserAgent: from.UserAgent, Address: from.Address(), At: n.Now()})
	return n.post(ctx, q, to, string(kind), s, letter, noticeLife)
}

// sendNotice sends a notice, or drops it if it cannot be sent.
func (n *Notifier) sendNotice(ctx context.Context, q *db.Queries, to Recipient, what string, write wording) error {
	if ok, err := n.allowNotice(ctx, q, to, what); !ok {
		return err
	}
	return n.send(ctx, q, to, what, write, noticeLife)
}

func (n *Notifier) allowNotice(ctx context.Context, q *db.Queries, to Recipient, what string) (bool, error) {
	if !n.CanReach(to.Address) {
		return false, nil
	}
	return limits.Allowed(n.Limits.CountAlert(ctx, q, to.UserID, to.Address, what))
}

func (n *Notifier) send(ctx context.Context, q *db.Queries, to Recipient, what string, write wording, life time.Duration) error {
	s, err := n.senderFor(ctx, q, to.UserID)
	if err != nil {
		return err
	}
	return n.post(ctx, q, to, what, s, write(s), life)
}

// post queues a letter, and audits that.
func (n *Notifier) post(ctx context.Context, q *db.Queries, to Recipient, what string, s views.Sender, l views.Letter, life time.Duration) error {
	if err := n.queue(ctx, q, to.Address, s, l, life); err != nil {
		return err
	}
	return n.Audit.Record(ctx, q, audit.MessageQueued, to.UserID, what)
}

func (n *Notifier) queue(ctx context.Context, q *db.Queries, to string, s views.Sender, l views.Letter, life time.Duration) error {
	if address.IsPhone(to) {
		return n.Outbox.QueueSMS(ctx, q, to, s.Text(l), life)
	}
	m, err := s.Mail(l)
	if err != nil {
		return err
	}
	return n.Outbox.QueueMail(ctx, q, delivery.Mail{To: to, Subject: m.Subject, Text: m.Text, HTML: m.HTML}, life)
}
