package cli

import (
	"context"

	"latchkey/db"
	"latchkey/internal/directory"
	"latchkey/internal/portal"
)

// apply runs an operation on the named account, then says done of it.
func (a userArgument) apply(ctx context.Context, in *invocation, operation func(*directory.Directory, context.Context, string) error, done string) error {
	return a.with(ctx, in, func(p *portal.Portal, user db.User) error {
		return in.done(operation(p.Directory, ctx, user.ID), "%s %s", user.Login(), done)
	})
}

type userDisableCommand struct{ userArgument }

func (c userDisableCommand) Run(ctx context.Context, in *invocation) error {
	return c.apply(ctx, in, (*directory.Directory).Disable, "is disabled and signed out everywhere.")
}

type userEnableCommand struct{ userArgument }

func (c userEnableCommand) Run(ctx context.Context, in *invocation) error {
	return c.apply(ctx, in, (*directory.Directory).Enable, "can sign in.")
}

type userSignOutCommand struct{ userArgument }

func (c userSignOutCommand) Run(ctx context.Context, in *invocation) error {
	return c.apply(ctx, in, (*directory.Directory).SignOut, "is signed out everywhere.")
}
