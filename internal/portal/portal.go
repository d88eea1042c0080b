// Package portal wires the parts together, for the server and the commands alike.
package portal

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"time"

	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/codes"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/delivery"
	"latchkey/internal/kit/keys"
	"latchkey/internal/kit/ldap"
	"latchkey/internal/kit/limits"
	"latchkey/internal/kit/password"
	"latchkey/internal/ops/access"
	"latchkey/internal/ops/accounts"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apply"
	"latchkey/internal/ops/apps"
	"latchkey/internal/ops/directory"
	"latchkey/internal/ops/factors"
	"latchkey/internal/ops/grants"
	"latchkey/internal/ops/identities"
	"latchkey/internal/ops/ldapsync"
	"latchkey/internal/ops/monitor"
	"latchkey/internal/ops/notify"
	"latchkey/internal/ops/openid"
	"latchkey/internal/ops/providers"
	"latchkey/internal/ops/queries"
	"latchkey/internal/ops/refusals"
	"latchkey/internal/ops/settings"
	"latchkey/internal/ops/signin"
	"latchkey/internal/ops/transfer"
	"latchkey/internal/ops/ways"
	"latchkey/internal/ops/webhooks"
	"latchkey/mfa"
	"latchkey/session"
	"latchkey/static"
	"latchkey/views/locale"
)

// Options is everything that a portal takes from outside.
type Options struct {
	Config config.Config
	Schema string
	Now    func() time.Time
	Log    *slog.Logger
	// Out is where the log drivers print messages.
	Out io.Writer
	// Mailer and Texter, if set, are used in place of the configured drivers.
	Mailer delivery.Mailer
	Texter delivery.Texter
	// KDF, if set, is used in place of argon2id. Only tests set it.
	KDF password.KDF
}

// Portal is the operations on an open database, under one configuration. When the
// stored settings change, Reload wires another in its place.
type Portal struct {
	Config    config.Config
	Now       func() time.Time
	Log       *slog.Logger
	Ring      *keys.Ring
	Audit     *audit.Log
	Outbox    *delivery.Outbox
	Sessions  *session.Manager
	Accounts  *accounts.Accounts
	SignIn    *signin.Flow
	Factors   *factors.Manager
	Directory *directory.Directory
	LDAPSync  *ldapsync.Syncer
	APIKeys   *admins.APIKeys
	Apps      *apps.Registry
	Grants    *grants.Manager
	Access    *access.Checker
	OpenID    *openid.Provider
	Refusals  *refusals.Log
	Queries   *queries.Saved
	Transfer  *transfer.Manager
	Providers *providers.Registry
	Webhooks  *webhooks.Manager
	Apply     *apply.Manager
	Monitor   *monitor.Monitor
	Settings  *settings.Manager
	Assets    static.Assets

	Identities *identities.Manager

	*process
}

// Open opens the portal, making its data directory, database and key on the first start.
func Open(ctx context.Context, o Options) (*Portal, error) {
	languages, cfg, err := LoadLanguages(o.Config)
	if err != nil {
		return nil, err
	}
	o.Config = cfg
	store, err := openStore(ctx, o.Config, o.Schema)
	if err != nil {
		return nil, err
	}
	ring, err := keys.Open(ctx, store, master(o.Config), o.Now())
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	shared := newProcess(o, store, ring)
	shared.Languages = languages
	if err := shared.Reload(ctx); err != nil {
		return nil, errors.Join(err, store.Close())
	}
	return shared.Current(), nil
}

// LoadLanguages reads the operator's folder, and returns the configuration with its default language checked.
func LoadLanguages(cfg config.Config) (*locale.Set, config.Config, error) {
	languages, err := locale.Load(cfg.LanguageDir)
	if err != nil {
		return nil, cfg, fmt.Errorf("LATCHKEY_LANGUAGE_DIR: %w", err)
	}
	cfg, err = cfg.WithLanguages(languages.Tags())
	return languages, cfg, err
}

// wire has no effect on a portal that is in use.
func (shared *process) wire(cfg config.Config) *Portal {
	o, store, ring, events, hasher, outbox := shared.options, shared.store, shared.ring, shared.audit, shared.hasher, shared.outbox
	now := o.Now
	var (
		codeManager = &codes.Manager{Store: store, Ring: ring, Now: now}
		limiter     = &limits.Limiter{Store: store, Ring: ring, Now: now, Cooldown: cfg.ResendCooldown, TextBudget: cfg.SMS.DailyBudget}
		notifier    = &notify.Notifier{Config: cfg, Languages: shared.Languages, Outbox: outbox, Limits: limiter, Audit: events, Now: now}
		recovery    = mfa.Recovery{Store: store, Ring: ring, Hasher: hasher, Now: now}
		passkeys    = mfa.NewPasskey(cfg.Name, cfg.BaseURL, store, ring, now, o.Log)
		policy      = codes.Policy{Length: cfg.CodeLength, Life: cfg.FactorCodeTTL, Attempts: cfg.FactorCodeAttempts}
		sent        = mfa.SentCodes{Codes: codeManager, Limits: limiter, Sender: notifier, Policy: policy}
		totp        = mfa.TOTP{Issuer: cfg.Name, Ring: ring, Now: now}
		email       = mfa.Email{SentCodes: sent, On: cfg.EmailFactor}
		sms         = mfa.SMS{SentCodes: sent, On: cfg.SMS.On(), Phone: notifier.Phone}
		methods     = mfa.Registry{totp, passkeys, email, sms}
		waysIn      = ways.Checker{Config: cfg, Passkeys: passkeys}
	)
	p := &Portal{Config: cfg, Now: now, Log: o.Log, Ring: ring, Audit: events, Outbox: outbox, process: shared}
	p.Sessions = &session.Manager{
		Store: store, Now: now, Life: cfg.Sessions, StepUpMaxAge: cfg.StepUpMaxAge, PendingLife: cfg.PendingTTL, BindAddress: cfg.PendingBindAddress,
		Enforcement: cfg.MFAEnforce, TrustLife: cfg.TrustBrowserFor, HasLDAP: cfg.LDAP.On(),
	}
	authority := &admins.Authority{Store: store, Sessions: p.Sessions}
	p.Accounts = &accounts.Accounts{
		Config: cfg, Store: store, Authority: authority, Hasher: hasher, Codes: codeManager, Sessions: p.Sessions,
		Limits: limiter, Notify: notifier, Audit: events, Ways: waysIn, LDAP: ldap.NewClient(cfg.LDAP), Now: now,
	}
	p.Factors = &factors.Manager{
		Store: store, Methods: methods, Recovery: recovery, Codes: codeManager, Sessions: p.Sessions,
		Limits: limiter, Notify: notifier, Audit: events, Ways: waysIn, Now: now,
	}
	p.SignIn = &signin.Flow{
		Store: store, Accounts: p.Accounts, Methods: methods, Passkeys: passkeys, Recovery: recovery, Sessions: p.Sessions,
		Limits: limiter, Notify: notifier, Audit: events, Now: now,
	}
	p.Directory = &directory.Directory{
		Store: store, Authority: authority, Accounts: p.Accounts, Sessions: p.Sessions, Limits: limiter, Notify: notifier, Audit: events,
	}
	p.LDAPSync = &ldapsync.Syncer{Config: cfg.LDAP, Store: store, Authority: authority, Accounts: p.Accounts, Directory: p.Directory, Log: o.Log, Now: now}
	p.APIKeys = &admins.APIKeys{Store: store, Authority: authority, Limits: limiter, Audit: events, Now: now}
	p.Queries = &queries.Saved{Store: store, Ring: ring, Limits: limiter, Now: now}
	p.Refusals = &refusals.Log{Store: store, Authority: authority, Now: now}
	p.Apps = &apps.Registry{Config: cfg, Store: store, Authority: authority, Hasher: hasher, Audit: events, Now: now}
	p.Grants = &grants.Manager{
		Store: store, Authority: authority, Apps: p.Apps, Sessions: p.Sessions, Refusals: p.Refusals, Notify: notifier, Audit: events, Now: now,
	}
	p.Access = &access.Checker{Store: store, Apps: p.Apps, Grants: p.Grants, Now: now}
	p.OpenID = &openid.Provider{
		Issuer: cfg.BaseURL.String(), Store: store, Apps: p.Apps, Grants: p.Grants, Sessions: p.Sessions, Refusals: p.Refusals,
		Keys: &openid.Keys{Store: store, Ring: ring, Now: now}, Ring: ring, Hasher: hasher, Limits: limiter, Outbox: outbox, Audit: events, Now: now,
	}
	p.Providers = &providers.Registry{Config: cfg, Store: store, Authority: authority, Ring: ring, Audit: events, Ways: waysIn, Upstream: shared.upstream, Now: now}
	p.Webhooks = &webhooks.Manager{BaseURL: cfg.BaseURL, Store: store, Authority: authority, Ring: ring, Audit: events, Now: now}
	p.Apply = &apply.Manager{Store: store, Authority: authority, Apps: p.Apps, Providers: p.Providers, Webhooks: p.Webhooks, Audit: events}
	p.Transfer = &transfer.Manager{Store: store, Authority: authority, Accounts: p.Accounts, TOTP: totp, Ring: ring, Audit: events, Now: now}
	p.Monitor = &monitor.Monitor{
		Config: cfg, Store: store, Authority: authority, Accounts: p.Accounts, Apps: p.Apps, Audit: events, Now: now,
		HasPasskeys: passkeys.Available(), Backups: shared.backups, LDAPSync: p.LDAPSync,
	}
	p.Settings = &settings.Manager{Config: cfg, Store: store, Ring: ring, Authority: authority, Audit: events, Now: now, Wire: shared.trial, Reload: shared.Reload}
	p.Identities = &identities.Manager{
		Store: store, Providers: p.Providers, Accounts: p.Accounts, SignIn: p.SignIn, Sessions: p.Sessions,
		Codes: codeManager, Limits: limiter, Notify: notifier, Ring: ring, Audit: events, Now: now,
	}
	p.Assets = static.New(cfg.Accent, static.Logo(cfg.Logo))
	return p
}

// Close closes the database. Run must have returned.
func (p *Portal) Close() error { return p.store.Close() }
