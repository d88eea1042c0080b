package cli

import (
	"context"
	"fmt"
	"slices"

	"latchkey/db"
	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/notify"
	"latchkey/internal/portal"
)

type profileFlags struct {
	Email       string   `arg:"" help:"The account's email address."`
	Username    string   `placeholder:"NAME" help:"A username to sign in with, which apps get in place of the address."`
	DisplayName string   `placeholder:"NAME" help:"The person's name."`
	Admin       bool     `help:"Make the account an administrator."`
	Groups      []string `name:"group" sep:"none" placeholder:"NAME" help:"Put the account in a group. May be repeated."`
}

func (f profileFlags) profile() accounts.Profile {
	return accounts.Profile{Name: f.DisplayName, Email: f.Email, Username: f.Username, Admin: f.Admin, Groups: f.Groups}
}

type userInviteCommand struct{ profileFlags }

func (c userInviteCommand) Run(ctx context.Context, in *invocation) error {
	return in.withNew(ctx, func(p *portal.Portal) error {
		user, err := p.Accounts.Invite(ctx, admins.Operator(), c.profile())
		return in.done(err, "Invited %s. The running server sends the mail.", user.Email)
	})
}

type userAddCommand struct {
	profileFlags
	PasswordStdin bool `help:"Read the password from standard input. Without it, a link to set one is printed."`
	jsonFlag
}

func (c userAddCommand) Run(ctx context.Context, in *invocation) (err error) {
	account := accounts.New{Profile: c.profile()}
	if c.PasswordStdin {
		if account.Password, err = in.readSecretLine(ctx, "--password-stdin needs the password as one line on standard input; leave the flag out to get a link instead"); err != nil {
			return err
		}
	}
	return in.withNew(ctx, func(p *portal.Portal) error {
		user, err := p.Accounts.Add(ctx, admins.Operator(), account)
		if err != nil {
			return err
		}
		link := ""
		if !c.PasswordStdin {
			if link, err = p.Accounts.Link(ctx, admins.Operator(), user.ID, notify.PasswordLink); err != nil {
				return fmt.Errorf("%s was added, but no link to set a password could be made; try `latchkey user reset-link`: %w", user.Email, err)
			}
		}
		return c.print(in, user, link, resetLinkUse(p))
	})
}

func (c userAddCommand) print(in *invocation, user db.User, link, use string) error {
	switch {
	case c.JSON:
		return in.printJSON(struct {
			userRecord
			Link string `json:"link,omitempty"`
		}{userRecordOf(db.Account{User: user, Groups: slices.Compact(slices.Sorted(slices.Values(c.Groups)))}), link})
	case link == "":
		return in.done(nil, "Added %s.", user.Email)
	}
	return in.done(nil, "Added %s.\nGive them this link to %s:\n%s", user.Email, use, link)
}
