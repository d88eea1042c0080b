package locale

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/language"

	"latchkey/internal/kit/message"
)

// maxText is the most bytes of one text.
const maxText = 4000

var (
	parameter = regexp.MustCompile(`\{\{ ?\.(\w+) ?\}\}`)
	// otherSyntax is a parameter as other formats write it, which would be shown as it is.
	otherSyntax = regexp.MustCompile(`\{\{|\}\}|\{\.?\w+\}`)
	anyTag      = regexp.MustCompile(`</?(\w+)(?:\s[^<>]*|/)?>`)
)

// submatches returns what the pattern's groups matched, sorted and each once.
func submatches(pattern *regexp.Regexp, text string) []string {
	var found []string
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return slices.Compact(slices.Sorted(slices.Values(found)))
}

// pluralForms returns the forms that a language has. go-i18n keeps its rules to itself, so this asks it.
func pluralForms(tag language.Tag) ([]string, error) {
	probe, err := newLayer(tag, catalogue{nameKey: {Zero: "zero", One: "one", Two: "two", Few: "few", Many: "many", Other: "other", plural: true}})
	if err != nil {
		return nil, err
	}
	counts := []message.Param{message.Count(1_000_000), message.Text(message.CountName, "1.5")}
	for n := range 200 {
		counts = append(counts, message.Count(n))
	}
	forms := map[string]bool{}
	for _, count := range counts {
		forms[probe.text(nameKey, []message.Param{count}, strings.Clone)] = true
	}
	return slices.Sorted(maps.Keys(forms)), nil
}

// check returns what is wrong with a translation of the English entry.
func (e entry) check(english entry) error {
	texts := e.forms()
	for _, form := range slices.Sorted(maps.Keys(texts)) {
		if form != "other" && !english.plural {
			return errors.New("it has no count, so write one text in place of the plural forms")
		}
		if err := checkText(texts[form], english.Other); err != nil {
			return err
		}
	}
	return nil
}

// checkText allows a translation to leave out a parameter or a tag, but not to add one.
func checkText(text, english string) error {
	switch {
	case len(text) > maxText:
		return fmt.Errorf("it is longer than %d bytes; shorten it", maxText)
	case strings.ContainsFunc(text, unicode.IsControl):
		return errors.New("it has a line break or another control character; write it as one line")
	case otherSyntax.MatchString(parameter.ReplaceAllString(text, "x")), strings.Contains(text, "{{{"):
		return errors.New("write each parameter exactly as {{.name}}, and use no other braces")
	}
	known := submatches(parameter, english)
	for _, name := range submatches(parameter, text) {
		if !slices.Contains(known, name) {
			return fmt.Errorf("it has no parameter {{.%s}}; the English text is %q", name, english)
		}
	}
	added := func(tag string) bool { return !strings.Contains(english, "<"+tag+">") }
	if slices.ContainsFunc(submatches(anyTag, text), added) || anyTag.MatchString(tagged.ReplaceAllString(text, "")) {
		return fmt.Errorf("use only the tags of the English text, each closed and with nothing added: %q", english)
	}
	return nil
}
