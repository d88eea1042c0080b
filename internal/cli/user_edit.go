package cli

import (
	"cmp"
	"context"
	"errors"

	"latchkey/db"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/directory"
	"latchkey/internal/portal"
)

type userEditCommand struct {
	userArgument
	Email       *string `placeholder:"ADDRESS" help:"A new email address, which counts as verified. An empty value removes it."`
	Phone       *string `placeholder:"NUMBER" help:"A new phone number. An empty value removes it."`
	Username    *string `placeholder:"NAME" help:"A new username, which apps get in place of the address. An empty value removes it."`
	DisplayName *string `placeholder:"NAME" help:"The person's name."`
	jsonFlag
}

func (c userEditCommand) Run(ctx context.Context, in *invocation) error {
	if cmp.Or(c.Email, c.Phone, c.Username, c.DisplayName) == nil {
		return usageError{errors.New("say what to change, with --email, --phone, --username or --display-name")}
	}
	return c.with(ctx, in, func(p *portal.Portal, user db.User) error {
		update := directory.UserUpdate{Name: c.DisplayName, Email: c.Email, Phone: c.Phone, Username: c.Username}
		account, factorStays, err := p.Directory.Update(ctx, admins.Operator(), user.ID, update)
		if err != nil {
			return err
		}
		if factorStays {
			in.warnf("a second factor's codes still go to the old address; the owner can move it, or `latchkey user reset-mfa` removes it")
		}
		if c.JSON {
			return in.printJSON(userRecordOf(account))
		}
		return in.done(nil, "Saved %s.", account.User.Login())
	})
}
