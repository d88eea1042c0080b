package transfer

import (
	"cmp"
	"context"
	"encoding/base32"
	"errors"
	"slices"
	"strings"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/codes"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/internal/kit/password"
	"latchkey/internal/kit/token"
)

const (
	maxNotes = 50
	// Keys of 80 bits are short, but many services issued them.
	minTOTPSecret, maxTOTPSecret = 10, 128
)

// plan checks rows, and collects the accounts to add.
type plan struct {
	*Manager
	ctx      context.Context
	now      time.Time
	progress func(string, int)
	// lines holds the line on which each login was first seen.
	lines    map[string]int
	rows     int
	accounts []*db.ImportedUser
	report   Report
}

func (p *plan) note(m message.Message) {
	same := func(other message.Message) bool { return other.ID == m.ID && slices.Equal(other.Params, m.Params) }
	if len(p.report.Notes) < maxNotes && !slices.ContainsFunc(p.report.Notes, same) {
		p.report.Notes = append(p.report.Notes, m)
	}
}

func (p *plan) add(r row) error {
	if p.rows++; p.rows%1000 == 0 {
		p.progress("Checked", p.rows)
	}
	account, err := p.check(r)
	if err == nil {
		err = p.place(r.line, account)
	}
	if refusals := fault.All(err); refusals != nil {
		p.report.Problems = append(p.report.Problems, Problem{r.line, err})
		return nil
	}
	return err
}

func refuse(code fault.Code, params ...message.Param) error {
	return fault.Invalid("", code, params...)
}

func (p *plan) check(r row) (db.ImportedUser, error) {
	if r.problem != nil {
		return db.ImportedUser{}, r.problem
	}
	if strings.Contains(r.Username, "@") {
		if r.Email != "" && !strings.EqualFold(r.Email, r.Username) {
			p.note(message.New("import_note.usernames_dropped"))
		}
		r.Email, r.Username = cmp.Or(r.Email, r.Username), ""
	}
	given, givenErr := address.Name("name", r.givenName)
	family, familyErr := address.Name("name", r.familyName)
	r.Name = cmp.Or(r.Name, strings.TrimSpace(given+" "+family))
	profile, profileErr := p.Accounts.Canonical(r.Profile)
	a := db.ImportedUser{Groups: slices.Compact(slices.Sorted(slices.Values(profile.Groups))), User: db.User{
		ID: token.ID(), Name: profile.Name, GivenName: given, FamilyName: family, Email: profile.Email, Phone: profile.Phone, Username: profile.Username,
		EmailVerified: profile.Email != "", Disabled: r.disabled, Enforcement: r.enforcement, CreatedAt: p.now,
	}}
	var hashErr, totpErr error
	if r.hash != "" {
		a.PasswordHash, hashErr = password.Import(r.hash)
	}
	if r.totpSecret != "" {
		a.Factor, totpErr = p.authenticator(a.ID, r.totpSecret)
	} else if r.lostFactor {
		a.Enforcement = max(a.Enforcement, db.EnforceGrace)
		p.note(message.New("import_note.factors_lost"))
	}
	return a, errors.Join(cmp.Or(givenErr, familyErr, profileErr), hashErr, totpErr)
}

func (p *plan) authenticator(userID, typed string) (*db.Factor, error) {
	key := strings.TrimRight(strings.ToUpper(codes.Compact(typed)), "=")
	// The decoder would drop a last block of odd length. Apps take its whole bytes.
	secret, err := base32.StdEncoding.DecodeString(key + strings.Repeat("A", -len(key)&7))
	secret = secret[:min(len(secret), len(key)*5/8)]
	if err != nil || len(secret) < minTOTPSecret || len(secret) > maxTOTPSecret {
		return nil, refuse("row_totp_secret_invalid")
	}
	return new(p.TOTP.WithSecret(db.Factor{ID: token.OrderedID(), UserID: userID, Method: p.TOTP.Name(), CreatedAt: p.now, ConfirmedAt: p.now}, secret)), nil
}

// place adds a checked account to the plan, unless it exists.
func (p *plan) place(line int, a db.ImportedUser) error {
	var existing db.User
	for _, login := range []string{a.Email, a.Phone, a.Username} {
		if login == "" {
			continue
		}
		if first, seen := p.lines[login]; seen {
			return refuse("row_login_repeated", message.Text("login", login), message.Number("line", first))
		}
		p.lines[login] = line
		owner, err := p.Store.UserByLogin(p.ctx, login)
		switch {
		case db.Optional(err) != nil:
			return err
		case err != nil:
		case !owner.Registered():
			a.ReplacesSignups = append(a.ReplacesSignups, login)
		case existing.ID != "" && existing.ID != owner.ID, a.Email != "" && owner.Email != "" && a.Email != owner.Email:
			return refuse("row_login_taken", message.Text("login", login))
		default:
			existing = owner
		}
	}
	if existing.ID != "" {
		p.report.Existing++
	} else {
		p.accounts = append(p.accounts, &a)
	}
	return nil
}
