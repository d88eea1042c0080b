package views

import (
	"strings"
	"unicode/utf16"
)

// Text renders a letter as an SMS of one segment, dropping words until it fits.
// A code comes again in the last line, which lets phones fill it in on this host alone.
func (s Sender) Text(l Letter) string {
	drafts := []string{s.Portal + ": " + l.Heading + ". " + s.BaseURL, s.Host + ": " + l.Heading + ".", l.Heading + "."}
	if l.Code != "" {
		bound := "@" + s.Host + " #" + l.Code
		drafts = []string{
			l.Code + " is your " + s.Portal + " verification code. Do not share it.\n\n" + bound,
			l.Code + " is your verification code.\n\n" + bound,
			bound,
		}
	}
	for _, draft := range drafts {
		if fitsOneSegment(draft) {
			return draft
		}
	}
	return drafts[len(drafts)-1]
}

// fitsOneSegment allows 160 characters that ASCII and the GSM alphabet share, or else 70.
func fitsOneSegment(text string) bool {
	wide := strings.ContainsFunc(text, func(r rune) bool { return r > '~' || strings.ContainsRune("[\\]^`{|}~", r) })
	if wide {
		return len(utf16.Encode([]rune(text))) <= 70
	}
	return len(text) <= 160
}
