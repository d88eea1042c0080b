package upstream

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
)

func FuzzAnIdentityHasOnlyWhatItsClaimsSay(f *testing.F) {
	f.Add(`{"sub":"1","email":"a@b.test","email_verified":true,"groups":["a",1,null]}`, `{"groups":{"b":{}}}`, "groups")
	f.Add(`{"Sub":"1","email":"a@b.test","realm":{"roles":"a"}}`, `{"email":"c@b.test","email_verified":"true"}`, "realm.roles")
	f.Add(`{"email":"a@b.test"}`, `{"email_verified":true}`, "")
	f.Add(`{"sub":1,"_claim_names":{"a.b":"c"},"auth_time":1e30}`, `null`, "a.b")
	f.Fuzz(func(t *testing.T, token, userinfo, groupsClaim string) {
		var answers [2]claims
		var plain [2]map[string]any
		for i, text := range []string{token, userinfo} {
			if json.Unmarshal([]byte(text), &answers[i]) != nil || json.Unmarshal([]byte(text), &plain[i]) != nil {
				return
			}
		}
		who := identityOf(Config{Kind: OIDC, GroupsClaim: groupsClaim}, answers[0], answers[1])
		vouches := func(answer map[string]any) bool {
			return answer["email"] == who.Email && answer["email_verified"] == true
		}
		if subject, _ := plain[0]["sub"].(string); who.Subject != subject || who.EmailVerified && who.Email != "" && !slices.ContainsFunc(plain[:], vouches) {
			t.Errorf("%s and %s give %+v", token, userinfo, who)
		}
		for _, group := range who.Groups {
			if !lists(plain[0], groupsClaim, group) && !lists(plain[1], groupsClaim, group) {
				t.Errorf("%s and %s give the group %q", token, userinfo, group)
			}
		}
	})
}

func lists(object map[string]any, path, group string) bool {
	switch value := object[path].(type) {
	case string:
		return value == group
	case []any:
		return slices.Contains(value, any(group))
	case map[string]any:
		_, found := value[group]
		return found
	}
	outer, inner, nested := strings.Cut(path, ".")
	object, _ = object[outer].(map[string]any)
	return nested && lists(object, inner, group)
}

func FuzzAProviderOnHTTPSNamesNoPlainEndpoint(f *testing.F) {
	f.Add(`{"authorization_endpoint":"https://a.test/a","token_endpoint":"https://a.test/t","jwks_uri":"https://a.test/k","userinfo_endpoint":"https://a.test/u"}`)
	f.Add(`{"authorization_endpoint":"javascript://a.test/","token_endpoint":"http://localhost/t","jwks_uri":"HTTPS://a.test"}`)
	f.Fuzz(func(t *testing.T, document string) {
		var d discovery
		err := json.Unmarshal([]byte(document), &d)
		if d.IssuerURL = "https://a.test"; err != nil || d.check() != nil {
			return
		}
		for i, endpoint := range []string{d.UserInfoURL, d.AuthURL, d.TokenURL, d.JWKSURL} {
			if !strings.HasPrefix(strings.ToLower(endpoint), "https://") && (i > 0 || endpoint != "") {
				t.Errorf("%q is accepted", endpoint)
			}
		}
	})
}
