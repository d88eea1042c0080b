package apps

import (
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"latchkey/db"
)

func FuzzAForwardedURIIsPublicOnlyHoweverItIsRead(f *testing.F) {
	for _, seed := range []string{"/public", "/public/a?b", "/public/../admin", "/public%2f..%2fadmin", "/public/%252e%252e/admin", `/public/..\admin`, "/public/..;/admin", "/publicity"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, uri string) {
		if !IsPublic(db.App{PublicPaths: []string{"/public"}}, uri) {
			return
		}
		read, _, _ := strings.Cut(uri, "?")
		for range 2 {
			var err error
			read, err = url.PathUnescape(read)
			if clean := path.Clean(strings.NewReplacer(`\`, "/", ";", "").Replace(read)); err != nil || !strings.HasPrefix(clean+"/", "/public/") {
				t.Fatalf("%q is public, and a server may read it as %q", uri, clean)
			}
		}
	})
}

func FuzzAPathIsGivenToAnAppOnlyIfEveryReadingAgrees(f *testing.F) {
	for _, seed := range []string{"/", "/admin/a?b", "/ADMIN", "/a/../admin", "/%61dmin", "/admin.", "/%2561dmin", `/a\..\admin`, "/admin;a", "/administer", "/admin%3Fa", "/a%25/%23b"} {
		f.Add(seed)
	}
	list := newList([]db.App{{Host: "a.test"}, {Host: "a.test", Path: "/admin"}}, "portal.test")
	f.Fuzz(func(t *testing.T, uri string) {
		app, _ := list.AtSite("a.test", uri)
		read, _, _ := strings.Cut(uri, "?")
		for round := 0; app != nil && round < 3; round++ {
			parsed, lenient := read[:strings.IndexAny(read+"?", "?#")], strings.NewReplacer(`\`, "/", ";", "/")
			for _, reading := range []string{read, path.Clean(parsed), strings.ToLower(path.Clean(lenient.Replace(read)))} {
				if strings.HasPrefix(reading+"/", "/admin/") != (app.Path != "") {
					t.Fatalf("%q goes to the app at %q, and a server may read it as %q", uri, app.Path, reading)
				}
			}
			if decoded, err := url.PathUnescape(read); err == nil {
				read = decoded
			}
		}
	})
}

func FuzzTheShortCutReadsAPathAsTheLongWayDoes(f *testing.F) {
	for c := range 256 {
		for _, shape := range []string{"/A%s", "/%s/b", "/a%s/b", "/a%s41", "/a/%sb"} {
			f.Add(strings.Replace(shape, "%s", string(rune(c)), 1))
		}
	}
	f.Fuzz(func(t *testing.T, raw string) {
		got, gotOK := lenientReadings(raw)
		if want, ok := decodedReadings(raw); gotOK != ok || !slices.Equal(got, want) {
			t.Fatalf("%q is read as %q, want %q", raw, got, want)
		}
	})
}
