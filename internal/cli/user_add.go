package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"latchkey/internal/accounts"
)

type userAddCommand struct {
	Email         string   `arg:"" help:"The account's email address."`
	PasswordStdin bool     `help:"Read the password from standard input. Without it, a link to set one is printed."`
	Admin         bool     `help:"Make the account an administrator."`
	Groups        []string `name:"group" sep:"none" placeholder:"NAME" help:"Put the account in a group. May be repeated."`
}

func (c userAddCommand) Run(ctx context.Context, in *invocation) (err error) {
	cfg, err := in.config()
	if err != nil {
		return err
	}
	account := accounts.New{Email: c.Email, Admin: c.Admin, Groups: c.Groups}
	if c.PasswordStdin {
		if account.Password, err = readPassword(in.stdin); err != nil {
			return err
		}
	}
	p, err := in.open(ctx, cfg, in.logger())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, p.Close()) }()

	user, err := p.Accounts.Add(ctx, account)
	if err != nil {
		return err
	}
	fmt.Fprintf(in.stdout, "Added %s.\n", user.Email)
	if c.PasswordStdin {
		return nil
	}
	link, err := p.Accounts.SetupLink(ctx, user)
	if err != nil {
		return fmt.Errorf("no link to set a password could be made; use the forgotten-password page instead: %w", err)
	}
	fmt.Fprintf(in.stdout, "Give them this link to set a password:\n%s\n", link)
	return nil
}

// readPassword reads one line, keeping its spaces. The limit is far past the
// longest password allowed, so input that it cuts short is still refused.
func readPassword(stdin io.Reader) (string, error) {
	input, err := io.ReadAll(io.LimitReader(stdin, 8<<10))
	if err != nil {
		return "", fmt.Errorf("read the password: %w", err)
	}
	password := strings.TrimRight(string(input), "\r\n")
	if password == "" || strings.ContainsAny(password, "\r\n") {
		return "", usageError{errors.New("--password-stdin needs the password as one line on standard input; leave the flag out to get a link instead")}
	}
	return password, nil
}
