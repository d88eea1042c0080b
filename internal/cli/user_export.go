package cli

import (
	"context"

	"latchkey/internal/ops/admins"
	"latchkey/internal/portal"
)

type userExportCommand struct {
	Secrets bool `help:"Include password hashes and authenticator keys."`
}

func (c userExportCommand) Run(ctx context.Context, in *invocation) error {
	return in.with(ctx, func(p *portal.Portal) error {
		factorsLost, err := p.Transfer.Export(ctx, admins.Operator(), in.stdout, c.Secrets)
		if factorsLost > 0 {
			in.warnf("accounts whose only second factors cannot be exported: %d. Imported, they must add one at their next sign-in; `latchkey backup` keeps everything.", factorsLost)
		}
		return err
	})
}
