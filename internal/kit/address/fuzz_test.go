package address

import (
	"regexp"
	"strings"
	"testing"

	"latchkey/internal/kit/fault"
)

func FuzzALoginOrNameHasOneStoredFormOrARefusal(f *testing.F) {
	for _, seed := range []string{" Ana ", "Ana@Bücher.test", "a@xn--bcher-kva.test", "+49 (30) 123456", "٠٣٠ ١٢٣٤٥٦", "12-345", "e\u0301\u200d", "a\nb", "J\u030cose", "a@\x95.test"} {
		f.Add(seed)
	}
	phone := func(field, typed string) (string, error) { return Phone(field, typed, "DE") }
	f.Fuzz(func(t *testing.T, typed string) {
		for kind, check := range map[string]func(field, typed string) (string, error){"name": Name, "username": Username, "email": Email, "phone": phone} {
			stored, err := check("", typed)
			again, _ := check("", stored)
			if fault.Internal(err) != nil || err != nil && stored != "" || again != stored || strings.ContainsAny(stored, "\x00\r\n") {
				t.Errorf("the %s %+q gives %+q and %v, and that gives %+q", kind, typed, stored, err, again)
			}
			if kind == "username" && (IsPhone(stored) || strings.Contains(stored, "@")) {
				t.Errorf("the username %+q is another kind of login too", stored)
			}
		}
	})
}

func FuzzARespelledGroupNameFitsAHeaderAndStaysAsItIs(f *testing.F) {
	for _, seed := range []string{"Domain Admins", "/a/b", "a, b", "ｅveryone", "Ünï--Kö", "-a\u200d\u0301", "aа"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, foreign string) {
		name := GroupName(foreign)
		if Groups("", foreign) == nil && name != foreign || Groups("", name) == nil && (GroupName(name) != name || strings.ContainsAny(name, ",;|=: \t\r\n\x00")) {
			t.Errorf("%+q gives %+q, and that gives %+q", foreign, name, GroupName(name))
		}
	})
}

func FuzzAHostHasOneSpellingInASCII(f *testing.F) {
	for _, seed := range []string{"Bücher.test", "xn--bcher-kva.test", "a_b", "faß。test", "a/b", "a\u00ad.test", "\x95"} {
		f.Add(seed)
	}
	plain := regexp.MustCompile(`^[a-z0-9._-]*$`)
	f.Fuzz(func(t *testing.T, typed string) {
		host, ok := Host(typed)
		if again, still := Host(host); ok && (!still || again != host || !plain.MatchString(host)) {
			t.Errorf("%+q gives %q, and that gives %q, %v", typed, host, again, still)
		}
	})
}
