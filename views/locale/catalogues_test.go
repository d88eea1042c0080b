package locale

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/language"

	"latchkey/internal/kit/message"
)

func eachLanguage(t *testing.T, check func(t *testing.T, l Language, c catalogue)) {
	for _, l := range builtIn {
		t.Run(l.Tag, func(t *testing.T) { check(t, l, builtInCatalogue(l.Tag)) })
	}
}

func TestEveryCatalogueIsListedByItsOwnName(t *testing.T) {
	if embedded, _ := files.ReadDir("."); len(embedded) != len(builtIn) {
		t.Errorf("%d files, but %d languages", len(embedded), len(builtIn))
	}
	eachLanguage(t, func(t *testing.T, l Language, c catalogue) {
		if c[nameKey].Other != l.Name {
			t.Errorf("listed as %q, but calls itself %q", l.Name, c[nameKey].Other)
		}
	})
}

func TestEveryCatalogueHasEveryKeyWithItsParametersTagsAndPluralForms(t *testing.T) {
	english := builtInCatalogue(englishTag)
	eachLanguage(t, func(t *testing.T, l Language, c catalogue) {
		forms, err := pluralForms(language.Make(l.Tag))
		if err != nil {
			t.Fatal(err)
		}
		for id := range c {
			if _, known := english[id]; !known {
				t.Errorf("English has no %s", id)
			}
		}
		for id, source := range english {
			want := []string{"other"}
			if source.plural {
				want = forms
			}
			if got := slices.Sorted(maps.Keys(c[id].forms())); !slices.Equal(got, want) {
				t.Errorf("%s has the forms %q, want %q", id, got, want)
			}
			if err := c[id].check(source); err != nil {
				t.Errorf("%s: %v", id, err)
			}
			for form, text := range c[id].forms() {
				// Arabic says one and two of a thing without the number.
				if l.Tag == "ar" && slices.Contains([]string{"zero", "one", "two"}, form) && strings.Contains(source.Other, "{{.count}}") {
					text += "{{.count}}"
				}
				if !slices.Equal(submatches(parameter, text), submatches(parameter, source.Other)) || !slices.Equal(submatches(anyTag, text), submatches(anyTag, source.Other)) {
					t.Errorf("%s: %q lacks a parameter or tag of %q", id, text, source.Other)
				}
			}
		}
	})
}

func TestPluralFormsAreCLDRs(t *testing.T) {
	for tag, want := range map[string]string{"de": "one other", "fr": "many one other", "ru": "few many one other", "ja": "other", "ar": "few many one other two zero"} {
		if got, err := pluralForms(language.Make(tag)); err != nil || strings.Join(got, " ") != want {
			t.Errorf("%s has %q, %v", tag, got, err)
		}
	}
}

// Each language's stem for a term must be in every message that has the term in English.
func TestEachLanguageKeepsToOneWordForATerm(t *testing.T) {
	terms := []string{"passkey", "authenticator app", "recovery code"}
	stems := map[string][]string{
		"en":      terms,
		"de":      {"passkey", "authenticator-app", "wiederherstellungscode"},
		"es":      {"llave de acceso|llaves de acceso", "de autenticación", "de recuperación"},
		"fr":      {"clé d’accès|clés d’accès", "d’authentification", "de récupération"},
		"pt-BR":   {"chave de acesso|chaves de acesso", "autenticador", "de recuperação"},
		"ru":      {"доступа", "аутентификатор", "резервн"},
		"ja":      {"パスキー", "認証アプリ", "リカバリーコード"},
		"zh-Hans": {"通行密钥", "身份验证器", "恢复码"},
		"ar":      {"مفتاح مرور|مفتاح المرور|مفاتيح المرور", "مصادقة", "استرداد"},
	}
	english := builtInCatalogue(englishTag)
	eachLanguage(t, func(t *testing.T, l Language, c catalogue) {
		for id, source := range english {
			for i, term := range terms {
				text := strings.ToLower(strings.ReplaceAll(c[id].Other, "\u00ad", ""))
				has := func(stem string) bool { return strings.Contains(text, stem) }
				// One message names the method's id, which is never translated.
				if strings.Contains(strings.ToLower(source.Other), term) && id != "refusal.api_factor_unknown" && !slices.ContainsFunc(strings.Split(stems[l.Tag][i], "|"), has) {
					t.Errorf("%s has another word for %s: %s", id, term, c[id].Other)
				}
			}
		}
	})
}

func TestDatesWaitsAndPluralsFollowTheLanguage(t *testing.T) {
	s, date := newSet(), time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC)
	for _, c := range []struct{ got, want string }{
		{s.Get("de").Date(date), "2. März 2026"},
		{s.Get("es").Date(date), "2 de marzo de 2026"},
		{s.Get("ru").Date(date), "2 марта 2026"},
		{s.Get("ja").Date(date), "2026年3月2日"},
		{s.Get("de").Ago(date, date.Add(3*day)), "vor 3 Tagen"},
		{s.Get("ru").Span(21 * day), "21 день"},
		{s.Get("ru").Span(3 * day), "3 дня"},
		{s.Get("ru").Span(11 * day), "11 дней"},
		{s.Get("ar").Span(2 * day), "يومين"},
		{s.Get("ar").Span(7 * day), "7 أيام"},
	} {
		if !strings.HasPrefix(strings.ReplaceAll(c.got, "\u00a0", " "), c.want) {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}

func TestOnlyRightToLeftTextIsolatesAnAddress(t *testing.T) {
	s := newSet()
	for _, c := range []struct{ tag, value, want string }{
		{"ar", "+14155550101", "\u2066+14155550101\u2069"},
		{"ar", "1st@example.com", "\u20661st@example.com\u2069"},
		{"ar", "123456", "123456"},
		{"ar", "ليلى", "ليلى"},
		{"de", "+14155550101", "+14155550101"},
	} {
		text := s.Get(c.tag).T("account.lead_named", message.Text("name", c.value))
		if !strings.Contains(text, c.want) || strings.Count(text, startIsolate) != strings.Count(c.want, startIsolate) {
			t.Errorf("%s shows %+q", c.tag, text)
		}
	}
}
