package transfer

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"

	"latchkey/db"
	"latchkey/internal/kit/message"
	"latchkey/internal/kit/spreadsheet"
)

// columns are those of a CSV, in the order of an export.
var columns = []string{"email", "username", "name", "phone", "groups", "disabled", "password_hash", "totp_secret", "enforce_mfa", "given_name", "family_name"}

// headings maps a heading's letters to its column.
var headings = map[string]string{
	"email": "email", "emailaddress": "email", "mail": "email", "username": "username",
	"name": "name", "displayname": "name", "fullname": "name", "phone": "phone", "phonenumber": "phone",
	"groups": "groups", "group": "groups", "disabled": "disabled", "passwordhash": "password_hash", "totpsecret": "totp_secret",
	"enforcemfa": "enforce_mfa", "givenname": "given_name", "firstname": "given_name",
	"familyname": "family_name", "lastname": "family_name", "surname": "family_name",
}

// headerDepth is how many rows of titles may stand above the header.
const headerDepth = 30

// table is a CSV, read as far as its header.
type table struct {
	reader *csv.Reader
	header []string
}

func columnOf(heading string) string {
	return headings[strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)]
}

func newReader(text []byte, separator rune) *csv.Reader {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	return reader
}

// findTable looks for the separator and row that name the most columns, a login among them.
func findTable(text []byte) (best table, found bool) {
	most := 0
	for _, separator := range ",;\t|" {
		reader := newReader(text, separator)
		for depth := range headerDepth {
			cells, _ := reader.Read()
			known, login := 0, false
			for _, cell := range cells {
				column := columnOf(cell)
				known, login = known+min(len(column), 1), login || column == "email" || column == "username" || column == "phone"
			}
			if login && known > most {
				best, most = table{newReader(text, separator), cells}, known
				for range depth + 1 {
					_, _ = best.reader.Read() // A title need not be valid CSV.
				}
			}
			// A title may name a column too, but the header comes before any address.
			if most > 0 && strings.Contains(strings.Join(cells, ""), "@") {
				break
			}
		}
	}
	return best, most > 0
}

func (t table) read(to sink) error {
	places, err := t.places(to)
	if err != nil {
		return err
	}
	for {
		cells, err := t.reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		var r row
		switch broken, _ := errors.AsType[*csv.ParseError](err); {
		case broken != nil:
			r = row{line: broken.StartLine, problem: refuse("row_stray_quote")}
		case tidy(strings.Join(cells, "")) == "":
			continue
		default:
			r = t.row(cells, places)
		}
		if err := to.add(r); err != nil {
			return err
		}
	}
}

// places says where each column is.
func (t table) places(to sink) (map[string]int, error) {
	places := map[string]int{}
	for i, heading := range t.header {
		column := columnOf(heading)
		if _, twice := places[column]; twice {
			return nil, unreadable("column_twice", message.Text("column", column))
		}
		if column != "" {
			places[column] = i
		} else if tidy(heading) != "" {
			to.note(message.New("import_note.column_left_out", message.Quoted("column", heading), message.Text("known", strings.Join(columns, ", "))))
		}
	}
	return places, nil
}

func tidy(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

func (t table) row(cells []string, places map[string]int) (r row) {
	cell := func(column string) string {
		if i, ok := places[column]; ok && i < len(cells) {
			return spreadsheet.Unescape(tidy(cells[i]))
		}
		return ""
	}
	r.line, _ = t.reader.FieldPos(0)
	r.Email, r.Username, r.Name, r.Phone = cell("email"), cell("username"), cell("name"), cell("phone")
	r.Groups = strings.FieldsFunc(cell("groups"), func(r rune) bool { return strings.ContainsRune(",;|\n", r) })
	for i, group := range r.Groups {
		r.Groups[i] = tidy(group)
	}
	r.givenName, r.familyName = cell("given_name"), cell("family_name")
	r.hash, r.totpSecret = cell("password_hash"), cell("totp_secret")
	disabled := strings.ToLower(cell("disabled"))
	r.disabled = slices.Contains([]string{"true", "yes", "1"}, disabled)
	var knownLevel bool
	r.enforcement, knownLevel = db.ParseEnforcement(cmp.Or(strings.ToLower(cell("enforce_mfa")), db.EnforceOff.String()))
	switch {
	case len(cells) > len(t.header) && tidy(strings.Join(cells[len(t.header):], "")) != "":
		r.problem = refuse("row_too_many_cells")
	case !r.disabled && !slices.Contains([]string{"false", "no", "0", ""}, disabled):
		r.problem = refuse("row_disabled_invalid")
	case slices.Equal(cells, t.header):
		r.problem = refuse("row_repeats_header")
	case !knownLevel:
		r.problem = refuse("row_enforce_mfa_invalid")
	}
	return r
}
