package locale

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"latchkey/internal/kit/message"
)

// load takes names and contents in turn.
func load(t *testing.T, pairs ...string) (*Set, error) {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(pairs); i += 2 {
		if err := os.WriteFile(filepath.Join(dir, pairs[i]), []byte(pairs[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Load(dir)
}

func TestAFolderReplacesMessagesAndAddsLanguages(t *testing.T) {
	s, err := load(t,
		"de.json", `{"login.title": "Einloggen", "span.days": {"other": "{{.count}} Werktage"}, "login.forgot": "", "span.hours": "{{.count}} h"}`,
		"en.json", `{"login.forgot": "Lost it?"}`,
		"de-CH.json", `{"language.name": "Deutsch (Schweiz)"}`,
		"he.json", `{"language.name": "עברית", "span.days": {"one": "יום"}}`,
	)
	if err != nil || s.Warnings != nil {
		t.Fatal(err, s.Warnings)
	}
	de, he := s.Get("de"), s.Get("he")
	for _, c := range []struct{ what, got, want string }{
		{"a replaced message", de.T("login.title"), "Einloggen"},
		{"a replaced form", de.Span(3 * day), "3 Werktage"},
		{"a form that is left", de.Span(day), "1 Tag"},
		{"one text for every count", de.Span(time.Hour), "1 h"},
		{"an empty text", de.T("login.forgot"), "Passwort vergessen?"},
		{"a variant", s.Get(s.Match("de-ch")).T("login.title"), "Einloggen"},
		{"a missing message", he.T("login.forgot"), "Lost it?"},
		{"a form that is there", he.Span(day), "יום"},
		{"a missing form", he.Span(5 * day), "5 days"},
		{"the direction", he.Direction(), "rtl"},
		{"the list", fmt.Sprint(s.All[len(builtIn):]), "[{de-CH Deutsch (Schweiz)} {he עברית}]"},
		{"the commands' English", English().T("login.forgot"), "Forgot password?"},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %q, want %q", c.what, c.got, c.want)
		}
	}
}

func TestAFileReadsAsEditorsAndToolsSaveIt(t *testing.T) {
	const clean = "{\n  \"login.title\": \"Olá\"\n}\n"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	for name, content := range map[string]string{
		"pt-BR.json":        "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"pt_BR.json":        wide,
		"pt-br.JSON":        `{"login.title":"Ol\u00e1"}`,
		"active.pt-BR.json": `{"login.title": {"hash": "sha1-00", "description": "A heading", "other": "Olá"}}`,
	} {
		if s, err := load(t, name, content, "._"+name, "\x00\x05"); err != nil || s.Get("pt-BR").T("login.title") != "Olá" {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestABadFileIsNamedWithItsKey(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"de.json", `{"login.lead": "Mit {{.portl}}"}`, `"login.lead": it has no parameter {{.portl}}`},
		{"de.json", `{"login.lead": "Mit {portal}"}`, `"login.lead": write each parameter exactly`},
		{"de.json", `{"login.lead": "Mit {{.portal}"}`, `"login.lead": write each parameter exactly`},
		{"de.json", `{"login.lead": "{{range 999999999}}{{end}}"}`, `"login.lead": write each parameter exactly`},
		{"de.json", `{"mail.subject": "a\r\nBcc: b"}`, `"mail.subject": it has a line break`},
		{"de.json", `{"login.title": "<b>Hallo</b>"}`, `"login.title": use only the tags`},
		{"de.json", `{"login.lead_app": "<strong>{{.app}}"}`, `"login.lead_app": use only the tags`},
		{"de.json", `{"account.no_way_in": "<a href=\"/x\">Hier</a>"}`, `"account.no_way_in": use only the tags`},
		{"de.json", `{"login.title": {"one": "a"}}`, `"login.title": it has no count`},
		{"de.json", "{\"login.title\": \"Gr\xfc\xdfe\"}", "line 1 is not UTF-8"},
		{"ja.json", "{\n\"login.title\": \"\x8b@\x94\\\"}", "line 2 is not UTF-8"},
		{"de.json", "{\x00}\x00", "line 1 is not UTF-8"},
		{"it.json", `{"language.name": "English"}`, `"language.name" is "English", as for en`},
		{"de.json", `{"login.title": "` + strings.Repeat("a", maxText+1) + `"}`, `"login.title": it is longer`},
		{"de.json", `{"login.title": "a", "login.title": "b"}`, `"login.title" is there twice`},
		{"de.json", `{"login": {"title": "a"}}`, `"login" must be a text`},
		{"de.json", `{"login.title": 1}`, `"login.title" must be a text`},
		{"de.json", "{\n\"login.title\": \"a\",\n}", "line 3 is not valid JSON"},
		{"de.json", "", "line 1 is not valid JSON"},
		{"de.json", `[{"id": "login.title"}]`, "write one JSON object"},
		{"de.json", strings.Repeat(" ", maxFile) + "{}", "over the limit"},
		{"it.json", `{"login.title": "Accedi"}`, `"language.name" is missing`},
		{"tlh.json", `{"language.name": "tlhIngan"}`, "plural rules of tlh are not known"},
		{"german.json", `{}`, "name the file after its language's tag"},
	} {
		if _, err := load(t, c.name, c.content); err == nil || !strings.Contains(err.Error(), c.name) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60s: got %v, want %s", c.content, err, c.want)
		}
	}
	if _, err := load(t, "pt-BR.json", "{}", "pt_BR.json", "{}"); err == nil || !strings.Contains(err.Error(), "keep one") {
		t.Errorf("two files for one language: %v", err)
	}
	if _, err := Load(filepath.Join(t.TempDir(), "missing")); err == nil {
		t.Error("a missing folder is accepted")
	}
}

func TestWhatIsNotUsedGetsAWarning(t *testing.T) {
	s, err := load(t, "de.json", `{"login.titel": "a", "login.title": "b"}`, "fr.json.txt", "{}")
	if warnings := strings.Join(s.Warnings, "\n"); err != nil || !strings.Contains(warnings, `de.json: "login.titel" is not used`) || !strings.Contains(warnings, "fr.json.txt is not read") {
		t.Errorf("got %q, %v", warnings, err)
	}
	if got := s.Get("de").T("login.title", message.Count(1)); got != "b" {
		t.Errorf("the rest of the file gives %q", got)
	}
}

func TestTheBestOfABrowsersWishesIsChosen(t *testing.T) {
	s, err := load(t, "es-419.json", `{"language.name": "Español (Latinoamérica)"}`, "zh-Hant.json", `{"language.name": "繁體中文"}`, "no.json", `{"language.name": "Norsk"}`)
	if err != nil {
		t.Fatal(err)
	}
	for list, want := range map[string]string{
		"de-AT,de;q=0.9,en;q=0.8": "de", "en-US,de;q=0.9": "en", "nl, fr;q=0.5, de;q=0.7": "de", "de;q=0, fr;q=0.1": "fr", "DE": "de",
		"pt-PT": "pt-BR", "pt_BR": "pt-BR", "zh-CN": "zh-Hans", "zh": "zh-Hans", "zh-TW,zh;q=0.9": "zh-Hant", "es-MX": "es-419", "es-ES": "es",
		"nb-NO": "no", "uk, be": "", "*": "", "und": "", "": "", "x y z,;;q=,ja": "ja",
		"fr," + strings.Repeat("de-", 5000): "fr", strings.Repeat("nl,", 100) + "de": "",
	} {
		if got := s.Match(list); got != want {
			t.Errorf("%.40q gives %q, want %q", list, got, want)
		}
	}
}

func TestACopyOfTheEnglishFileStartsAnyLanguage(t *testing.T) {
	english, _ := files.ReadFile("en.json")
	s, err := load(t, "ko.json", strings.Replace(string(english), `"language.name": "English"`, `"language.name": "한국어"`, 1))
	if err != nil || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], `the plural form "one" is not used`) {
		t.Errorf("got %q, %v", s.Warnings, err)
	}
}
