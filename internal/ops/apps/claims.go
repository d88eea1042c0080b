package apps

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"latchkey/db"
	"latchkey/internal/kit/address"
	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

const maxClaims = 200

// A claim's name may hold colons, as a URL does. A group's may not.
var claimRule = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9._:/-]*):([^:=]+)=(.+)$`)

// reservedClaims have a meaning in JWT, OpenID Connect or introspection, or are ours.
var reservedClaims = strings.Fields(`iss sub aud exp nbf iat jti azp nonce auth_time acr amr sid at_hash c_hash s_hash events cnf act may_act typ
	active scope scp client_id token_type username groups name given_name family_name middle_name nickname preferred_username profile picture
	website email email_verified gender birthdate zoneinfo locale phone_number phone_number_verified address updated_at`)

func checkClaims(typed []string) ([]db.Claim, error) {
	if len(typed) > maxClaims {
		return nil, fault.Invalid("claims", "too_many_claims", message.Number("most", maxClaims))
	}
	var claims []db.Claim
	for _, item := range typed {
		c, err := checkClaim(strings.TrimSpace(item))
		if err != nil {
			return nil, err
		}
		if !slices.Contains(claims, c) {
			claims = append(claims, c)
		}
	}
	return claims, nil
}

func checkClaim(item string) (db.Claim, error) {
	invalid := fault.Invalid("claims", "claim_invalid", message.Quoted("value", item))
	parts := claimRule.FindStringSubmatch(item)
	if parts == nil || len(parts[1]) > 200 {
		return db.Claim{}, invalid
	}
	value, err := address.Name("claims", parts[3])
	switch name, group := parts[1], parts[2]; {
	case err != nil:
		return db.Claim{}, invalid
	// Some clients read names without regard to case.
	case slices.Contains(reservedClaims, strings.ToLower(name)):
		return db.Claim{}, fault.Invalid("claims", "claim_reserved", message.Quoted("name", name))
	case group == address.Everyone:
		return db.Claim{Name: name, Value: value}, nil
	default:
		return db.Claim{Name: name, Group: group, Value: value}, address.Groups("claims", group)
	}
}

func formatClaim(c db.Claim) string {
	return c.Name + ":" + cmp.Or(c.Group, address.Everyone) + "=" + c.Value
}

// ClaimValues returns each claim that the app names, with the values that the groups give. These may be none.
func ClaimValues(app db.App, groups []string) map[string][]string {
	claims := map[string][]string{}
	for _, c := range app.Claims {
		values := append([]string{}, claims[c.Name]...)
		if (c.Group == "" || slices.Contains(groups, c.Group)) && !slices.Contains(values, c.Value) {
			values = append(values, c.Value)
		}
		claims[c.Name] = values
	}
	return claims
}
