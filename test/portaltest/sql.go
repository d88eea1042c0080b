package portaltest

import (
	"database/sql"
	"strings"
	"testing"

	"latchkey/db"
)

// OpenSQL opens a portal's database: PostgreSQL if it has a URL, else its SQLite file.
func OpenSQL(t testing.TB, url, file string) *sql.DB {
	t.Helper()
	driver, source := "pgx", url
	if url == "" {
		driver, source = "sqlite", file+"?_pragma=busy_timeout(20000)"
	}
	conn, err := sql.Open(driver, source)
	Must(t, err)
	return conn
}

// Store returns the portal's own store.
func (p *Portal) Store() *db.Store { return p.Accounts.Store }

// Column returns the rows of a one-column query, joined by spaces.
func (p *Portal) Column(query string) string {
	p.t.Helper()
	conn := OpenSQL(p.t, p.Config.DatabaseURL, p.Config.DatabaseFile())
	defer conn.Close()
	rows, err := conn.Query(query)
	Must(p.t, err)
	defer rows.Close()
	var values []string
	for rows.Next() {
		var value string
		Must(p.t, rows.Scan(&value))
		values = append(values, value)
	}
	Must(p.t, rows.Err())
	return strings.Join(values, " ")
}

// Exec changes the database behind the portal's back.
func (p *Portal) Exec(statement string) {
	p.t.Helper()
	conn := OpenSQL(p.t, p.Config.DatabaseURL, p.Config.DatabaseFile())
	defer conn.Close()
	_, err := conn.Exec(statement)
	Must(p.t, err)
}
