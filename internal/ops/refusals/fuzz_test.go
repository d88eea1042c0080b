package refusals

import (
	"net/url"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

func FuzzARecordedURIIsOneShortLineWithNoPasswordOrValue(f *testing.F) {
	f.Add("https://a.test/cb?a=1&key=", "#b\n")
	f.Add("https://ana:", "@a.test/\xff")
	f.Fuzz(func(t *testing.T, before, after string) {
		const secret = "hunter2"
		uri := before + secret + after
		shown := printable(URI(uri))
		if !utf8.ValidString(shown) || strings.ContainsFunc(shown, unicode.IsControl) || len(shown) > 2*maxDetail {
			t.Errorf("%q is shown as %q", uri, shown)
		}
		u, err := url.Parse(uri)
		if err != nil || strings.Count(uri, secret) > 1 || !strings.Contains(shown, secret) {
			return
		}
		private, _ := u.User.Password()
		for pair := range strings.SplitSeq(u.RawQuery, "&") {
			_, value, _ := strings.Cut(pair, "=")
			private += " " + value
		}
		if strings.Contains(private, secret) && !strings.Contains(before+after, "%") {
			t.Errorf("%q is shown as %q", uri, shown)
		}
	})
}
