package views_test

import (
	"flag"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/a-h/templ"

	"latchkey/static"
	"latchkey/test/chromiumtest"
	"latchkey/views"
	"latchkey/views/locale"
)

var (
	toFit     = flag.String("fit", "de,ar", "the `languages` in which every sample must fit a phone")
	toInspect = flag.String("inspect", "", "the `languages` in which every sample must also pass axe, at both widths, light and dark")
)

// withFile returns a language as an operator's file makes it.
func withFile(t *testing.T, tag string, content []byte) *locale.Locale {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, tag+".json"), content, 0o600); err != nil {
		t.Fatal(err)
	}
	return languages(t, dir).Get(tag)
}

func languages(t *testing.T, dir string) *locale.Set {
	t.Helper()
	s, err := locale.Load(dir)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// gsm is the basic alphabet of 3GPP TS 23.038.
var gsm = regexp.MustCompile(`^[\n -Z_a-z£¥èéùìòÇØøÅåΔΦΓΛΩΠΨΣΘΞÆæßÉ¤¡ÄÖÑÜ§¿äöñüà]*$`)

func fitsOneSegment(text string) bool {
	length := len(utf16.Encode([]rune(text)))
	return length <= 70 || length <= 160 && gsm.MatchString(text)
}

func TestInEveryLanguageATextFitsOneSegmentAndEndsWithTheBoundCode(t *testing.T) {
	all := languages(t, "")
	for _, tag := range all.Tags() {
		for _, host := range []string{"localhost", strings.Repeat("a", 40) + ".example.com", strings.Repeat("abcdefgh.", 14) + "example"} {
			for _, letter := range []string{"A", "é", "ê", "門", "🔑", "{", "`"} {
				for n := 1; n <= 64; n++ {
					s := views.Sender{Locale: all.Get(tag), Portal: strings.Repeat(letter, n), Host: host}
					if text := s.Text(s.Code(views.UseSignIn, "0123456789", time.Minute)); !fitsOneSegment(text) || !strings.HasSuffix("\n"+text, "\n@"+host+" #0123456789") {
						t.Fatalf("in %s, portal %q sends %q", tag, s.Portal, text)
					}
				}
			}
		}
	}
}

func TestInEveryLanguageEachTextFitsOneSegmentAndHasWords(t *testing.T) {
	all := languages(t, "")
	for _, tag := range all.Tags() {
		s := views.Sender{Locale: all.Get(tag), Portal: "Acme", Host: "auth.example.com", BaseURL: "https://auth.example.com"}
		for _, letter := range append(everyLetter(s), s.Code(views.UseSignIn, "123456", time.Minute)) {
			if text := s.Text(letter); !fitsOneSegment(text) || strings.HasPrefix(text, "@") || strings.ContainsAny(text, "\u2066\u2069\u200f") {
				t.Errorf("%s sends %q", tag, text)
			}
		}
	}
}

func TestEveryPageFitsAPhoneInOtherLanguages(t *testing.T) {
	var chromium chromiumtest.Chromium
	t.Cleanup(chromium.Stop)
	all, assets := languages(t, ""), static.New("", static.Logo{})
	inspected := strings.FieldsFunc(*toInspect, func(r rune) bool { return r == ',' })
	for _, tag := range slices.Compact(slices.Sorted(slices.Values(append(strings.Split(*toFit, ","), inspected...)))) {
		t.Run(tag, func(t *testing.T) {
			pages := everyPage(views.Page{
				Locale: all.Get(tag), Languages: all.All, Switcher: &views.Switcher{}, Assets: assets, Portal: "Acme", Now: now, MinPassword: 8,
				Viewer: &views.Viewer{Login: email, Admin: true},
			})
			b, site := chromium.Start(t, chromiumtest.Options{Phone: true}), serve(t, assets, pages)
			for _, title := range slices.Sorted(maps.Keys(pages)) {
				b.Open(site + "/?page=" + url.QueryEscape(title))
				chromiumtest.Eval[bool](b, `document.querySelectorAll("main details").forEach((d) => (d.open = true)), true`)
				if view := tag + "." + strings.ReplaceAll(title, " ", "-"); slices.Contains(inspected, tag) {
					b.Inspect(view)
				} else {
					b.CheckFit(view)
				}
			}
		})
	}
}

// serve leaves out what would lead the browser away from a page, and gives the script enough to show a passkey's button.
func serve(t *testing.T, assets static.Assets, pages map[string]templ.Component) string {
	leaving, sources := regexp.MustCompile(`<meta http-equiv="refresh"[^>]*>| data-send`), map[string]string{}
	ceremony := regexp.MustCompile(`data-passkey="[^"]*"`)
	for title, page := range pages {
		source := leaving.ReplaceAllString(render(t, page), "")
		sources[title] = ceremony.ReplaceAllString(source, `data-passkey='{"rpId": "127.0.0.1"}'`)
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !assets.Serve(w, r, path.Base(r.URL.Path)) {
			_, _ = w.Write([]byte(sources[r.FormValue("page")]))
		}
	}))
	t.Cleanup(server.Close)
	return server.URL
}
