package locale

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/nicksnyder/go-i18n/v2/i18n"

	"latchkey/internal/kit/message"
)

// catalogue is a file in go-i18n's JSON format, with flat keys.
type catalogue map[message.ID]entry

// entry is a text, or one for each plural form. An empty text is one that is not translated yet.
type entry struct {
	Zero, One, Two, Few, Many, Other string
	// These are notes that translation tools write.
	Description, Hash string

	plural bool
}

// forms returns the texts that an entry has, by CLDR's names.
func (e entry) forms() map[string]string {
	forms := map[string]string{}
	for name, text := range map[string]string{"zero": e.Zero, "one": e.One, "two": e.Two, "few": e.Few, "many": e.Many, "other": e.Other} {
		if text != "" {
			forms[name] = text
		}
	}
	return forms
}

// message gives a plain text every form, so that it serves for any count.
func (e entry) message(id message.ID) *i18n.Message {
	if !e.plural {
		e.Zero, e.One, e.Two, e.Few, e.Many = e.Other, e.Other, e.Other, e.Other, e.Other
	}
	return &i18n.Message{ID: string(id), Zero: e.Zero, One: e.One, Two: e.Two, Few: e.Few, Many: e.Many, Other: e.Other}
}

// parse reads key by key, since json.Unmarshal would let the second of two equal keys win unnoticed.
func parse(data []byte) (catalogue, error) {
	if at := bytes.IndexFunc(data, func(r rune) bool { return r == 0 || r == utf8.RuneError }); at >= 0 {
		return nil, fmt.Errorf("line %d is not UTF-8, or has a damaged character; save the file as UTF-8, and check that line", lineAt(data, at))
	}
	var whole json.RawMessage
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, &whole)); ok {
		return nil, fmt.Errorf("line %d is not valid JSON; look for a missing or extra comma, quote or brace, a curly quote, or a comment", lineAt(data, max(int(syntax.Offset)-1, 0)))
	}
	c, decoder := catalogue{}, json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if start, _ := decoder.Token(); start != json.Delim('{') {
		return nil, errors.New(`write one JSON object, such as {"login.title": "Sign in"}`)
	}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		id := message.ID(token.(string))
		if _, twice := c[id]; twice {
			return nil, fmt.Errorf("%.100q is there twice; keep one", id)
		}
		if c[id], err = parseEntry(decoder, data); err != nil {
			return nil, fmt.Errorf(`%.100q must be a text in quotes, or plural forms such as {"one": "...", "other": "..."}; write keys whole, not nested`, id)
		}
	}
	return c, nil
}

func lineAt(data []byte, offset int) int { return 1 + bytes.Count(data[:offset], []byte("\n")) }

func parseEntry(decoder *json.Decoder, data []byte) (e entry, err error) {
	if bytes.HasPrefix(bytes.TrimLeft(data[decoder.InputOffset():], ": \t\r\n"), []byte(`"`)) {
		err = decoder.Decode(&e.Other)
		return e, err
	}
	err = decoder.Decode(&e)
	e.plural = true
	return e, err
}
