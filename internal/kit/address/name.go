package address

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

const maxName = 100

// Name returns a display name or label, trimmed and in NFC, or fault.Invalid
// for field. It may be empty. Markup is only text: escape it where it is shown.
func Name(field, typed string) (string, error) {
	name := norm.NFC.String(strings.TrimSpace(typed))
	switch {
	case !utf8.ValidString(name):
		return "", fault.Invalid(field, "name_unreadable")
	case utf8.RuneCountInString(name) > maxName:
		return "", fault.Invalid(field, "name_too_long", message.Count(maxName))
	case strings.ContainsFunc(name, isLayoutControl):
		return "", fault.Invalid(field, "name_control_characters")
	}
	return name, nil
}

// isLayoutControl allows joiners and direction marks, which real names and emoji need.
func isLayoutControl(r rune) bool {
	override := r >= '\u202a' && r <= '\u202e'
	isolate := r >= '\u2066' && r <= '\u2069'
	return unicode.IsControl(r) || isLineBreak(r) || override || isolate
}

// Username returns a username's stored form, or fault.Invalid for field. It may be
// empty. It is never an email address or a number with a plus, so a stored login names one account.
func Username(field, typed string) (string, error) {
	name, err := Name(field, typed)
	name = strings.ToLower(name)
	// A few letters combine with an accent only in lower case. Sign-in would not find such a name as it is shown.
	if err != nil || !norm.NFC.IsNormalString(name) || strings.Contains(name, "@") || LooksLikePhone(name) && !IsStaffNumber(name) || strings.ContainsFunc(name, func(r rune) bool { return r != ' ' && isInvisible(r) }) {
		return "", fault.Invalid(field, "username_invalid", message.Count(maxName))
	}
	return name, nil
}

// IsStaffNumber reports whether name is a username that could also be meant as a national phone
// number: five or more digits, perhaps with dashes or dots between them.
func IsStaffNumber(name string) bool {
	return strings.Trim(name, "0123456789-.") == "" && strings.Trim(name, "-.") == name && LooksLikePhone(name)
}
