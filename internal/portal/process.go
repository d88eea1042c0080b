package portal

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/kit/config"
	"latchkey/internal/kit/delivery"
	"latchkey/internal/kit/keys"
	"latchkey/internal/kit/password"
	"latchkey/internal/kit/token"
	"latchkey/internal/kit/upstream"
	"latchkey/internal/ops/backup"
	"latchkey/internal/ops/settings"
	"latchkey/views/locale"
)

// process is what stays the same when the stored settings change.
type process struct {
	Languages *locale.Set

	options Options
	store   *db.Store
	ring    *keys.Ring
	audit   *audit.Log
	hasher  *password.Hasher
	outbox  *delivery.Outbox
	backups *backup.Schedule
	// upstream remembers what providers publish.
	upstream *upstream.Client

	current   atomic.Pointer[Portal]
	reloading sync.Mutex
	revision  string
}

func newProcess(o Options, store *db.Store, ring *keys.Ring) *process {
	outbox := delivery.NewOutbox(store, ring, o.Now, o.Log)
	return &process{
		options: o, store: store, ring: ring, outbox: outbox, upstream: upstream.NewClient(o.Now),
		audit:   &audit.Log{Now: o.Now, Logger: o.Log, Outbox: outbox, Process: token.ID()},
		hasher:  password.NewHasher(o.Config.Argon2Memory, o.Config.Argon2Time).WithKDF(o.KDF),
		backups: &backup.Schedule{Now: o.Now},
	}
}

// Current returns the portal that has the latest settings. A request keeps the one that it began with.
func (p *process) Current() *Portal { return p.current.Load() }

// Reload wires a new portal if the stored settings have changed. That one remembers no session check,
// so every answer follows the new settings.
func (p *process) Reload(ctx context.Context) error {
	p.reloading.Lock()
	defer p.reloading.Unlock()
	old := p.Current()
	revision, err := p.store.SettingsRevision(ctx)
	if err != nil || old != nil && revision == p.revision {
		return err
	}
	// Another process may have sealed a secret under a key that it has just rotated.
	if err := p.ring.Refresh(ctx); err != nil {
		return err
	}
	o := p.options
	if o.Config, err = settings.Load(ctx, p.store.Queries, p.ring, o.Config); err != nil {
		return err
	}
	next := p.wire(o.Config)
	p.outbox.SetDrivers(mailer(o), texter(o))
	p.outbox.SetLogoutSigner(next.OpenID.SignLogout)
	p.current.Store(next)
	p.revision = revision
	if old == nil {
		return nil
	}
	o.Log.Info("the stored settings have changed")
	old.Access.Clear()
	return errors.Join(old.Sessions.FlushActivity(ctx), old.Refusals.Flush(ctx))
}

// trial has the configured drivers even where others stand in for them.
func (p *process) trial(cfg config.Config) settings.Parts {
	next, o := p.wire(cfg), Options{Config: cfg, Now: p.options.Now, Out: p.options.Out}
	return settings.Parts{Authority: next.Settings.Authority, Methods: next.Factors.Methods, Ways: next.Accounts.Ways, Notify: next.Factors.Notify, Mailer: mailer(o), Texter: texter(o)}
}
