package locale

import (
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/language"

	"latchkey/internal/kit/message"
)

func FuzzAnAcceptedCatalogueShowsEachOfItsMessagesOnOneLine(f *testing.F) {
	f.Add(`{"login.lead_app": "zu <strong>{{.app}}</strong>", "span.days": {"one": "{{ .count }} Tag", "other": "{{.count}}"}}`)
	f.Add(`{"login.lead_app": "{{{.app}}}", "login.title": {"Other": "a", "hash": ""}, "span.days": null}`)
	all := builtInCatalogue(englishTag)
	english := catalogue{"login.lead_app": all["login.lead_app"], "login.title": all["login.title"], "span.days": all["span.days"]}
	f.Fuzz(func(t *testing.T, file string) {
		s := newSet()
		if s.add("de.json", language.German, []byte(file), english) != nil {
			return
		}
		c, _ := parse([]byte(file))
		for id := range english {
			text := s.Get("de").layers[0].text(id, []message.Param{message.Count(2), message.Text("app", "Wiki")}, strings.Clone)
			if (text == "") != (c[id].Other == "") || strings.Contains(text, "{{") || strings.ContainsFunc(text, unicode.IsControl) {
				t.Errorf("%s shows %q", id, text)
			}
		}
	})
}

func FuzzAListOfWishesGivesTheFirstOfOurLanguagesOrNone(f *testing.F) {
	f.Add("de-AT-u-co-phonebk,zh-Hant;q=0.9,*;q=0.1")
	f.Add("fr-CA, de")
	s := newSet()
	f.Fuzz(func(t *testing.T, list string) {
		if tag := s.Match(list); tag != "" && (!s.Has(tag) || s.Match(tag) != tag) {
			t.Errorf("got %q", tag)
		}
		if tag := s.Match("ja," + list); tag != "ja" && !strings.Contains(list, "=") {
			t.Errorf("%q beats the first wish", tag)
		}
	})
}
