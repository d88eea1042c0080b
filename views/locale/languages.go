package locale

import (
	"cmp"
	"embed"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/language"
)

//go:embed *.json
var files embed.FS

// Language is a BCP 47 tag, and the language's own name for itself.
type Language struct{ Tag, Name string }

const englishTag = "en"

// builtIn repeats each catalogue's language.name, so that listing them parses none.
var builtIn = []Language{
	{englishTag, "English"},
	{"de", "Deutsch"},
	{"es", "Español"},
	{"fr", "Français"},
	{"pt-BR", "Português (Brasil)"},
	{"ru", "Русский"},
	{"ja", "日本語"},
	{"zh-Hans", "简体中文"},
	{"ar", "العربية"},
}

// builtInCatalogue panics on a fault, as the files are embedded and tested.
func builtInCatalogue(tag string) catalogue {
	data, err := files.ReadFile(tag + ".json")
	if err != nil {
		panic(err)
	}
	c, err := parse(data)
	if err != nil {
		panic(err)
	}
	return c
}

// builtInLayers parses each catalogue when it is first needed.
var builtInLayers = func() map[string]func() *layer {
	layers := map[string]func() *layer{}
	for _, l := range builtIn {
		layers[l.Tag] = sync.OnceValue(func() *layer {
			parsed, err := newLayer(language.Make(l.Tag), builtInCatalogue(l.Tag))
			if err != nil {
				panic(err)
			}
			return parsed
		})
	}
	return layers
}()

// English is the language of commands, logs and answers to programs. No operator's file changes it.
var English = sync.OnceValue(func() *Locale {
	return &Locale{language: englishTag, layers: []*layer{builtInLayers[englishTag]()}}
})

// Set is the languages of a portal: the built-in ones, and those of the operator's folder.
type Set struct {
	// All lists them in the order to show them in.
	All []Language
	// Warnings name what the folder holds that is not used.
	Warnings []string

	locales map[string]func() *Locale
}

func newSet() *Set {
	s := &Set{locales: map[string]func() *Locale{}}
	for _, l := range builtIn {
		s.put(l, nil)
	}
	return s
}

// put adds or replaces a language. own is the operator's catalogue, or nil.
func (s *Set) put(l Language, own *layer) {
	if i := slices.IndexFunc(s.All, func(other Language) bool { return other.Tag == l.Tag }); i >= 0 {
		s.All[i] = l
	} else {
		s.All = append(s.All, l)
	}
	s.locales[l.Tag] = sync.OnceValue(func() *Locale {
		tag := language.Make(l.Tag)
		locale := &Locale{language: l.Tag, rightToLeft: isRightToLeft(tag)}
		if own != nil {
			locale.layers = append(locale.layers, own)
		}
		if parsed := builtInLayers[l.Tag]; parsed != nil {
			locale.layers = append(locale.layers, parsed())
		}
		if l.Tag != englishTag {
			locale.layers = append(locale.layers, s.Get(fallback(tag)).layers...)
		}
		return locale
	})
}

// fallback is English, or for an added variant such as de-CH, its built-in language.
func fallback(tag language.Tag) string {
	if builtInLayers[tag.String()] != nil {
		return englishTag
	}
	return cmp.Or(nearest(builtIn, tag), englishTag)
}

// Tags lists the tags of All.
func (s *Set) Tags() []string {
	tags := make([]string, len(s.All))
	for i, l := range s.All {
		tags[i] = l.Tag
	}
	return tags
}

// Has reports whether a tag is exactly one of the set's.
func (s *Set) Has(tag string) bool { return s.locales[tag] != nil }

// Get returns the first of the tags that the set has, or English.
func (s *Set) Get(tags ...string) *Locale {
	if i := slices.IndexFunc(tags, s.Has); i >= 0 {
		return s.locales[tags[i]]()
	}
	return s.locales[englishTag]()
}

// maxWishes is the most bytes of a list of wishes that are read.
const maxWishes = 256

// Match returns the tag that best fits a list of wishes, or nothing. The list is as in Accept-Language,
// and a part that cannot be read is skipped.
func (s *Set) Match(list string) string {
	if len(list) > maxWishes {
		list = list[:max(strings.LastIndexByte(list[:maxWishes], ','), 0)]
	}
	best, bestWeight := "", float32(0)
	for wish := range strings.SplitSeq(list, ",") {
		tags, weights, err := language.ParseAcceptLanguage(wish)
		if err != nil || len(tags) == 0 || weights[0] <= bestWeight {
			continue
		}
		if found := nearest(s.All, tags[0]); found != "" {
			best, bestWeight = found, weights[0]
		}
	}
	return best
}

// nearest returns the language that has the wished tag or a parent of it, or else its language and script.
// Unlike language.Matcher, it never offers another language that the reader is thought to know.
func nearest(languages []Language, wish language.Tag) string {
	base, confidence := wish.Base()
	if confidence != language.Exact {
		return ""
	}
	script, _ := wish.Script()
	var related []string
	for _, l := range languages {
		if code, _, _ := strings.Cut(l.Tag, "-"); sameLanguage(code, base.String()) {
			if its, _ := language.Make(l.Tag).Script(); its == script {
				related = append(related, l.Tag)
			}
		}
	}
	if len(related) == 0 {
		return ""
	}
	for tag := wish; len(related) > 1 && !tag.IsRoot(); tag = tag.Parent() {
		if slices.Contains(related, tag.String()) {
			return tag.String()
		}
	}
	return related[0]
}

// sameLanguage allows for browsers that ask for Norwegian as no, and for others that ask for nb.
func sameLanguage(a, b string) bool {
	return a == b || a == "no" && b == "nb" || a == "nb" && b == "no"
}
