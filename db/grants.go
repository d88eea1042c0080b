package db

import (
	"context"
	"time"
)

// Flow is how a grant was made. Its value is stored.
type Flow string

// The flows.
const (
	ProxyFlow    Flow = "proxy"
	CodeFlow     Flow = "code"
	DeviceFlow   Flow = "device"
	PersonalFlow Flow = "personal"
	ClientFlow   Flow = "client"
)

// ByOperator stands in place of a factor's id in a grant that a command made. No change of factors undoes it.
const ByOperator = "operator"

// Grant is one entry into one app.
type Grant struct {
	// ID sorts by age.
	ID    string
	AppID string
	Flow  Flow
	// UserID is empty for a client's own token.
	UserID string
	// SessionID is empty for a grant that outlives sessions. SID stays that of the session which made it.
	SessionID, SID string
	Target         string
	Challenge      string
	Scope          string
	Nonce          string
	// These are as in the Session that made it.
	AMR              string
	AuthAt, FactorAt time.Time
	FactorID         string
	Trusted          bool

	Label             string
	CreatedAt, UsedAt time.Time
}

const grantColumns = `g.id, g.app_id, g.flow, COALESCE(g.user_id, ''), COALESCE(g.session_id, ''), g.sid, g.target, g.challenge, g.scope, g.nonce,
	g.amr, g.auth_at, g.factor_at, g.factor_id, g.trusted, g.label, g.created_at, g.used_at`

func grantFields(g *Grant) []any {
	return []any{&g.ID, &g.AppID, &g.Flow, &g.UserID, &g.SessionID, &g.SID, &g.Target, &g.Challenge, &g.Scope, &g.Nonce,
		&g.AMR, &g.AuthAt, &g.FactorAt, &g.FactorID, &g.Trusted, &g.Label, &g.CreatedAt, &g.UsedAt}
}

// keptGrants bounds the rows of a session, or of a person's offline access, that enters one app again and again.
const keptGrants = 100

// AddGrant returns ErrNotFound if the session, the account or the app is gone.
func (q *Queries) AddGrant(ctx context.Context, g Grant) error {
	err := q.affecting(OfAccount, g.UserID).exec(ctx, `DELETE FROM grants WHERE session_id = $1 AND app_id = $2 AND id <=
		(SELECT id FROM grants WHERE session_id = $1 AND app_id = $2 ORDER BY id DESC LIMIT 1 OFFSET $3)`, g.SessionID, g.AppID, keptGrants-1)
	if err != nil {
		return err
	}
	return q.exec(ctx, `INSERT INTO grants (id, app_id, flow, user_id, session_id, sid, target, challenge, scope, nonce,
			amr, auth_at, factor_at, factor_id, trusted, label, created_at, used_at)
		VALUES ($1, $2, $3, NULLIF($4, ''), NULLIF($5, ''), $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, 0)`,
		g.ID, g.AppID, string(g.Flow), g.UserID, g.SessionID, g.Target, g.Challenge, g.Scope, g.Nonce,
		g.AMR, g.AuthAt, g.FactorAt, g.FactorID, g.Trusted, g.Label, g.CreatedAt)
}

const (
	isOffline = `session_id IS NULL AND flow IN ('code', 'device')`
	// becomesOffline is true of a grant whose code is not redeemed yet too. A revocation that missed it could race its redemption.
	becomesOffline = `scope LIKE '%offline_access%' AND app_id IN (SELECT id FROM apps WHERE offline)`
)

// DetachGrant lets a grant outlive its session. It returns ErrNotFound if the grant is gone.
func (q *Queries) DetachGrant(ctx context.Context, g Grant) error {
	if err := q.change(ctx, `UPDATE grants SET session_id = NULL WHERE id = $1`, g.ID); err != nil {
		return err
	}
	const own = `user_id = $1 AND app_id = $2 AND ` + isOffline
	return q.exec(ctx, `DELETE FROM grants WHERE `+own+` AND id NOT IN
		(SELECT id FROM grants WHERE `+own+` ORDER BY CASE WHEN used_at > 0 THEN used_at ELSE created_at END DESC, id DESC LIMIT $3)`,
		g.UserID, g.AppID, keptGrants)
}

// TouchGrant records that the grant is in use.
func (q *Queries) TouchGrant(ctx context.Context, id string, now time.Time) error {
	return q.exec(ctx, `UPDATE grants SET used_at = $2 WHERE id = $1`, id, now)
}

// Connections returns the user's offline access and approved devices that have a live refresh token, oldest first.
func (q *Queries) Connections(ctx context.Context, userID string, now time.Time) ([]Grant, error) {
	return all(ctx, q.read, grantFields, `SELECT `+grantColumns+` FROM grants g WHERE user_id = $1 AND (flow = 'device' OR `+isOffline+`)
		AND EXISTS (SELECT 1 FROM tokens t WHERE t.grant_id = g.id AND t.kind IN ('refresh', 'device') AND t.expires_at > $2) ORDER BY id`, userID, now)
}

// LastingGrant is a personal token or offline access, with its app's name.
type LastingGrant struct {
	Grant
	AppName string
}

// LastingGrants returns the user's grants that have no session, oldest first.
func (q *Queries) LastingGrants(ctx context.Context, userID string) ([]LastingGrant, error) {
	into := func(g *LastingGrant) []any { return append(grantFields(&g.Grant), &g.AppName) }
	return all(ctx, q.read, into, `SELECT `+grantColumns+`, a.name FROM grants g JOIN apps a ON a.id = g.app_id
		WHERE g.user_id = $1 AND g.session_id IS NULL ORDER BY g.id`, userID)
}

// GrantTargets returns every redirect URI that one of the app's codes was sent to.
func (q *Queries) GrantTargets(ctx context.Context, appID string) ([]string, error) {
	return all(ctx, q.read, scalar[string], `SELECT DISTINCT target FROM grants WHERE app_id = $1 AND flow = 'code'`, appID)
}

// DeleteGrant ends a grant and all its tokens.
func (q *Queries) DeleteGrant(ctx context.Context, g Grant) error {
	return q.affecting(OfAccount, g.UserID).exec(ctx, `DELETE FROM grants WHERE id = $1`, g.ID)
}

// DeleteGrants ends what a session has in one app.
func (q *Queries) DeleteGrants(ctx context.Context, sessionID, appID string) error {
	userID, err := one(ctx, q.read, scalar[string], `SELECT user_id FROM sessions WHERE id = $1`, sessionID)
	if err != nil {
		return Optional(err)
	}
	return q.affecting(OfAccount, userID).exec(ctx, `DELETE FROM grants WHERE session_id = $1 AND app_id = $2`, sessionID, appID)
}

// DeleteFlowGrants ends every grant of an app that was made in one way.
func (q *Queries) DeleteFlowGrants(ctx context.Context, appID string, flow Flow) error {
	return q.affecting(OfApp, appID).exec(ctx, `DELETE FROM grants WHERE app_id = $1 AND flow = $2`, appID, string(flow))
}

// DeleteOfflineGrants ends everyone's offline access to an app, and the codes that would become that.
func (q *Queries) DeleteOfflineGrants(ctx context.Context, appID string) error {
	return q.exec(ctx, `DELETE FROM grants WHERE app_id = $1 AND scope LIKE '%offline_access%'`, appID)
}

// DeleteGrantsSentTo ends every grant of an app whose code was sent to a redirect URI.
func (q *Queries) DeleteGrantsSentTo(ctx context.Context, appID, target string) error {
	return q.exec(ctx, `DELETE FROM grants WHERE app_id = $1 AND flow = 'code' AND target = $2`, appID, target)
}

// Disconnect ends a user's OIDC tokens of one app, and the app's own sessions.
func (q *Queries) Disconnect(ctx context.Context, userID, appID string) error {
	if err := q.exec(ctx, `UPDATE app_sessions SET session_id = NULL WHERE user_id = $1 AND app_id = $2`, userID, appID); err != nil {
		return err
	}
	return q.change(ctx, `DELETE FROM grants WHERE user_id = $1 AND app_id = $2 AND flow IN ('code', 'device')`, userID, appID)
}

// RevokeForbiddenInApp ends for good what people have in an app that their groups no longer
// open: every token, and the app's own sessions. A cookie stays, so that its holder is told why they are refused.
func (q *Queries) RevokeForbiddenInApp(ctx context.Context, appID string) error {
	return q.affecting(OfApp, appID).revokeForbidden(ctx, `app_id = $1`, appID)
}

func (q *Queries) revokeForbidden(ctx context.Context, where, id string) error {
	forbidden := func(table string) string {
		return where + ` AND NOT EXISTS (SELECT 1 FROM apps a WHERE a.id = ` + table + `.app_id AND a.everyone)
			AND NOT EXISTS (SELECT 1 FROM app_groups g JOIN memberships m ON m.group_name = g.group_name
				WHERE g.app_id = ` + table + `.app_id AND m.user_id = ` + table + `.user_id)`
	}
	if err := q.exec(ctx, `UPDATE app_sessions SET session_id = NULL WHERE `+forbidden("app_sessions"), id); err != nil {
		return err
	}
	return q.exec(ctx, `DELETE FROM grants WHERE flow <> 'proxy' AND user_id IS NOT NULL AND `+forbidden("grants"), id)
}
