package locale

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/language"
)

// Unicode's left-to-right isolate, and the character that ends it.
const (
	startIsolate = "\u2066"
	endIsolate   = "\u2069"
)

func isRightToLeft(tag language.Tag) bool {
	script, _ := tag.Script()
	return slices.Contains([]string{"Arab", "Hebr", "Nkoo", "Syrc", "Thaa"}, script.String())
}

func isRightToLeftLetter(r rune) bool {
	return unicode.IsLetter(r) && unicode.In(r, unicode.Arabic, unicode.Hebrew, unicode.Nko, unicode.Syriac, unicode.Thaana)
}

// Direction is the value of HTML's attribute dir.
func (l *Locale) Direction() string {
	if l.rightToLeft {
		return "rtl"
	}
	return "ltr"
}

// Isolate keeps an address, a phone number or the like in its own order within right-to-left text.
// A plain number needs no help, so a code can be copied with nothing invisible beside it.
func (l *Locale) Isolate(value string) string {
	if !l.rightToLeft || strings.Trim(value, "0123456789") == "" || strings.ContainsFunc(value, isRightToLeftLetter) {
		return value
	}
	return startIsolate + value + endIsolate
}

// WithoutIsolates undoes Isolate, for text in which every character counts.
func WithoutIsolates(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, startIsolate, ""), endIsolate, "")
}
