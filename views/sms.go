package views

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"latchkey/internal/kit/message"
	"latchkey/views/locale"
)

// Text renders a letter as an SMS of one segment, dropping words until it fits.
func (s Sender) Text(l Letter) string {
	drafts := s.noticeDrafts(l.Heading)
	if l.Code != "" {
		drafts = s.codeDrafts(l.Code)
	}
	for _, draft := range drafts {
		if draft = locale.WithoutIsolates(draft); fitsOneSegment(draft) {
			return draft
		}
	}
	return locale.WithoutIsolates(drafts[len(drafts)-1])
}

func (s Sender) noticeDrafts(heading string) []string {
	return []string{
		s.t("sms.notice.long", message.Text("portal", s.Portal), message.Text("heading", heading), message.Text("url", s.BaseURL)),
		s.t("sms.notice.medium", message.Text("host", s.Host), message.Text("heading", heading)),
		s.t("sms.notice.short", message.Text("heading", heading)),
	}
}

// codeDrafts repeat the code in the last line, which lets phones fill it in on this host
// alone. Phones parse that line, so it is not in the catalogue.
func (s Sender) codeDrafts(code string) []string {
	bound := "@" + s.Host + " #" + code
	return []string{
		s.t("sms.code.long", message.Text("code", code), message.Text("portal", s.Portal)) + "\n\n" + bound,
		s.t("sms.code.short", message.Text("code", code)) + "\n\n" + bound,
		bound,
	}
}

// fitsOneSegment allows 160 characters of GSM 03.38's basic alphabet, or else 70 of any kind.
func fitsOneSegment(text string) bool {
	outside := func(r rune) bool {
		if r > '~' {
			return !strings.ContainsRune("£¥èéùìòÇØøÅåΔΦΓΛΩΠΨΣΘΞÆæßÉ¤¡ÄÖÑÜ§¿äöñüà", r)
		}
		return strings.ContainsRune("[\\]^`{|}~", r)
	}
	if strings.ContainsFunc(text, outside) {
		return len(utf16.Encode([]rune(text))) <= 70
	}
	return utf8.RuneCountInString(text) <= 160
}
