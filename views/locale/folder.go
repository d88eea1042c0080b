package locale

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"latchkey/internal/kit/message"
	"latchkey/internal/kit/textfile"
)

const (
	maxFile      = 1 << 20
	maxLanguages = 50
	// maxMistakes is how many of a file's mistakes are listed.
	maxMistakes = 10
	nameKey     = "language.name"
)

// Load returns the built-in languages with the operator's folder, if there is one, laid over them.
// The error names each bad file, with its keys.
func Load(dir string) (*Set, error) {
	s := newSet()
	if dir == "" {
		return s, nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, fmt.Errorf("%w; name a folder that holds files such as de.json", err)
	}
	english, paths := builtInCatalogue(englishTag), map[string]string{}
	var mistakes []error
	for _, entry := range entries {
		path, extension := filepath.Join(dir, entry.Name()), filepath.Ext(entry.Name())
		switch tag, err := tagOfFile(strings.TrimSuffix(entry.Name(), extension)); {
		case strings.HasPrefix(entry.Name(), "."):
			// Editors, macOS and Kubernetes leave these.
		case !strings.EqualFold(extension, ".json"):
			s.Warnings = append(s.Warnings, path+" is not read, as its name does not end in .json")
		case err != nil:
			mistakes = append(mistakes, fmt.Errorf("%s: %w", path, err))
		case paths[tag.String()] != "":
			mistakes = append(mistakes, fmt.Errorf("%s: %s is for %s too; keep one", path, paths[tag.String()], tag))
		case len(s.All) == maxLanguages && !s.Has(tag.String()):
			mistakes = append(mistakes, fmt.Errorf("%s: a portal can have %d languages; remove some", path, maxLanguages))
		default:
			paths[tag.String()] = path
			mistakes = append(mistakes, s.readFile(path, tag, english))
		}
	}
	return s, errors.Join(mistakes...)
}

// tagOfFile takes Weblate's pt_BR and go-i18n's active.de too.
func tagOfFile(name string) (language.Tag, error) {
	tag, err := language.Parse(strings.TrimPrefix(name, "active."))
	if _, confidence := tag.Base(); err != nil || confidence != language.Exact {
		return tag, errors.New("name the file after its language's tag, such as de.json or pt-BR.json")
	}
	return tag, nil
}

func (s *Set) readFile(path string, tag language.Tag, english catalogue) error {
	text, err := textfile.Read(path, maxFile)
	if err != nil {
		return err
	}
	mistakes := s.add(path, tag, []byte(text), english)
	mistakes = mistakes[:min(len(mistakes), maxMistakes)]
	for i, mistake := range mistakes {
		mistakes[i] = fmt.Errorf("%s: %w", path, mistake)
	}
	return errors.Join(mistakes...)
}

// add lays a file over its language, unless it has mistakes.
func (s *Set) add(path string, tag language.Tag, data []byte, english catalogue) (mistakes []error) {
	c, err := parse(data)
	if err != nil {
		return []error{err}
	}
	forms, err := pluralForms(tag)
	if err != nil {
		return []error{err}
	}
	s.warnOfUnused(path, c, english, forms)
	maps.DeleteFunc(c, func(id message.ID, _ entry) bool { return english[id].Other == "" })
	for _, id := range slices.Sorted(maps.Keys(c)) {
		if err := c[id].check(english[id]); err != nil {
			mistakes = append(mistakes, fmt.Errorf("%q: %w", id, err))
		}
	}
	l, err := s.named(tag.String(), strings.TrimSpace(c[nameKey].Other))
	if err != nil {
		mistakes = append(mistakes, fmt.Errorf("%q %w", nameKey, err))
	}
	if mistakes != nil {
		return mistakes
	}
	own, err := newLayer(tag, c)
	if err != nil {
		return []error{err}
	}
	s.put(l, own)
	return nil
}

// warnOfUnused does not refuse, so that an upgrade may drop a message, and a copy of the English file is a start for any language.
func (s *Set) warnOfUnused(path string, c, english catalogue, forms []string) {
	warned := map[string]bool{}
	for _, id := range slices.Sorted(maps.Keys(c)) {
		if _, known := english[id]; !known {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s: %.100q is not used, as no message has that key; correct or remove it", path, id))
			continue
		}
		for form := range c[id].forms() {
			if !slices.Contains(forms, form) && !warned[form] {
				warned[form] = true
				s.Warnings = append(s.Warnings, fmt.Sprintf("%s: the plural form %q is not used, in %q or elsewhere; this language has %s", path, form, id, strings.Join(forms, ", ")))
			}
		}
	}
}

// named returns a language under the name that its file gives it, if any.
func (s *Set) named(tag, name string) (Language, error) {
	for _, l := range s.All {
		switch {
		case l.Tag == tag && name == "":
			return l, nil
		case l.Tag != tag && l.Name == name:
			return l, fmt.Errorf("is %q, as for %s; give the language its own name, which the switcher shows", name, l.Tag)
		}
	}
	if name == "" {
		return Language{}, fmt.Errorf("is missing: give the new language its name there, or name the file after one of %s", strings.Join(s.Tags(), ", "))
	}
	return Language{tag, name}, nil
}
