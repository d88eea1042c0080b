package delivery

import (
	"bytes"
	"maps"
	"net/mail"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func FuzzAServersAnswerBecomesOneShortLineWithoutTheSecret(f *testing.F) {
	f.Add("535 5.7.8\r\n\x1b[31m\u202e\xff", strings.Repeat("é ", maxAnswer))
	f.Fuzz(func(t *testing.T, before, after string) {
		const secret = "correct-horse-battery"
		line := clean(before+after, secret)
		if !utf8.ValidString(line) || strings.ContainsFunc(line, func(r rune) bool { return !unicode.IsPrint(r) }) || utf8.RuneCountInString(line) > maxAnswer+1 {
			t.Errorf("%q gives %q", before+after, line)
		}
		if line := clean(before+secret+after, "", secret); strings.Contains(line, secret[:secretStart]) {
			t.Errorf("the secret is in %q", line)
		}
	})
}

func FuzzNoAddressOrSubjectAddsAHeaderOrACommand(f *testing.F) {
	f.Add(`"Acme, Ü" <a@bücher.test>`, "ü@b.test", "Hello\r\nBcc: c@c.test")
	f.Add("a@a.test (b)", `"b> c"@b.test`, strings.Repeat("long ", 40))
	want := []string{"Auto-Submitted", "Content-Transfer-Encoding", "Content-Type", "Date", "From", "Message-Id", "Mime-Version", "Subject", "To"}
	f.Fuzz(func(t *testing.T, sender, to, subject string) {
		e, err := compose(sender, Mail{ID: "1", To: to, Subject: subject})
		if err != nil {
			return
		}
		read, err := mail.ReadMessage(bytes.NewReader(e.data))
		if err != nil || !slices.Equal(slices.Sorted(maps.Keys(read.Header)), want) || len(read.Header["To"]) != 1 || strings.ContainsAny(e.from+e.to, "\r\n") {
			t.Errorf("from %q to %q: %v\n%s", e.from, e.to, err, e.data)
		}
	})
}
