package ldap

import (
	"encoding/hex"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	goldap "github.com/go-ldap/ldap/v3"

	"latchkey/internal/kit/address"
	"latchkey/internal/kit/config"
)

// asksOnlyFor reports whether a filter, as it is sent, is a choice of comparisons with exactly that value.
func asksOnlyFor(filter, value string) bool {
	packet, err := goldap.CompileFilter(filter)
	if err != nil || packet.Tag != goldap.FilterOr || len(packet.Children) == 0 {
		return false
	}
	for _, term := range packet.Children {
		if term.Tag != goldap.FilterEqualityMatch || term.Children[1].Data.String() != value {
			return false
		}
	}
	return true
}

func FuzzALoginIsOnlyEverAValueInAFilter(f *testing.F) {
	for _, seed := range []string{"ana", "*", "a)(uid=*", `a\2a@b.test`, "a\x00\xff", "ü:=\ufffd"} {
		f.Add(seed)
	}
	s := schemaOf(config.LDAP{Kind: config.ActiveDirectory})
	f.Fuzz(func(t *testing.T, login string) {
		if filter := s.loginFilter(login); !asksOnlyFor(filter, login) {
			t.Errorf("%q gives %s", login, filter)
		}
	})
}

func FuzzAnEntrysIDFindsTheSameBytes(f *testing.F) {
	f.Add("\x00(*)\\\xff0123456789", true)
	f.Add("5d1c7a52-0b0e-103f-8d5e-*", false)
	f.Fuzz(func(t *testing.T, raw string, binary bool) {
		s := schema{id: "entryUUID"}
		if binary {
			s.id = "objectGUID"
		}
		id := s.idOf(goldap.NewEntry("", map[string][]string{s.id: {raw}}))
		if filter, ok := s.idFilter(id); id != "" && (!ok || !asksOnlyFor(or(filter), raw) || !utf8.ValidString(id) || strings.Contains(id, "\x00")) {
			t.Errorf("%q has the id %q, which gives %s", raw, id, filter)
		}
	})
}

func FuzzAnAdminsFilterCannotSwallowTheLogin(f *testing.F) {
	for _, seed := range []string{"(a=b)", "(&(a=*)(!(b:1.2:=c))(|(d>=1)(e=f*g)))", "(a=b))", "(|(a=b)", "((a=b))", "a=b", `(a=\28)`} {
		f.Add(seed)
	}
	base, err := config.Parse([]string{"LATCHKEY_LDAP_URL=ldaps://ldap.test", "LATCHKEY_LDAP_BASE_DN=dc=test"})
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, filter string) {
		cfg, mistakes := base.With(config.Values{"ldap-user-filter": {Text: filter, Source: config.FromStore}})
		if mistakes != nil {
			return
		}
		packet, err := goldap.CompileFilter(and(schemaOf(cfg.LDAP).userFilter, equals("uid", "ana")))
		if err != nil || len(packet.Children) != 2 {
			t.Fatalf("%q is accepted, and cannot be joined to a login: %v", filter, err)
		}
		if login, _ := goldap.DecompileFilter(packet.Children[1]); login != "(uid=ana)" {
			t.Errorf("beside %q the login becomes %s", filter, login)
		}
	})
}

func FuzzTwoDNsAreEqualOnlyIfTheirValuesAre(f *testing.F) {
	f.Add("Ana  Lima", " ana lima")
	f.Add("a,ou=b", `a\,ou=b`)
	f.Add("#41+sn=Ü", "a\x00")
	f.Fuzz(func(t *testing.T, a, b string) {
		if !utf8.ValidString(a) || !utf8.ValidString(b) {
			return
		}
		plain := "cn=" + goldap.EscapeDN(a) + ",dc=test"
		inHex := "CN=" + regexp.MustCompile(`..`).ReplaceAllString(hex.EncodeToString([]byte(b)), `\$0`) + ", DC=Test"
		if (normalDN(plain) == normalDN(inHex)) != (fold(a) == fold(b)) {
			t.Errorf("%s gives %s, and %s gives %s", plain, normalDN(plain), inHex, normalDN(inHex))
		}
	})
}

func FuzzAnEntryHasItsLoginsInTheirStoredForm(f *testing.F) {
	f.Add("uid=Bo+cn=x,dc=test", "Ana", "Bo", "Ana@Example.com", " Ana Lima ")
	f.Add("uid=#04", "a@b.test", "+49 30 123456", "<a>", "a\nb")
	s := schemaOf(config.LDAP{})
	f.Fuzz(func(t *testing.T, dn, uid, otherUID, mail, name string) {
		e := s.entry(goldap.NewEntry(dn, map[string][]string{"uid": {uid, otherUID}, "mail": {mail}, "cn": {name}}))
		username, _ := address.Username("", e.Username)
		email, _ := address.Email("", e.Email)
		if shown, _ := address.Name("", e.Name); username != e.Username || email != e.Email || shown != e.Name {
			t.Errorf("%+q would be stored as %+q", []string{e.Username, e.Email, e.Name}, []string{username, email, shown})
		}
	})
}

func FuzzAnEntryIsActiveUntilItsDayOfExpiry(f *testing.F) {
	const today, ticksToday = 20_000, 133_724_736_000_000_000
	for _, seed := range []int64{-1, 0, today, today + 1, ticksToday, ticksToday + ticksPerSecond, 1<<63 - 1} {
		f.Add(seed)
	}
	now := time.Date(2024, time.October, 4, 0, 0, 0, 0, time.UTC)
	f.Fuzz(func(t *testing.T, n int64) {
		for attribute, firstActive := range map[string]int64{"shadowExpire": today + 1, "accountExpires": ticksToday + ticksPerSecond} {
			e := schema{}.entry(goldap.NewEntry("", map[string][]string{attribute: {strconv.FormatInt(n, 10)}}))
			if e.Active(now) != (n <= 0 || n >= firstActive) {
				t.Errorf("%s=%d expires at %v", attribute, n, e.expires)
			}
		}
	})
}
