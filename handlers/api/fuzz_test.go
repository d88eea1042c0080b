package api

import (
	"encoding/json"
	"net/url"
	"strings"
	"testing"
	"time"

	"latchkey/db"
	"latchkey/handlers/web"
	"latchkey/internal/kit/fault"
)

func FuzzACursorReadsBackAndAnyOtherIsAPlaceOrARefusal(f *testing.F) {
	f.Add(int64(1_700_000_000_000), "a b", "MSBh")
	f.Add(int64(-1), "ü", "MSAA")
	f.Fuzz(func(t *testing.T, millis int64, id, typed string) {
		if got, err := (Paging{Cursor: typed}).after(); fault.Internal(err) != nil || (got.ID == "") != (err != nil || typed == "") || !web.IsText(got.ID) {
			t.Errorf("%q gives %+v, %v", typed, got, err)
		}
		if id == "" || !web.IsText(id) {
			return
		}
		last, same := db.Cursor{At: time.UnixMilli(millis), ID: id}, func(c db.Cursor) db.Cursor { return c }
		first, err := list(Paging{Limit: 1}, func(db.Cursor, int) ([]db.Cursor, error) { return []db.Cursor{last, {}}, nil }, same, same)
		if err != nil {
			t.Fatal(err)
		}
		next := *first.Body.Next
		if got, err := (Paging{Cursor: next}).after(); err != nil || got != last || url.QueryEscape(next) != next {
			t.Errorf("%+v gives %q, and that gives %+v, %v", last, next, got, err)
		}
	})
}

func FuzzAStructGetsOnlyTheTextThatWasCheckedInABody(f *testing.F) {
	for _, seed := range []string{`{"name":"a","groups":["b"]}`, `{"name":"a","Name":"b"}`, `{"groups":["\u0000"],"groups":[null]}`, `{"group\u017f":["\u0000"]}`, `{"name":null}`, `[]`, `{} {}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, body string) {
		if err := checkFields([]byte(body), true); err != nil {
			if fault.As(err) == nil {
				t.Errorf("not a refusal: %v", err)
			}
			return
		}
		// huma checks the map against the schema, and then decodes the struct.
		var checked map[string]any
		var got struct {
			Name   string
			Groups []string
		}
		if err := json.Unmarshal([]byte(body), &checked); err != nil || json.Unmarshal([]byte(body), &got) != nil {
			return
		}
		if name, _ := checked["name"].(string); got.Name != name || !web.IsText(got.Name+strings.Join(got.Groups, "")) {
			t.Errorf("%s is checked as %v, and used as %+v", body, checked, got)
		}
	})
}
