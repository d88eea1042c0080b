package providers

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"latchkey/internal/kit/address"
	"latchkey/internal/kit/upstream"
)

func FuzzAnIssuerIsKeptExactlyAndATenantIsOneOrganisation(f *testing.F) {
	const tenant = "0A1b2c3d-0000-4000-8000-00000000000f"
	for _, seed := range []string{"https://a.test:8443/realms/a/", "http://[::1]:1", "http://localhost.test", "https://a:b@c.test", tenant, "common/../" + tenant, personalAccounts} {
		f.Add(seed)
	}
	secure := regexp.MustCompile(`^(https://[^/?#@ ]+|http://(localhost|127(\.\d+){3}|\[[^\]]+\])(:\d*)?)(/[^?# ]*)?$`)
	ofTenant := regexp.MustCompile(`^https://login\.microsoftonline\.com/[0-9a-f-]{36}/v2\.0$`)
	f.Fuzz(func(t *testing.T, typed string) {
		if issuer, err := (Kind{ID: upstream.OIDC}).checkIssuer(typed); err == nil && (issuer != typed || !secure.MatchString(issuer)) {
			t.Errorf("%q gives %q", typed, issuer)
		}
		issuer, err := checkMicrosoftIssuer(MicrosoftIssuer(typed))
		if again, _ := checkMicrosoftIssuer(issuer); err == nil && (again != issuer || !ofTenant.MatchString(issuer) || strings.Contains(issuer, personalAccounts)) {
			t.Errorf("the tenant %q gives %q", typed, issuer)
		}
	})
}

func FuzzScopesAreTokensOfOAuthAndReadBack(f *testing.F) {
	f.Add("b a,a", " api://a/.default\t")
	f.Add(`a"`, "ü")
	scopeToken := regexp.MustCompile(`^[\x21\x23-\x5b\x5d-\x7e]+$`) // RFC 6749, section 3.3
	f.Fuzz(func(t *testing.T, first, second string) {
		scopes, err := checkScopes([]string{first, second})
		again, _ := checkScopes(scopes)
		if err != nil && scopes != nil || !slices.Equal(again, scopes) || slices.ContainsFunc(scopes, func(s string) bool { return !scopeToken.MatchString(s) }) {
			t.Errorf("%q and %q give %q and %v, and that gives %q", first, second, scopes, err, again)
		}
	})
}

func FuzzAGroupMappingGivesValidGroupsAndReadsBack(f *testing.F) {
	f.Add("cn=a,dc=test = staff", "/a/b=admin")
	f.Add("a=everyone", "=")
	f.Fuzz(func(t *testing.T, first, second string) {
		kind := Kind{ID: upstream.OIDC}
		_, stored, err := kind.checkGroups("", []string{first, second})
		if _, again, _ := kind.checkGroups("", stored); (err == nil) == (stored == nil) || !slices.Equal(again, stored) {
			t.Errorf("%q and %q give %q and %v, and that gives %q", first, second, stored, err, again)
		}
		for _, m := range (Spec{Groups: stored}).Mappings() {
			if m.Value == "" || address.Groups("", m.Group) != nil || !strings.Contains(first+second, m.Value) {
				t.Errorf("%q and %q give %+v", first, second, m)
			}
		}
	})
}
