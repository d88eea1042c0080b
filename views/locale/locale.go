// Package locale holds the catalogues, and turns messages into text.
package locale

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"

	"latchkey/internal/kit/message"
)

// Locale gives the text of messages in one language.
type Locale struct {
	language    string
	rightToLeft bool
	// layers are searched in order: the operator's file, the built-in one, and those of the fallback language.
	layers []*layer
}

// layer is one catalogue, ready to use.
type layer struct {
	localizer *i18n.Localizer
	// fixed holds the messages that have no parameters. Most have none, and the localizer
	// allocates on every call.
	fixed map[message.ID]string
}

func newLayer(tag language.Tag, c catalogue) (*layer, error) {
	bundle := i18n.NewBundle(tag)
	l := &layer{localizer: i18n.NewLocalizer(bundle), fixed: map[message.ID]string{}}
	var varying []*i18n.Message
	for id, e := range c {
		if e.plural || strings.Contains(e.Other, "{{") {
			varying = append(varying, e.message(id))
		} else if e.Other != "" {
			l.fixed[id] = e.Other
		}
	}
	if err := bundle.AddMessages(tag, varying...); err != nil {
		return nil, fmt.Errorf("the plural rules of %s are not known; name the file after another language", tag)
	}
	return l, nil
}

// text returns nothing if the layer lacks the message, or the plural form that it needs.
func (l *layer) text(id message.ID, params []message.Param, show func(string) string) string {
	if text, ok := l.fixed[id]; ok {
		return text
	}
	values := make(map[string]string, len(params))
	config := i18n.LocalizeConfig{MessageID: string(id), TemplateData: values}
	for _, p := range params {
		if values[p.Name] = show(p.Value); p.Name == message.CountName {
			config.PluralCount = p.Value
		}
	}
	text, err := l.localizer.Localize(&config)
	if err != nil {
		return ""
	}
	return text
}

// Language is the BCP 47 tag, such as "en".
func (l *Locale) Language() string { return l.language }

// T returns the text of a message. An id that every catalogue lacks is returned as it is.
func (l *Locale) T(id message.ID, params ...message.Param) string {
	for _, layer := range l.layers {
		if text := layer.text(id, params, l.Isolate); text != "" {
			return text
		}
	}
	return string(id)
}

// Text is T for a message that was made elsewhere.
func (l *Locale) Text(m message.Message) string { return l.T(m.ID, m.Params...) }

// Texts returns the text of each message.
func (l *Locale) Texts(messages []message.Message) []string {
	texts := make([]string, len(messages))
	for i, m := range messages {
		texts[i] = l.Text(m)
	}
	return texts
}

// List joins names, as in "staff, sales".
func (l *Locale) List(names []string) string { return l.join(names, "list.separator") }

// Details joins independent facts into one line, leaving out empty ones.
func (l *Locale) Details(facts ...string) string {
	return l.join(slices.DeleteFunc(slices.Clone(facts), func(fact string) bool { return fact == "" }), "list.detail_separator")
}

func (l *Locale) join(items []string, separator message.ID) string {
	isolated := make([]string, len(items))
	for i, item := range items {
		isolated[i] = l.Isolate(item)
	}
	return strings.Join(isolated, l.T(separator))
}
