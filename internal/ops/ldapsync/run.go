package ldapsync

import (
	"context"
	"slices"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/ldap"
	"latchkey/internal/kit/message"
	"latchkey/internal/ops/accounts"
)

const (
	// batchSize keeps a transaction to some milliseconds.
	batchSize = 10
	// maxPasses bounds how often logins that were taken are tried again.
	maxPasses = 5
)

// run is one sync.
type run struct {
	*Syncer
	dry    bool
	index  ldap.GroupIndex
	groups accounts.GroupMap
	report Report
}

func (r *run) sync(ctx context.Context) error {
	active, gone, err := r.read(ctx)
	if err != nil {
		return err
	}
	if err := r.mapGroups(ctx, active); err != nil {
		return err
	}
	if err := r.disable(ctx, gone); err != nil {
		return err
	}
	if r.dry {
		return r.follow(ctx, active)
	}
	for batch := range slices.Chunk(r.groups.New, batchSize) {
		if err := r.write(ctx, func(q *db.Queries) error { return r.Accounts.AddLDAPGroups(ctx, q, batch...) }); err != nil {
			return err
		}
	}
	if err := r.follow(ctx, active); err != nil {
		return err
	}
	return r.releaseGroups(ctx)
}

// read returns the entries that may sign in, and the ids of those that have an enabled account and may not.
// It reads all or fails, before anything is written.
func (r *run) read(ctx context.Context) (active []ldap.Entry, gone []string, err error) {
	enabled, err := r.Store.EnabledLDAPIDs(ctx)
	if err != nil {
		return nil, nil, err
	}
	err = r.Accounts.LDAP.With(ctx, ldap.SyncTimeout, func(c *ldap.Conn) error {
		entries, index, err := c.Everyone()
		if err != nil {
			return err
		}
		r.index = index
		var isActive map[string]bool
		active, isActive = r.classify(entries)
		gone, err = r.findGone(c, enabled, isActive)
		return err
	})
	return active, gone, err
}

func (r *run) mapGroups(ctx context.Context, active []ldap.Entry) (err error) {
	if r.groups, err = r.Accounts.MapGroups(ctx, active...); err != nil {
		return err
	}
	problems, err := r.Accounts.GroupProblems(ctx, r.groups, r.index)
	r.report.addFirstProblems(problems...)
	r.report.addProblems(r.groups.Problems...)
	return err
}

// classify returns the active entries, and whether each usable one is active, by id.
func (r *run) classify(entries []ldap.Entry) (active []ldap.Entry, isActive map[string]bool) {
	r.report.Entries, isActive = len(entries), map[string]bool{}
	shared := map[string]bool{}
	for _, e := range entries {
		if !e.Usable() {
			r.report.addProblems(message.New("ldap_problem.entry_unusable", message.Quoted("dn", e.DN)))
		} else if isActive[e.ID] = e.Active(r.Now()); isActive[e.ID] {
			active = append(active, e)
			if e.SharedEmail != "" && !shared[e.SharedEmail] {
				shared[e.SharedEmail] = true
				r.report.addProblems(message.New("ldap_problem.address_shared", message.Text("address", e.SharedEmail)))
			}
		}
	}
	return active, isActive
}

// findGone asks once more for each entry that the search lacked, as pages can miss one that moves meanwhile.
func (r *run) findGone(c *ldap.Conn, enabled []string, isActive map[string]bool) (gone []string, err error) {
	for _, id := range enabled {
		active, listed := isActive[id]
		if !listed {
			e, found, err := c.FindByID(id)
			if err != nil {
				return nil, err
			}
			active = found && e.Active(r.Now())
		}
		if !active {
			gone = append(gone, id)
		}
	}
	return gone, nil
}

// disable does not spare the last admin: they cannot sign in, and their sessions and keys must end.
func (r *run) disable(ctx context.Context, gone []string) error {
	admins, err := r.Store.Admins(ctx)
	if err != nil {
		return err
	}
	for _, id := range gone {
		user, err := r.disableOne(ctx, id)
		if err != nil {
			return err
		}
		if user.ID != "" {
			r.report.add(Change{Action: Disable, Login: user.Login()})
		}
	}
	if len(admins) > 0 && !slices.ContainsFunc(admins, func(a db.Account) bool { return !slices.Contains(gone, a.User.LDAPID) }) {
		r.report.addFirstProblems(message.New("ldap_problem.no_admin"))
		if !r.dry {
			r.Log.Error("the directory sync has disabled the last administrator; run `latchkey user promote` for another account")
		}
	}
	return nil
}

func (r *run) disableOne(ctx context.Context, ldapID string) (user db.User, err error) {
	if r.dry {
		account, err := r.Store.AccountByLDAPID(ctx, ldapID)
		return account.User, db.Optional(err)
	}
	err = r.write(ctx, func(q *db.Queries) error {
		user, err = r.Directory.DisableForEntry(ctx, q, ldapID)
		return err
	})
	return user, err
}

// follow makes each entry's account follow it. A login that was taken may be given up later in the same pass.
func (r *run) follow(ctx context.Context, entries []ldap.Entry) error {
	for pass := 1; ; pass++ {
		changes := len(r.report.Changes)
		var again []ldap.Entry
		var problems []message.Message
		for batch := range slices.Chunk(entries, batchSize) {
			plans, err := r.followBatch(ctx, batch)
			if err != nil {
				return err
			}
			for i, p := range plans {
				if p.Changes() {
					r.report.add(changeOf(p))
				}
				if len(p.Taken) > 0 {
					again, problems = append(again, batch[i]), append(problems, takenProblem(batch[i], p))
				}
			}
		}
		if entries = again; r.dry || pass == maxPasses || changes == len(r.report.Changes) {
			r.report.addProblems(problems...)
			return nil
		}
	}
}

func takenProblem(e ldap.Entry, p accounts.EntryPlan) message.Message {
	if p.After.User.ID == "" {
		return message.New("ldap_problem.needs_link", message.Text("entry", e.Login()), message.Text("login", p.Taken[0]))
	}
	return message.New("ldap_problem.login_taken", message.Text("account", p.After.User.Login()), message.Text("login", p.Taken[0]))
}

// followBatch returns a plan for each entry. It opens a transaction only if one has changes.
func (r *run) followBatch(ctx context.Context, batch []ldap.Entry) (plans []accounts.EntryPlan, err error) {
	plans = make([]accounts.EntryPlan, len(batch))
	for i, e := range batch {
		if plans[i], err = r.Accounts.PlanEntry(ctx, r.Store.Queries, e, r.groups); err != nil {
			return nil, err
		}
	}
	if r.dry || !slices.ContainsFunc(plans, accounts.EntryPlan.Changes) {
		return plans, nil
	}
	apply := func(q *db.Queries) error {
		groups, err := r.groups.Reread(ctx, q)
		for i := 0; i < len(batch) && err == nil; i++ {
			plans[i], err = r.Accounts.ApplyEntry(ctx, q, batch[i], groups)
		}
		return err
	}
	// Each entry can lose one race, to a sign-in or another sync.
	for range batchSize {
		if err = r.write(ctx, apply); !accounts.IsRace(err) {
			break
		}
	}
	return plans, err
}

// releaseGroups gives back the groups that the setting no longer names. The directory's accounts have just left them.
func (r *run) releaseGroups(ctx context.Context) error {
	owned, err := r.Store.LDAPGroups(ctx)
	named := r.Config.Groups.Ours()
	for _, g := range owned {
		if err == nil && g.Source == "" && !slices.Contains(named, g.Name) {
			err = r.Store.ReleaseLDAPGroup(ctx, g.Name)
		}
	}
	return err
}

// write runs a transaction and then waits as long as that took, so that sign-ins get SQLite's one writer half of the time.
func (r *run) write(ctx context.Context, fn func(q *db.Queries) error) error {
	start := time.Now()
	err := r.Store.Tx(ctx, fn)
	time.Sleep(min(time.Since(start), 100*time.Millisecond))
	return err
}
