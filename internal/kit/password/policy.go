package password

import (
	_ "embed"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

const maxLength = 256

// Policy decides whether a new password is acceptable. It has no composition rules.
type Policy struct {
	MinLength int    // in characters
	Portal    string // the portal's name
}

// Check returns fault.Invalid for field, with the reason, if the password is
// refused. Identifiers are the account's email address, phone number or username.
func (p Policy) Check(field, plain string, identifiers ...string) error {
	plain = norm.NFC.String(plain)
	length := utf8.RuneCountInString(plain)
	switch {
	case plain == "":
		return fault.Invalid(field, "new_password_required")
	case !utf8.ValidString(plain):
		return fault.Invalid(field, "password_unreadable")
	case length < p.MinLength:
		return fault.Invalid(field, "password_too_short", message.Count(p.MinLength))
	case length > maxLength:
		return fault.Invalid(field, "password_too_long", message.Count(maxLength))
	case isIdentifier(plain, identifiers):
		return fault.Invalid(field, "password_is_login")
	case same(plain, p.Portal):
		return fault.Invalid(field, "password_is_portal_name")
	case isCommon(plain):
		return fault.Invalid(field, "password_common")
	}
	return nil
}

func isIdentifier(plain string, identifiers []string) bool {
	return slices.ContainsFunc(identifiers, func(id string) bool {
		local, _, _ := strings.Cut(id, "@")
		return same(plain, id) || same(plain, local)
	})
}

func same(plain, other string) bool {
	return strings.EqualFold(plain, norm.NFC.String(other))
}

// common has one password to a line, in lower case.
//
//go:embed common/passwords.txt
var common string

// isCommon scans the list: that is far cheaper than the hash that follows, and
// an index would cost memory in every idle process.
func isCommon(plain string) bool {
	plain = strings.ToLower(plain)
	for listed := range strings.FieldsSeq(common) {
		if listed == plain {
			return true
		}
	}
	return false
}
