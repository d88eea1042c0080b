package transfer

import (
	"bytes"
	"cmp"
	"encoding/base32"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"latchkey/internal/kit/message"
	"latchkey/internal/kit/password"
)

type keycloakUser struct {
	Username, Email, FirstName, LastName string
	Enabled                              bool
	ServiceAccountClientID               string
	Groups, RequiredActions              []string
	// SecretData and CredentialData hold JSON of their own.
	Credentials []struct{ Type, SecretData, CredentialData string }
}

// keycloakCredential is both halves of a password or one-time-password credential.
type keycloakCredential struct {
	Value, Salt, Algorithm, SubType, SecretEncoding string
	HashIterations, Digits, Period                  int
	AdditionalParameters                            struct{ Type, Version, Memory, Parallelism []string }
}

// readKeycloak streams the "users" of a realm export, or of one of its users files.
func readKeycloak(text []byte, to sink) error {
	decoder := json.NewDecoder(bytes.NewReader(text))
	line, counted := 1, int64(0)
	lineNow := func() int {
		// The next value starts after the comma and white space at the decoder's place.
		next := int64(len(text) - len(bytes.TrimLeft(text[decoder.InputOffset():], ", \t\n")))
		line, counted = line+bytes.Count(text[counted:max(next, counted)], []byte("\n")), max(next, counted)
		return line
	}
	if err := seekUsers(decoder); err != nil {
		return err
	}
	paths := map[string]string{}
	for decoder.More() {
		var user keycloakUser
		at := lineNow()
		if err := decoder.Decode(&user); err != nil {
			return unreadable("keycloak_user_unreadable", message.Number("line", at), message.Text("cause", err.Error()))
		}
		if user.ServiceAccountClientID != "" {
			to.note(message.New("import_note.service_accounts"))
		} else if err := to.add(user.row(at, paths, to)); err != nil {
			return err
		}
	}
	if _, err := decoder.Token(); err != nil {
		return unreadable("file_cut_short", message.Number("line", lineNow()))
	}
	return nil
}

func seekUsers(decoder *json.Decoder) error {
	if open, _ := decoder.Token(); open != json.Delim('{') {
		return unreadable("keycloak_several_realms")
	}
	for decoder.More() {
		key, err := decoder.Token()
		if key == "users" {
			if open, _ := decoder.Token(); open == json.Delim('[') {
				return nil
			}
			break
		}
		if err := errors.Join(err, decoder.Decode(new(json.RawMessage))); err != nil {
			return unreadable("json_unreadable", message.Text("cause", err.Error()))
		}
	}
	return unreadable("keycloak_no_users")
}

// row notes in paths which of Keycloak's groups each name stands for.
func (u keycloakUser) row(line int, paths map[string]string, to sink) row {
	r := row{line: line, disabled: !u.Enabled, lostFactor: slices.Contains(u.RequiredActions, "CONFIGURE_TOTP")}
	r.Username, r.Email, r.givenName, r.familyName = u.Username, u.Email, u.FirstName, u.LastName
	for _, path := range u.Groups {
		name := strings.NewReplacer("/", ".", " ", "-").Replace(strings.TrimPrefix(path, "/"))
		if "/"+name != path {
			to.note(message.New("import_note.group_renamed", message.Quoted("path", path), message.Quoted("name", name)))
		}
		if paths[name] = cmp.Or(paths[name], path); paths[name] != path {
			r.problem = refuse("row_groups_collide", message.Quoted("first", paths[name]), message.Quoted("second", path), message.Quoted("name", name))
		}
		r.Groups = append(r.Groups, name)
	}
	for _, stored := range u.Credentials {
		var c keycloakCredential
		err := errors.Join(json.Unmarshal([]byte(stored.SecretData), &c), json.Unmarshal([]byte(stored.CredentialData), &c))
		switch stored.Type {
		case "password":
			if r.hash = c.hash(); err != nil || r.hash == "" {
				r.problem = refuse("row_hash_unsupported", message.Quoted("algorithm", c.Algorithm))
			}
		case "otp", "webauthn", "webauthn-passwordless":
			if secret := c.totpSecret(); err == nil && secret != "" && r.totpSecret == "" {
				r.totpSecret = secret
			} else {
				r.lostFactor = true
			}
		}
	}
	if slices.Contains(u.RequiredActions, "UPDATE_PASSWORD") {
		r.hash = ""
		to.note(message.New("import_note.temporary_passwords"))
	}
	return r
}

// hash is empty if it is of an unknown kind.
func (c keycloakCredential) hash() string {
	salt, saltErr := base64.StdEncoding.DecodeString(c.Salt)
	key, keyErr := base64.StdEncoding.DecodeString(c.Value)
	p, one := c.AdditionalParameters, func(values []string) string { return strings.Join(values, "") }
	switch function, isPBKDF2 := strings.CutPrefix(c.Algorithm, "pbkdf2"); {
	case saltErr != nil || keyErr != nil:
	case isPBKDF2:
		return password.PBKDF2(cmp.Or(strings.TrimPrefix(function, "-"), "sha1"), c.HashIterations, salt, key)
	case c.Algorithm == "argon2" && one(p.Version) == "1.3":
		encode := base64.RawStdEncoding.EncodeToString
		return fmt.Sprintf("$argon2%s$v=19$m=%s,t=%d,p=%s$%s$%s", one(p.Type), one(p.Memory), c.HashIterations, one(p.Parallelism), encode(salt), encode(key))
	}
	return ""
}

// totpSecret is empty unless the credential has the one shape that this portal checks.
func (c keycloakCredential) totpSecret() string {
	switch {
	case c.SubType != "totp" || c.Algorithm != "HmacSHA1" || c.Digits != 6 || c.Period != 30:
		return ""
	case strings.EqualFold(c.SecretEncoding, "base32"):
		return c.Value
	}
	return base32.StdEncoding.EncodeToString([]byte(c.Value))
}
