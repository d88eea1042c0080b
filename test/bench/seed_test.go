package bench_test

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/token"
	"latchkey/test/portaltest"
)

// userID goes before a number, to make an id about as long as a real one.
const userID = "seededaccountwithnumber"

func seeded(i int) string { return fmt.Sprintf("user%d@example.com", i) }

func (r rig) openSQL() *sql.DB {
	return portaltest.OpenSQL(r.b, r.Setting("LATCHKEY_DATABASE_URL"), filepath.Join(r.Dir, "data", "latchkey.db"))
}

func (r rig) exec(statements ...string) {
	conn := r.openSQL()
	defer conn.Close()
	if r.Setting("LATCHKEY_DATABASE_URL") != "" {
		// As autovacuum soon would.
		statements = append(statements, `ANALYZE users, memberships, sessions, audit_events, grants, tokens`)
	}
	for _, statement := range statements {
		_, err := conn.Exec(statement)
		portaltest.Must(r.b, err)
	}
}

// seed adds n users with the owner's password, each with two groups, a session and an audit event.
// The sessions' activity was recorded evenly over the last five minutes, so it falls due at a steady rate.
func (r rig) seed(n int) {
	now := time.Now().UnixMilli()
	each := fmt.Sprintf(`WITH RECURSIVE c(i) AS (SELECT CAST(1 AS BIGINT) UNION ALL SELECT i + 1 FROM c WHERE i < %d),
		n(i, u) AS (SELECT i, '%s' || i FROM c) SELECT`, n, userID)
	r.exec(
		fmt.Sprintf(`INSERT INTO users (id, name, email, password_hash, state, email_verified, signup_id, signup_login, signup_hash, signup_at, admin, disabled, generation, created_at)
			%s u, 'Person ' || i, 'user' || i || '@example.com', (SELECT password_hash FROM users WHERE admin), 'active', TRUE, '', '', '', 0, FALSE, FALSE, 0, %d - i FROM n`, each, now),
		`INSERT INTO user_groups (name) VALUES ('staff'), ('engineering') ON CONFLICT DO NOTHING`,
		`INSERT INTO memberships SELECT u.id, g.name FROM users u, user_groups g`,
		fmt.Sprintf(`INSERT INTO sessions (id, token_hash, user_id, amr, remember, trusted, may_enrol, auth_at, factor_at, created_at, seen_at, expires_at, address, user_agent)
			%s 's' || i, 'h' || i, u, 'pwd', FALSE, FALSE, FALSE, %[2]d, 0, %[2]d, %[2]d - i * 7919 %% 300000, %[2]d + 86400000, '192.0.2.1', 'Firefox' FROM n`, each, now),
		fmt.Sprintf(`INSERT INTO audit_events %s 'e' || i, %d - i, 'session.signed_in', u, '', 'pwd', '192.0.2.1', 'Firefox' FROM n`, each, now),
		fmt.Sprintf(`UPDATE tallies SET total = total + %d WHERE name = 'accounts'`, n),
	)
}

// secret is the i-th that admit stores.
func secret(kind db.TokenKind, app string, i int) string {
	text := token.Hash(fmt.Sprint(kind, app, i))
	if kind == db.PersonalToken {
		return "lk_pat_" + text
	}
	return text
}

// admit gives n people, spread among the seeded users, a cookie or a personal token of an app.
func (r rig) admit(kind db.TokenKind, app string, n, users int) {
	now, id, url := time.Now().UnixMilli(), r.ofApp(app, "id"), r.ofApp(app, "url")
	var grants, tokens, statements []string
	for i := range n {
		hash, user := token.Hash(secret(kind, app, i)), 1+i*(users/n)
		flow, session := db.ProxyFlow, fmt.Sprintf("'s%d'", user)
		if kind == db.PersonalToken {
			flow, session = db.PersonalFlow, "NULL"
		}
		grants = append(grants, fmt.Sprintf(`('%s', '%s', '%s', '%s%d', %s, '%s', '', '', '', '', 'pwd', 0, 0, '', FALSE, '', 0, %d)`,
			hash, id, flow, userID, user, session, url, now-int64(i*7919%300000)))
		tokens = append(tokens, fmt.Sprintf(`('%s', '%[1]s', '%s', '', %[3]d, %[3]d + 86400000, 0)`, hash, kind, now))
	}
	insert := func(table string, rows []string) {
		for part := range slices.Chunk(rows, 5000) {
			statements = append(statements, `INSERT INTO `+table+` VALUES `+strings.Join(part, ", "))
		}
	}
	insert("grants", grants)
	insert("tokens", tokens)
	r.exec(statements...)
}

func (r rig) ofApp(name, column string) (value string) {
	conn := r.openSQL()
	defer conn.Close()
	portaltest.Must(r.b, conn.QueryRow(`SELECT `+column+` FROM apps WHERE name = $1`, name).Scan(&value))
	return value
}

func (r rig) cookieName(app string) string { return "latchkey_app_" + r.ofApp(app, "id")[:8] }
