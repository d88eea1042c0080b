package notify

import (
	"context"

	"latchkey/db"
	"latchkey/views"
)

// PasswordElsewhere answers a request to reset a password that the directory owns.
func (n *Notifier) PasswordElsewhere(ctx context.Context, q *db.Queries, to Recipient) error {
	return n.sendNotice(ctx, q, to, "password-elsewhere", func(s views.Sender) views.Letter { return s.PasswordElsewhere(n.Config.LDAP.PasswordURL) })
}
