package config

import (
	"maps"
	"net"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"latchkey/internal/kit/address"
	"latchkey/internal/kit/fault"
)

func FuzzAnEnvValueIsReadAsSystemdReadsItOrRefused(f *testing.F) {
	for _, seed := range []string{"", " a=b#c\t", `'a \ #1'`, `"a $b \" \\ \n"`, `"a" b`, `a\`, "a #b", `'a''b'`, `"a\"`, "\f", "a\u00a0", "'a'\u0085"} {
		f.Add(seed)
	}
	quoted, escaped := regexp.MustCompile(`^(?:'([^']*)'|"((?:[^"\\]|\\.)*)")$`), regexp.MustCompile("\\\\([\"\\\\`$])")
	f.Fuzz(func(t *testing.T, written string) {
		if strings.ContainsAny(written, "\r\n") {
			return
		}
		found, err := parseEnvFile("env", "LATCHKEY_NAME="+written)
		want := strings.Trim(written, " \t")
		parts := quoted.FindStringSubmatch(want)
		if parts != nil {
			want = parts[1] + escaped.ReplaceAllString(parts[2], "$1")
		}
		if (err == nil) != (len(found) == 1) || err == nil && (found[0].Text != want || parts == nil && strings.Contains(want, `\`)) {
			t.Errorf("%q gives %#v and %v, want %q", written, found, err, want)
		}
	})
}

func FuzzAnEnvFileGivesEachValueItsLineAndRepeatsNone(f *testing.F) {
	f.Add("# a\n; b\nOTHER='\n export LATCHKEY_SMTP_PASSWORD = ", "\nSMTP_USER=a\nlatchkey_name=b")
	f.Add("LATCHKEY_SMTP_PASSWORD=\"", " # \\\xff")
	f.Fuzz(func(t *testing.T, before, after string) {
		const secret = "hunter-2"
		text := before + secret + after
		found, err := parseEnvFile("env", text)
		if err != nil && strings.Contains(err.Error(), secret) {
			t.Errorf("%q gives %v", text, err)
		}
		for _, a := range found {
			if name, _, _ := strings.Cut(strings.Split(text, "\n")[a.Line-1], "="); !strings.Contains(name, a.variable) {
				t.Errorf("line %d of %q does not set %s", a.Line, text, a.variable)
			}
		}
	})
}

func FuzzADayIs24HoursAndADurationReadsBack(f *testing.F) {
	for _, seed := range []string{"180d", "65535d", "106752d", "-1d", "1.5d", "1h30m", "0", "1d2h", "2562048h"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, err := ParseDuration(text)
		if err != nil {
			return
		}
		if again, err := ParseDuration(d.String()); err != nil || again != d {
			t.Errorf("%q gives %v, and that gives %v, %v", text, d, again, err)
		}
		if digits, isDays := strings.CutSuffix(text, "d"); isDays {
			if hours, err := time.ParseDuration(digits + "h"); err != nil || d < 0 || d/24 != hours {
				t.Errorf("%q gives %v", text, d)
			}
		}
	})
}

func FuzzAStoredSettingIsUsedOrRefusedInWordsThatAPageCanShow(f *testing.F) {
	stored := Values{}
	for name, text := range map[Name]string{
		"smtp-host": "mail.test", "mail-from": "Acme <a@mail.test>", "sms": "webhook", "sms-webhook-url": "https://sms.test", "sms-countries": "de, US",
		"ldap-url": "ldaps://ldap.test", "ldap-base-dn": "dc=test", "ldap-user-filter": "(a=b)", "ldap-groups": "a=b,*", "ldap-id-attribute": "uid",
		"accent": "#3b54d6", "help-url": "mailto:a@mail.test", "email-domains": "@a.test,b.test", "logo": "iVBORw0KGgo=",
	} {
		stored[name] = Value{Text: text, Source: FromStore}
	}
	storable := slices.DeleteFunc(slices.Clone(All()), func(s Setting) bool { return !s.Storable })
	for i, s := range storable {
		f.Add(uint8(i), stored.Get(s.Name).Text)
	}
	base, err := Parse(nil)
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, which uint8, text string) {
		name, values := storable[int(which)%len(storable)].Name, maps.Clone(stored)
		values[name] = Value{Text: text, Source: FromStore}
		_, mistakes := base.With(values)
		for _, m := range mistakes {
			if fault.As(m.Err) == nil {
				t.Errorf("%s=%q: not a refusal: %v", name, text, m)
			}
		}
		cfg := base.WithUsable(values)
		if (len(mistakes) == 0) != (len(cfg.Ignored) == 0) || cfg.Name == "" || cfg.Sessions.Idle < time.Second || cfg.PasswordMinLength < 8 {
			t.Errorf("%s=%q has the mistakes %v, and gives %+v", name, text, mistakes, cfg)
		}
	})
}

func FuzzABaseURLHasOneSpelling(f *testing.F) {
	for _, seed := range []string{"https://Login.test:443/a/../b/", "http://[::1]:80", "http://bücher.test:08080", "https://a@b.test", "http://a_b/%41", "http://\x8a0"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var c checker
		u := c.baseURL("BASE_URL", text)
		if c.mistakes != nil {
			return
		}
		if again := c.baseURL("BASE_URL", u.String()); c.mistakes != nil || *again != *u {
			t.Errorf("%q gives %q, and that gives %q, %v", text, u, again, c.mistakes)
		}
	})
}

func FuzzAnLDAPURLNamesOneServerAndIsPlainOnlyOnLoopback(f *testing.F) {
	for _, seed := range []string{"ldaps://a.test", "ldap://a.test:1389/", "ldap://127.0.0.1", "LDAP://[::1]:0", "ldap://localhost.test", "ldap://a:b@c.test/dc=a?uid"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var c checker
		host, port, mode := c.ldapServer("LDAP_URL", text)
		if c.mistakes != nil {
			return
		}
		scheme, server, _ := strings.Cut(strings.TrimRight(text, "/?#"), "://")
		if _, err := strconv.ParseUint(port, 10, 16); err != nil || strings.Contains(server, "@") || (mode == TLSImplicit) != strings.EqualFold(scheme, "ldaps") {
			t.Errorf("%q gives port %q with %s", text, port, mode)
		}
		if _, _, err := net.SplitHostPort(net.JoinHostPort(host, port)); err != nil || mode == TLSNone && host != "localhost" && !net.ParseIP(strings.Split(host, "%")[0]).IsLoopback() {
			t.Errorf("%q gives host %q with %s: %v", text, host, mode, err)
		}
	})
}

func FuzzAGroupMappingGivesValidGroupsAndReadsBack(f *testing.F) {
	for _, seed := range []string{"", "none", "Domain Admins=admin, staff ,*", "a=b,A=c", "cn=a,dc=test", "a=everyone", "*=a", "Ünï/Kö"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var c checker
		groups := c.ldapGroups("LDAP_GROUPS", text)
		if c.mistakes != nil {
			return
		}
		written := ","
		for theirs, ours := range groups.Named {
			written += theirs + "=" + strings.Join(ours, ","+theirs+"=") + ","
		}
		again := c.ldapGroups("LDAP_GROUPS", written)
		if address.Groups("", groups.Ours()...) != nil || !reflect.DeepEqual(again.Named, groups.Named) || groups.Others && text != "" && !strings.Contains(text, "*") {
			t.Errorf("%q gives %+v, and that gives %+v, %v", text, groups, again, c.mistakes)
		}
	})
}
