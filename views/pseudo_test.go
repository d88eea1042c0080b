package views_test

import (
	"encoding/json"
	"maps"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/html"

	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
	"latchkey/views"
	"latchkey/views/locale"
)

// pseudoLanguage is the English catalogue with its letters replaced by full-width ones.
// Each message also starts with a private-use character of its own, which shows that it was rendered.
type pseudoLanguage struct {
	*locale.Locale
	marks map[string]rune
	// params has a value for each parameter of each message.
	params map[string][]message.Param
}

var (
	syntaxOrLetter = regexp.MustCompile(`\{\{.*?\}\}|</?(strong|a)>|[A-Za-z]`)
	parameter      = regexp.MustCompile(`\{\{\.(\w+)\}\}`)
)

func fullWidth(text string) string {
	return syntaxOrLetter.ReplaceAllStringFunc(text, func(match string) string {
		if len(match) > 1 {
			return match
		}
		return string('Ａ' + rune(match[0]-'A'))
	})
}

// englishForms returns the plural forms of each message.
func englishForms(t *testing.T) map[string]map[string]string {
	t.Helper()
	entries := map[string]json.RawMessage{}
	data, err := os.ReadFile("locale/en.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(data, &entries); err != nil {
		t.Fatal(err)
	}
	catalogue := map[string]map[string]string{}
	for key, entry := range entries {
		var forms map[string]string
		var text string
		if json.Unmarshal(entry, &text) == nil {
			forms = map[string]string{"other": text}
		} else if err := json.Unmarshal(entry, &forms); err != nil {
			t.Fatalf("%s: %v", key, err)
		}
		catalogue[key] = forms
	}
	return catalogue
}

func newPseudoLanguage(t *testing.T) pseudoLanguage {
	t.Helper()
	pseudo := pseudoLanguage{marks: map[string]rune{}, params: map[string][]message.Param{}}
	catalogue := englishForms(t)
	for key, forms := range catalogue {
		pseudo.marks[key] = '\uE000' + rune(len(pseudo.marks))
		for form, text := range forms {
			forms[form] = string(pseudo.marks[key]) + fullWidth(text)
			for _, match := range parameter.FindAllStringSubmatch(text, -1) {
				pseudo.params[key] = append(pseudo.params[key], message.Number(match[1], 2))
			}
		}
	}
	data, err := json.Marshal(catalogue)
	if err != nil {
		t.Fatal(err)
	}
	pseudo.Locale = withFile(t, "en-XA", data)
	return pseudo
}

var textAttribute = regexp.MustCompile(`^(alt|title|placeholder|label|download|aria-(label|description|roledescription|valuetext)|data-.*)$`)

// readableText returns all that a person can read or hear in HTML.
func readableText(page string) string {
	var text strings.Builder
	for tokens := html.NewTokenizer(strings.NewReader(page)); tokens.Next() != html.ErrorToken; {
		token := tokens.Token()
		if token.Type == html.TextToken {
			text.WriteString(token.Data + "\n")
		}
		for _, attr := range token.Attr {
			if file, ok := strings.CutPrefix(attr.Val, "data:text/plain;charset=utf-8,"); ok {
				file, _ = url.PathUnescape(file)
				text.WriteString(file + "\n")
			} else if textAttribute.MatchString(attr.Key) {
				text.WriteString(attr.Val + "\n")
			}
		}
	}
	return text.String()
}

var (
	// untranslatable matches product names, the paths of links in mail and of discovery, and what the script reads.
	untranslatable = regexp.MustCompile(`Firefox|Windows|Linux|Caddy|(?m:^/[a-z/]+$)|\{seconds\}|\.txt|/\.well-known/openid-configuration`)
	latinWords     = regexp.MustCompile(`[A-Za-z][ -~]*`)
)

func english(text string) []string {
	return latinWords.FindAllString(untranslatable.ReplaceAllString(text, ""), -1)
}

func pageTexts(t *testing.T, l *locale.Locale) map[string]string {
	p := views.Page{Locale: l, Portal: name, Now: now, Viewer: &views.Viewer{Login: email, Admin: true}, MailInTerminal: true, TextsInTerminal: true}
	p.Switcher = &views.Switcher{}
	pages := everyPage(p)
	for _, status := range append(slices.Clone(views.ErrorStatuses), 418) {
		pages["error "+strconv.Itoa(status)] = views.Error(p, views.ErrorData{Status: status})
	}
	p.Errors = []views.FieldError{{Field: "username", Message: name}}
	for _, p.Notice = range views.Notices {
		pages["notice "+string(p.Notice)] = views.Forgot(p)
	}
	texts := map[string]string{}
	for title, page := range pages {
		source := render(t, page)
		if !strings.Contains(source, `<html lang="`+l.Language()+`"`) {
			t.Errorf("%s does not declare its language", title)
		}
		texts[title] = readableText(source)
	}
	return texts
}

func letterTexts(t *testing.T, l *locale.Locale) map[string]string {
	texts := map[string]string{}
	// Longer names select the shorter forms of an SMS.
	for _, length := range []int{1, 35, 60} {
		long := strings.Repeat("α", length)
		for _, s := range []views.Sender{{Locale: l, Portal: long, Host: "β"}, {Locale: l, Portal: long, Host: long}} {
			for i, letter := range everyLetter(s) {
				mail, err := s.Mail(letter)
				if err != nil {
					t.Fatal(err)
				}
				if !strings.Contains(mail.HTML, `<html lang="`+l.Language()+`"`) {
					t.Errorf("mail %d does not declare its language", i)
				}
				texts["letter "+strconv.Itoa(i)] += strings.Join([]string{mail.Subject, mail.Text, readableText(mail.HTML), s.Text(letter), ""}, "\n")
			}
		}
	}
	return texts
}

// catalogueTexts has each message by itself, which covers refusals and warnings.
func catalogueTexts(pseudo pseudoLanguage) map[string]string {
	texts := map[string]string{}
	for key := range pseudo.marks {
		if code, ok := strings.CutPrefix(key, "refusal."); ok {
			texts[key] = pseudo.Refusal(&fault.Error{Code: fault.Code(code), Params: pseudo.params[key], Wait: time.Second})
		} else {
			for _, part := range pseudo.Parts(message.ID(key), pseudo.params[key]...) {
				texts[key] += part.Text
			}
		}
	}
	return texts
}

func TestNothingIsEnglishInAnotherLanguage(t *testing.T) {
	pseudo := newPseudoLanguage(t)
	texts := catalogueTexts(pseudo)
	maps.Copy(texts, pageTexts(t, pseudo.Locale))
	maps.Copy(texts, letterTexts(t, pseudo.Locale))
	for title, text := range texts {
		if found := english(text); found != nil {
			t.Errorf("%s has text from outside the catalogue, or lacks a parameter: %q", title, found)
		}
	}
}

func TestTheSamplesShowEveryMessageOfTheViews(t *testing.T) {
	pseudo := newPseudoLanguage(t)
	shown := map[rune]bool{}
	for _, texts := range []map[string]string{pageTexts(t, pseudo.Locale), letterTexts(t, pseudo.Locale)} {
		for _, text := range texts {
			for _, r := range text {
				shown[r] = true
			}
		}
	}
	for _, literal := range sourceLiterals(t) {
		if mark, isKey := pseudo.marks[literal.text]; isKey && !shown[mark] {
			t.Errorf("%s: no sample shows %s; add one to samples_test.go", literal.file, literal.text)
		}
	}
}
