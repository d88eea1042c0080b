package transfer

import (
	"encoding/csv"
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"

	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/password"
	"latchkey/internal/kit/spreadsheet"
	"latchkey/internal/ops/accounts"
)

const keycloakSeed = `{"realm":"a","clients":[{}],"users":[{"serviceAccountClientId":"a"},
{"id":"1","username":"a","email":"a@b.test","enabled":true,"groups":["/a/b"],"requiredActions":["VERIFY_EMAIL"],"credentials":[
{"type":"password","secretData":"{\"value\":\"aaaaaaaaaaaaaaaaaaaaaaaa\",\"salt\":\"aaaa\"}","credentialData":"{\"algorithm\":\"pbkdf2\",\"hashIterations\":1}"},
{"type":"totp","hashedSaltedValue":"0123456789","algorithm":"HmacSHA1","digits":6,"period":30}]}]}`

func collect(rows *[]row) sink {
	return rowsOnly(func(r row) error {
		*rows = append(*rows, r)
		return nil
	})
}

func rowsIn(file string) (rows []row, err error) {
	var p plan
	if err = p.open(strings.NewReader(file), collect(&rows)); err == nil {
		err = p.read(p.text, collect(&rows))
	}
	return rows, err
}

func FuzzAFileGivesRowsWithTheirLinesOrARefusal(f *testing.F) {
	for _, seed := range []string{
		"email,name\na@example.com,\"A\nB\"\n", "\xff\xfee\x00m\x00a\x00i\x00l\x00\n\x00a\x00", "title\n\nusername;groups\nana;\"x",
		"ana:$apr1$salt$aaaaaaaaaaaaaaaaaaaaaa\n", "users:\n  ana:\n    groups: [a]\n    password: $scrypt$ln=99,r=8,p=1$aaaa$aaaaaaaaaaaaaaaaaaaaaa\n",
		`{"users":[{"username":"a","credentials":[{"type":"password","secretData":"{}"}]}`, "users: &a\n  x: *a\n", "PK\x03\x04",
		`[{"realm":"a","users":[]},{"users":[{"email":"a@b.c"}]}]`, "users:\n  a: {}\n---\n", "```\nlogin,Status [x]\r=\"1\",ACTIVE\n```",
		"Email (work),mail,status,status,expiry,deleted at,first name,verified\na@b.test,,locked,active,,NULL,Ana,no\n",
		keycloakSeed, "username,name\na,M\xfcller\n", "\xfe\xff\x00a\x00:\x00!",
		"phone|groups|totp secret|enforce mfa|enabled|userAccountControl|password\n+4930123456|a b;c|aaaa aaaa aaaa aaaa|grace|yes|514|$5$a$" + strings.Repeat("a", 43),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		rows, err := rowsIn(file)
		if err := fault.Internal(err); err != nil {
			t.Errorf("not a refusal: %v", err)
		}
		v := validator{&accounts.Accounts{}, newGroupNames(nil)}
		for _, r := range rows {
			if r.line < 1 || r.line > len(file) {
				t.Errorf("a row is on line %d", r.line)
			}
			if stored, err := password.Import(r.hash); err == nil {
				if again, err := password.Import(password.Export(stored)); err != nil || again != stored {
					t.Errorf("%q does not survive an export: %v", r.hash, err)
				}
			}
			// PostgreSQL stores no other text.
			a, err := v.account(r, rowsOnly(nil))
			text := strings.Join(append(a.groups, a.ID, a.Email, a.Username, a.Phone, a.Name, a.GivenName, a.FamilyName, a.PasswordHash), " ")
			if fault.Internal(err) != nil || err == nil && (!utf8.ValidString(text) || strings.Contains(text, "\x00")) {
				t.Errorf("line %d gives %q, %v", r.line, text, err)
			}
		}
	})
}

func FuzzACSVReadsBackInAnyEncodingAndWithAnySeparator(f *testing.F) {
	for how := range uint8(16) {
		f.Add("Lima, \"Ana\";\n|ü\t😀", how)
	}
	encodings := []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}
	f.Fuzz(func(t *testing.T, name string, how uint8) {
		if !utf8.ValidString(name) || strings.ContainsAny(name, "\x00\r") || len(name) > 1000 {
			return
		}
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.Comma, w.UseCRLF = rune(",;\t|"[how/4%4]), how/16%2 == 1
		if err := w.WriteAll([][]string{{"email", "name", "disabled"}, {"a@b.test", name, "true"}, {"c@b.test", "", ""}}); err != nil {
			t.Fatal(err)
		}
		file, _ := encodings[how%4].NewEncoder().String(text.String())
		rows, err := rowsIn(file)
		if err != nil || len(rows) != 2 || rows[0].Name != spreadsheet.Unescape(tidy(name)) || !rows[0].disabled || rows[1].line != 3+strings.Count(name, "\n") {
			t.Errorf("%q gives %+v, %v", text.String(), rows, err)
		}
	})
}

func FuzzAStreamedRealmHasTheUsersOfOneThatIsReadWhole(f *testing.F) {
	f.Add(keycloakSeed, uint8(0))
	f.Add(keycloakSeed, uint8(100))
	f.Add(`{"a":{"users":[{}]},"users":[null,{"email":"]"}],"b":1e999}`, uint8(240))
	f.Fuzz(func(t *testing.T, file string, split uint8) {
		var realm map[string]json.RawMessage
		var users []keycloakUser
		var got, want []row
		// The spaces move the end of the decoder's first read, which is of 512 bytes.
		err := readKeycloak([]byte(strings.Repeat("  ", int(split))+file), collect(&got))
		if err != nil || json.Unmarshal([]byte(file), &realm) != nil {
			return
		}
		err = json.Unmarshal(realm["users"], &users)
		for _, u := range users {
			if u.ServiceAccountClientID == "" {
				want = append(want, u.row(0, rowsOnly(nil)))
			}
		}
		for i := range got {
			got[i].line = 0
		}
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v, want %+v, %v", file, got, want, err)
		}
	})
}

func FuzzYAMLThatIsCutIntoPartsHasTheUsersOfTheWhole(f *testing.F) {
	for _, user := range []string{
		"  b:\n    disabled: true\n    groups:\n    - a\n", "  # b\n  'b': {email: a@b.test}\n", "  b: &b\n    displayname: |\n      c:\n  c: *b\n",
		"  b:\n    displayname: \"x\n  c: y\"\n", "  ? b\n  : {disabled: true}\n", "other:\n  b: {}\n", "---\nusers:\n  b: {}\n",
	} {
		f.Add("users:\n  a: {}\n"+user+strings.Repeat("  y: {}\n", 8), uint8(4))
	}
	f.Fuzz(func(t *testing.T, file string, least uint8) {
		var got, want []row
		text, err := decode([]byte(file), rowsOnly(nil))
		if err != nil || readYAMLParts(text, 8+int(least), 64+int(least), collect(&got)) != nil {
			return
		}
		if err := (yamlPiece{text: text, last: true}).read(collect(&want)); err == nil && !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v, want %+v", text, got, want)
		}
	})
}
