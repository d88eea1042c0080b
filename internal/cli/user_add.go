package cli

import (
	"context"
	"fmt"

	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/notify"
	"latchkey/internal/portal"
)

type profileFlags struct {
	Email  string   `arg:"" help:"The account's email address."`
	Admin  bool     `help:"Make the account an administrator."`
	Groups []string `name:"group" sep:"none" placeholder:"NAME" help:"Put the account in a group. May be repeated."`
}

func (f profileFlags) profile() accounts.Profile {
	return accounts.Profile{Email: f.Email, Admin: f.Admin, Groups: f.Groups}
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
}

func (c userAddCommand) Run(ctx context.Context, in *invocation) (err error) {
	account := accounts.New{Profile: c.profile()}
	if c.PasswordStdin {
		if account.Password, err = readSecretLine(interruptible(ctx, in.stdin), "--password-stdin needs the password as one line on standard input; leave the flag out to get a link instead"); err != nil {
			return err
		}
	}
	return in.withNew(ctx, func(p *portal.Portal) error {
		user, err := p.Accounts.Add(ctx, admins.Operator(), account)
		if err := in.done(err, "Added %s.", user.Email); err != nil || c.PasswordStdin {
			return err
		}
		link, err := p.Accounts.Link(ctx, admins.Operator(), user.ID, notify.PasswordLink)
		if err != nil {
			return fmt.Errorf("no link to set a password could be made; try `latchkey user reset-link`: %w", err)
		}
		return in.done(nil, "Give them this link to set a password:\n%s", link)
	})
}
