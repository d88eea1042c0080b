package db

import "context"

// AppSession is a session that signed in to an OIDC client.
type AppSession struct{ AppID, UserID, SID string }

// AddAppSession notes that the grant's session has signed in to its app, unless that is known.
func (q *Queries) AddAppSession(ctx context.Context, g Grant) error {
	return q.exec(ctx, `INSERT INTO app_sessions (id, app_id, session_id, sid, user_id) VALUES ($1, $2, $3, $3, $4) ON CONFLICT DO NOTHING`,
		g.ID, g.AppID, g.SessionID, g.UserID)
}

// HasEndedAppSessions reports whether TakeEndedAppSessions has work, and takes no write lock.
func (q *Queries) HasEndedAppSessions(ctx context.Context) (bool, error) {
	return one(ctx, q.read, scalar[bool], `SELECT EXISTS (SELECT 1 FROM app_sessions WHERE session_id IS NULL)`)
}

// TakeEndedAppSessions deletes and returns some whose session has ended. No two callers get the same one.
func (q *Queries) TakeEndedAppSessions(ctx context.Context) ([]AppSession, error) {
	into := func(s *AppSession) []any { return []any{&s.AppID, &s.UserID, &s.SID} }
	return all(ctx, q.write, into, `DELETE FROM app_sessions WHERE id IN (SELECT id FROM app_sessions WHERE session_id IS NULL LIMIT 200)
		RETURNING app_id, user_id, sid`)
}
