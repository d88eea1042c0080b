package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"

	"latchkey/db"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/delivery"
	"latchkey/internal/kit/ldap"
	"latchkey/internal/ops/admins"
	"latchkey/internal/portal"
	"latchkey/views/locale"
)

type doctorCommand struct {
	MailTo string `placeholder:"EMAIL" help:"Recipient to offer the mail server; no message is sent. The default is an administrator's address, or else the sender's."`
}

// diagnosis prints findings, and remembers whether any was a failure.
type diagnosis struct {
	in     *invocation
	failed bool
}

func (c *diagnosis) report(subject string, err error) bool {
	if err == nil {
		fmt.Fprintf(c.in.stdout, "ok    %s\n", subject)
		return true
	}
	c.failed = true
	fmt.Fprintf(c.in.stdout, "FAIL  %s: %s\n", subject, locale.English().Error(err))
	return false
}

func (c *diagnosis) warn(text string) { fmt.Fprintf(c.in.stdout, "warn  %s\n", text) }

func (d doctorCommand) Run(ctx context.Context, in *invocation) error {
	c := &diagnosis{in: in}
	// It may be run before an upgrade, beside replicas of the old release.
	in.noMigration = true
	if cfg, err := in.config(); c.report("settings", err) && c.checkLanguages(cfg) {
		var adminEmail string
		err := in.with(ctx, func(p *portal.Portal) (err error) {
			cfg = p.Config
			adminEmail, err = p.Directory.AdminEmail(ctx, admins.Operator())
			return errors.Join(c.inspect(ctx, p), c.checkProviders(ctx, p), err)
		})
		if format, ok := errors.AsType[db.FormatError](err); ok && format.Found < format.Known {
			c.warn(fmt.Sprintf("The key and the database were not checked, as %v.", format))
		} else if err != nil {
			c.report("key and database", err)
		}
		if cfg.LDAP.On() {
			c.checkLDAP(ctx, cfg.LDAP)
		}
		if cfg.SMTP.Host != "" {
			c.checkMail(ctx, cfg, cmp.Or(d.MailTo, adminEmail, cfg.SMTP.From))
		}
	}
	if c.failed {
		return errors.New("fix what failed, and run this again")
	}
	return nil
}

// checkLanguages says nothing of a portal that has only the built-in ones.
func (c *diagnosis) checkLanguages(cfg config.Config) bool {
	languages, _, err := portal.LoadLanguages(cfg)
	if err == nil && cfg.LanguageDir == "" {
		return true
	}
	if !c.report("languages", err) {
		return false
	}
	for _, warning := range languages.Warnings {
		c.warn(warning)
	}
	return true
}

// checkMail offers a whole envelope, since a relay that lets anyone connect may still refuse every message.
func (c *diagnosis) checkMail(ctx context.Context, cfg config.Config, to string) {
	err := delivery.NewSMTP(cfg.SMTP, cfg.BaseURL.Hostname()).Check(ctx, to)
	if errors.Is(err, delivery.ErrPermanent) {
		err = withAdvice(err, "--mail-to tries another recipient")
	}
	if c.report("mail server", err) {
		c.report(fmt.Sprintf("mail from %s to %s would be accepted", cfg.SMTP.From, to), nil)
	}
}

// checkLDAP reads all that a sync would, since a server that answers one search may cut a long one short.
func (c *diagnosis) checkLDAP(ctx context.Context, cfg config.LDAP) {
	var people []ldap.Entry
	var groups ldap.GroupIndex
	err := ldap.NewClient(cfg).With(ctx, ldap.SyncTimeout, func(conn *ldap.Conn) (err error) {
		people, groups, err = conn.Everyone()
		return err
	})
	if !c.report("directory", err) {
		return
	}
	c.report(fmt.Sprintf("people in the directory: %d", len(people)), nil)
	c.report(fmt.Sprintf("groups in the directory: %d", groups.Count()), nil)
	if people[0].GroupsUnseen && (cfg.Groups.Others || len(cfg.Groups.Named) > 0) {
		c.warn("The directory shows no group with a member. Check LATCHKEY_LDAP_GROUP_BASE_DN, LATCHKEY_LDAP_GROUP_FILTER and what the bind DN may read, or set LATCHKEY_LDAP_GROUPS=none.")
	}
}

func withAdvice(err error, how string) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w; %s", err, how)
}

func (c *diagnosis) inspect(ctx context.Context, p *portal.Portal) error {
	c.report("key", nil)
	c.report("database", withAdvice(p.Monitor.CheckIntegrity(ctx), "restore a backup"))
	c.checkModes(p.Config)
	hasAdmin, err := p.Monitor.HasAdmin(ctx)
	if err != nil {
		return err
	}
	if !hasAdmin {
		c.warn("There is no administrator. Open the link that the server prints as it starts, or run `latchkey user promote EMAIL`.")
	}
	warnings, err := p.Monitor.Warnings(ctx, admins.Operator())
	for _, warning := range warnings {
		c.warn(locale.English().Text(warning))
	}
	return err
}

func (c *diagnosis) checkModes(cfg config.Config) {
	for _, path := range []string{cfg.DataDir, cfg.DatabaseFile(), cfg.KeyFile()} {
		if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o077 != 0 && runtime.GOOS != "windows" {
			c.warn(fmt.Sprintf("Other users of this machine can open %s. Run `chmod go= %[1]s`.", path))
		}
	}
}
