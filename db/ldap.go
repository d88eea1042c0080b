package db

import (
	"context"
	"time"
)

// AccountByLDAPID finds the account that a directory entry owns.
func (q *Queries) AccountByLDAPID(ctx context.Context, ldapID string) (Account, error) {
	return one(ctx, q.read, accountFields, `SELECT `+accountColumns+` FROM users u WHERE u.ldap_id = $1 AND u.ldap_id <> ''`, ldapID)
}

// EnabledLDAPIDs returns the entries of the directory's accounts that are not disabled.
func (q *Queries) EnabledLDAPIDs(ctx context.Context) ([]string, error) {
	return all(ctx, q.read, scalar[string], `SELECT ldap_id FROM users WHERE ldap_id <> '' AND NOT disabled`)
}

// HasLDAPAccounts reports whether the directory owns an account that is not disabled.
func (q *Queries) HasLDAPAccounts(ctx context.Context) (bool, error) {
	// Without the order, PostgreSQL expects an early match and scans every account.
	return one(ctx, q.read, scalar[bool], `SELECT COUNT(*) > 0 FROM (SELECT 1 FROM users WHERE ldap_id <> '' AND NOT disabled ORDER BY ldap_id LIMIT 1) found`)
}

// SetLDAPID gives an account to an entry, or with an empty id takes it back. Either way it is left with no
// password of its own. It returns ErrDuplicate if the entry has another account.
func (q *Queries) SetLDAPID(ctx context.Context, userID, ldapID string) error {
	return q.affecting(OfAccount, userID).change(ctx,
		`UPDATE users SET ldap_id = $2, password_hash = '', state = 'active' WHERE id = $1 AND `+registered, userID, ldapID)
}

// DisabledBySync reports whether the account is disabled only because of its entry.
func (q *Queries) DisabledBySync(ctx context.Context, userID string) (bool, error) {
	return one(ctx, q.read, scalar[bool], `SELECT EXISTS (SELECT 1 FROM ldap_disabled WHERE user_id = $1)`, userID)
}

// SetDisabledBySync records whether a sync disabled the account, so that one may enable it again.
func (q *Queries) SetDisabledBySync(ctx context.Context, userID string, bySync bool) error {
	if bySync {
		return q.exec(ctx, `INSERT INTO ldap_disabled (user_id) VALUES ($1) ON CONFLICT DO NOTHING`, userID)
	}
	return q.exec(ctx, `DELETE FROM ldap_disabled WHERE user_id = $1`, userID)
}

// LDAPGroup is a group of ours in which the directory decides about its own accounts.
type LDAPGroup struct {
	Name string
	// Source is the directory's name for a group that was made for it, in lower case. It is empty for one that a setting names.
	Source string
}

func ldapGroupFields(g *LDAPGroup) []any { return []any{&g.Name, &g.Source} }

// LDAPGroups returns those groups, by name.
func (q *Queries) LDAPGroups(ctx context.Context) ([]LDAPGroup, error) {
	return all(ctx, q.read, ldapGroupFields, `SELECT group_name, source FROM ldap_groups ORDER BY group_name`)
}

// FilledLDAPGroups returns those that have an enabled account of the directory's.
func (q *Queries) FilledLDAPGroups(ctx context.Context) ([]LDAPGroup, error) {
	return all(ctx, q.read, ldapGroupFields, `SELECT g.group_name, g.source FROM ldap_groups g WHERE EXISTS (SELECT 1 FROM memberships m
		JOIN users u ON u.id = m.user_id WHERE m.group_name = g.group_name AND u.ldap_id <> '' AND NOT u.disabled)`)
}

// EnforcingGroups returns the names of the groups that enforce a second factor.
func (q *Queries) EnforcingGroups(ctx context.Context) ([]string, error) {
	return all(ctx, q.read, scalar[string], `SELECT name FROM user_groups WHERE enforcement <> $1`, int(EnforceOff))
}

// AddLDAPGroup gives a group to the directory, and makes it if it is new. One with a source
// is given only if it is new. It reports whether it gave the group.
func (q *Queries) AddLDAPGroup(ctx context.Context, g LDAPGroup) (bool, error) {
	made, err := q.count(ctx, `INSERT INTO user_groups (name) VALUES ($1) ON CONFLICT DO NOTHING`, g.Name)
	if err != nil || made == 0 && g.Source != "" {
		return false, err
	}
	given, err := q.count(ctx, `INSERT INTO ldap_groups (group_name, source) VALUES ($1, $2) ON CONFLICT DO NOTHING`, g.Name, g.Source)
	return given > 0, err
}

// ReleaseLDAPGroup makes a group a local one again.
func (q *Queries) ReleaseLDAPGroup(ctx context.Context, name string) error {
	return q.exec(ctx, `DELETE FROM ldap_groups WHERE group_name = $1`, name)
}

// LDAPSync is the state of the sync. It is zero before the first.
type LDAPSync struct {
	// Requested means that an admin has asked for a sync, which has not started.
	Requested             bool
	StartedAt, FinishedAt time.Time
	// Report is that of the sync which finished last, in JSON.
	Report string
}

// LDAPSync returns that state.
func (q *Queries) LDAPSync(ctx context.Context) (LDAPSync, error) {
	into := func(s *LDAPSync) []any { return []any{&s.Requested, &s.StartedAt, &s.FinishedAt, &s.Report} }
	s, err := one(ctx, q.read, into, `SELECT requested, started_at, finished_at, report FROM ldap_sync`)
	return s, Optional(err)
}

// RequestLDAPSync makes a sync due.
func (q *Queries) RequestLDAPSync(ctx context.Context) error {
	return q.exec(ctx, `INSERT INTO ldap_sync (id, requested) VALUES (1, TRUE) ON CONFLICT (id) DO UPDATE SET requested = TRUE`)
}

// ClaimLDAPSync starts a sync if the state is still as it was read. Otherwise another process
// has started one, and it returns ErrNotFound.
func (q *Queries) ClaimLDAPSync(ctx context.Context, read LDAPSync, now time.Time) error {
	return q.change(ctx, `INSERT INTO ldap_sync (id, started_at) VALUES (1, $1) ON CONFLICT (id) DO UPDATE SET requested = FALSE, started_at = $1
		WHERE ldap_sync.started_at = $2 AND ldap_sync.requested = $3`, now, read.StartedAt, read.Requested)
}

// FinishLDAPSync stores a sync's report.
func (q *Queries) FinishLDAPSync(ctx context.Context, report string, now time.Time) error {
	return q.exec(ctx, `INSERT INTO ldap_sync (id, finished_at, report) VALUES (1, $1, $2)
		ON CONFLICT (id) DO UPDATE SET finished_at = $1, report = $2`, now, report)
}

// LockLDAPUser holds off changes to an entry's account, if it has one, until the transaction ends.
func (q *Queries) LockLDAPUser(ctx context.Context, ldapID string) error {
	return q.exec(ctx, `UPDATE users SET generation = generation WHERE ldap_id = $1 AND ldap_id <> ''`, ldapID)
}
