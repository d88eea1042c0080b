package accounts

import (
	"context"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/client"
	"latchkey/internal/kit/codes"
	"latchkey/internal/kit/edit"
	"latchkey/internal/kit/fault"
	"latchkey/internal/ops/notify"
	"latchkey/session"
)

// Rename sets the display name.
func (a *Accounts) Rename(ctx context.Context, who db.Principal, typed edit.Field) error {
	name, err := address.Name("name", typed.Value)
	if err != nil {
		return err
	}
	if name == "" {
		return fault.Invalid("name", "name_required")
	}
	return a.Sessions.Tx(ctx, who, session.SignedIn, func(q *db.Queries, who db.Principal) error {
		if who.User.LDAPID != "" {
			return errLDAPOwnsProfile
		}
		if err := typed.CheckConflict("name", who.User.Name); err != nil {
			return err
		}
		who.User.Name = name
		if err := q.UpdateProfile(ctx, who.User); err != nil {
			return err
		}
		return a.Audit.Record(ctx, q, audit.Renamed, who.User.ID, "")
	})
}

// SetLanguage stores the language of the account's pages and messages. With none, they follow the browser.
func (a *Accounts) SetLanguage(ctx context.Context, who db.Principal, tag string) error {
	if tag != "" && !a.Config.HasLanguage(tag) {
		return fault.Invalid("language", "language_unknown")
	}
	return a.Sessions.Tx(ctx, who, session.SignedIn, func(q *db.Queries, who db.Principal) error {
		return q.SetLanguage(ctx, who.User.ID, tag, client.From(ctx).Language)
	})
}

// DeleteOwn deletes the session's own account.
func (a *Accounts) DeleteOwn(ctx context.Context, who db.Principal) error {
	return a.Store.Tx(ctx, func(q *db.Queries) error {
		return a.Authority.KeepAnAdmin(ctx, q, func() error {
			who, err := a.Sessions.Lock(ctx, q, who, session.SteppedUp)
			if err != nil {
				return err
			}
			if who.User.LDAPID != "" {
				// It would come back at the next sign-in, without its factors or an admin's rules for it.
				return fault.Forbidden("ldap_owns_account")
			}
			return a.Delete(ctx, q, who.User)
		})
	})
}

// Delete removes an account and tells its owner. The caller has checked who asks, inside KeepAnAdmin.
func (a *Accounts) Delete(ctx context.Context, q *db.Queries, user db.User) error {
	if err := q.DeleteUser(ctx, user.ID); err != nil {
		return err
	}
	if err := a.Codes.DeleteAll(ctx, q, codes.OfUser, user.ID, ""); err != nil {
		return err
	}
	if err := q.RevokeLinksBy(ctx, user.ID); err != nil {
		return err
	}
	if user.Registered() {
		if err := a.Notify.Alert(ctx, q, user, notify.AlertDeleted); err != nil {
			return err
		}
	}
	return a.Audit.Record(ctx, q, audit.Deleted, user.ID, "")
}
