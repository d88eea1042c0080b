package portaltest

import (
	"database/sql"
	"strings"
)

// Column returns the rows of a one-column query, joined by spaces.
func (p *Portal) Column(query string) string {
	p.t.Helper()
	driver, source := "pgx", p.Config.DatabaseURL
	if source == "" {
		driver, source = "sqlite", p.Config.DatabaseFile()
	}
	conn, err := sql.Open(driver, source)
	Must(p.t, err)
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
