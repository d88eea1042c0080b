package cli

import (
	"context"
	"strconv"

	"latchkey/db"
	"latchkey/internal/ops/admins"
	"latchkey/internal/portal"
)

type groupArgument struct {
	Group string `arg:"" help:"The group's name."`
}

type groupListCommand struct{ jsonFlag }

// groupRecord is a group in JSON. Programs depend on its names.
type groupRecord struct {
	Name        string `json:"name"`
	Members     int    `json:"member_count"`
	Enforcement string `json:"enforce_mfa"`
}

func (c groupListCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		groups, err := p.Directory.Groups(ctx, admins.Operator())
		if err != nil {
			return err
		}
		records, rows := []groupRecord{}, [][]string{{"NAME", "MEMBERS", "ENFORCE MFA"}}
		for _, g := range groups {
			records = append(records, groupRecord{g.Name, g.Members, g.Enforcement.String()})
			rows = append(rows, []string{g.Name, strconv.Itoa(g.Members), g.Enforcement.String()})
		}
		return c.printList(in, records, rows)
	})
}

type groupJoinCommand struct {
	groupArgument
	userArgument
}

func (c groupJoinCommand) Run(ctx context.Context, in *invocation) error {
	return c.with(ctx, in, func(p *portal.Portal, user db.User) error {
		return in.done(p.Directory.JoinGroup(ctx, admins.Operator(), user.ID, c.Group), "%s is in %s.", user.Login(), c.Group)
	})
}

type groupLeaveCommand groupJoinCommand

func (c groupLeaveCommand) Run(ctx context.Context, in *invocation) error {
	return c.with(ctx, in, func(p *portal.Portal, user db.User) error {
		return in.done(p.Directory.LeaveGroup(ctx, admins.Operator(), user.ID, c.Group), "%s is no longer in %s.", user.Login(), c.Group)
	})
}

type groupRemoveCommand struct{ groupArgument }

func (c groupRemoveCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		return in.done(p.Directory.RemoveGroup(ctx, admins.Operator(), c.Group), "Removed the group %s.", c.Group)
	})
}
