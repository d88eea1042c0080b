package cli

import (
	"context"
	"strings"
	"time"

	"latchkey/db"
	"latchkey/internal/ops/admins"
	"latchkey/internal/portal"
)

type userListCommand struct{ jsonFlag }

// userRecord is an account in JSON. Programs depend on its names.
type userRecord struct {
	ID         string    `json:"id"`
	Email      string    `json:"email"`
	Phone      string    `json:"phone"`
	Username   string    `json:"username"`
	Name       string    `json:"name"`
	Groups     []string  `json:"groups"`
	Verified   bool      `json:"verified"`
	Admin      bool      `json:"admin"`
	Disabled   bool      `json:"disabled"`
	MFA        bool      `json:"mfa"`
	CreatedAt  time.Time `json:"created_at"`
	SignedInAt time.Time `json:"last_sign_in_at,omitzero"`
}

func userRecordOf(a db.Account) userRecord {
	u := a.User
	return userRecord{u.ID, u.Email, u.Phone, u.Username, u.Name, append([]string{}, a.Groups...), u.Registered(), u.Admin, u.Disabled, a.HasFactor, u.CreatedAt.UTC(), u.SignedInAt}
}

func (c userListCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		records, rows := []userRecord{}, [][]string{{"LOGIN", "NAME", "GROUPS", "MFA", "ADMIN", "STATE"}}
		err := p.Directory.EachUser(ctx, admins.Operator(), func(a db.Account) error {
			u := a.User
			if c.JSON {
				records = append(records, userRecordOf(a))
			} else {
				rows = append(rows, []string{u.Login(), u.Name, strings.Join(a.Groups, ","), yesNo(a.HasFactor), yesNo(u.Admin), u.Status()})
			}
			return nil
		})
		if err != nil {
			return err
		}
		return c.printList(in, records, rows)
	})
}
