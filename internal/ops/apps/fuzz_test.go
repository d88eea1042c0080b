package apps

import (
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"latchkey/db"
	"latchkey/internal/kit/address"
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

func FuzzAnAppURLHasOneSpellingThatNeedsNoEscapingInAProxy(f *testing.F) {
	for _, seed := range []string{
		"https://Wiki.test:443/a b", "http://[::1]:8080", "https://*.bücher.test:8443/", "https://*.github.io", "https://a@b.test", "http://a.test:0", "http://a.test?",
		"http://a.test:80:80", "http://a]b", "http://a:b:1", "http://*.[::1]", "http://\x95.test",
	} {
		f.Add(seed)
	}
	plainHost := regexp.MustCompile(`^((\*\.)?[a-z0-9._-]+|\[[0-9a-f:.]+\])(:[1-9][0-9]{0,4})?$`)
	f.Fuzz(func(t *testing.T, typed string) {
		stored, host, err := checkURL(typed, true)
		if err != nil || typed == "" {
			return
		}
		if again, sameHost, err := checkURL(stored, true); err != nil || again != stored || sameHost != host || !plainHost.MatchString(host) {
			t.Fatalf("%q gives %q at %q, and that gives %q, %v", typed, stored, host, again, err)
		}
		app, visited := db.App{URL: stored, Host: host}, strings.Replace(host, "*", "a", 1)
		if home := HomeAt(app, visited); newList([]db.App{app}, "").AtURL(home) == nil {
			t.Errorf("%q does not lead into the app at %q", home, stored)
		}
	})
}

func FuzzAURLLeadsIntoAWildcardOnlyWithOneLabelMore(f *testing.F) {
	for _, seed := range []string{"https://A.apps.test:443/a#b", "https://a.b.apps.test", "https://apps.test", `https://b.test\\.apps.test`, "https://a.apps.test@b.test", "https://*.apps.test"} {
		f.Add(seed)
	}
	list := newList([]db.App{{URL: "https://*.apps.test", Host: "*.apps.test"}}, "portal.test")
	inside := regexp.MustCompile(`^(?i:https://[a-z0-9_-]{1,63}\.apps\.test)(:443)?($|[/?#])`)
	f.Fuzz(func(t *testing.T, raw string) {
		if list.AtURL(raw) != nil && !inside.MatchString(raw) {
			t.Errorf("%q leads into the app", raw)
		}
	})
}

func FuzzARedirectURIMayDifferOnlyInALoopbackPort(f *testing.F) {
	f.Add("http://127.0.0.1/cb", "http://127.0.0.1:5000/cb")
	f.Add("http://localhost", "http://localhost:1@b.test")
	f.Add("https://bücher.test/cb?a", "https://xn--bcher-kva.test/cb?a")
	f.Add("com.example.app:cb", "JavaScript:/a")
	f.Fuzz(func(t *testing.T, typed, asked string) {
		stored, err := checkRedirectURIs([]string{typed})
		if err != nil {
			return
		}
		own, _ := url.Parse(stored[0])
		if again, err := checkRedirectURIs(stored); err != nil || again[0] != stored[0] || own.Scheme == "javascript" || own.Scheme == "data" {
			t.Fatalf("%q gives %q, and that gives %q, %v", typed, stored, again, err)
		}
		if asked != stored[0] && AcceptsRedirect(db.App{RedirectURIs: stored}, asked) {
			u, err := url.Parse(asked)
			if err != nil || u.User != nil || u.Hostname() != own.Hostname() || u.RequestURI() != own.RequestURI() || !address.IsLoopback(u.Hostname()) {
				t.Errorf("%q is taken for %q", asked, stored)
			}
		}
	})
}

func FuzzAnAppsPathsReadBackAndCoverThemselves(f *testing.F) {
	f.Add("/wiki/", "/wiki/a%20b/")
	f.Add("", "/ü")
	f.Add("/.Latchkey", "/a/../b")
	f.Fuzz(func(t *testing.T, typed, typedPublic string) {
		own, err := checkPath(typed)
		if err != nil {
			return
		}
		app := db.App{Host: "a.test", Path: own}
		found, _ := newList([]db.App{app}, "").AtSite("a.test", own+"/")
		if again, err := checkPath(own); err != nil || again != own || found == nil {
			t.Fatalf("%q gives %q, and that gives %q, %v", typed, own, again, err)
		}
		if app.PublicPaths, err = checkPublicPaths([]string{typedPublic}, own); err != nil {
			return
		}
		if again, err := checkPublicPaths(app.PublicPaths, own); err != nil || !slices.Equal(again, app.PublicPaths) || !IsPublic(app, typedPublic) || IsPublic(app, own+"/") {
			t.Errorf("%q gives %q, and that gives %q, %v", typedPublic, app.PublicPaths, again, err)
		}
	})
}

func FuzzAClaimReadsBackAndReplacesNoneOfOurs(f *testing.F) {
	for _, seed := range []string{"role:staff=Editor", "https://a.test/roles:everyone= a=b:c ", "Sub:a=b", "a:b=", "a::b=c"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		claims, err := checkClaims([]string{typed})
		if err != nil {
			return
		}
		again, err := checkClaims([]string{formatClaim(claims[0])})
		if err != nil || again[0] != claims[0] || slices.Contains([]string{"sub", "email", "groups"}, strings.ToLower(claims[0].Name)) {
			t.Errorf("%q gives %q, and that gives %q, %v", typed, claims, again, err)
		}
	})
}
