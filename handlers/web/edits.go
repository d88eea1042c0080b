package web

import (
	"net/url"

	"latchkey/internal/kit/edit"
	"latchkey/internal/kit/fault"
)

// shownPrefix starts the name of a hidden field that holds what another field showed at first.
// A form that has none overwrites what is stored.
const shownPrefix = "shown_"

// EditedField returns a text field with the value that it showed.
func (r *Request) EditedField(name string) edit.Field {
	return edit.Field{Value: r.Field(name), Shown: r.Given(shownPrefix + name)}
}

// EditedFlag returns a checkbox with the value that it showed.
func (r *Request) EditedFlag(name string) edit.Flag {
	f := edit.Flag{Value: r.Checked(name)}
	if r.Given(shownPrefix+name) != nil {
		f.Shown = new(r.Checked(shownPrefix + name))
	}
	return f
}

// EditedList returns the items of a list with those that it showed, which are sent one to a line.
func (r *Request) EditedList(name string, items []string) edit.List {
	l := edit.List{Items: items}
	if r.Given(shownPrefix+name) != nil {
		l.Shown = new(r.Lines(shownPrefix + name))
	}
	return l
}

// Offered reports whether the form had a field, even if that is a checkbox which was left empty.
func (r *Request) Offered(name string) bool {
	return r.Given(name) != nil || r.Given(shownPrefix+name) != nil
}

// forgetShown makes a form that comes back with a conflict start from the stored value of that
// field. The person has now seen it, so saving again replaces it.
func forgetShown(typed url.Values, refusal *fault.Error) {
	if refusal.Code == edit.Conflict {
		typed.Del(shownPrefix + refusal.Field)
	}
}
