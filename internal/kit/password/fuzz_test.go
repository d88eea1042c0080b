package password

import (
	"strings"
	"testing"

	"latchkey/internal/kit/fault"
)

func FuzzAnImportedHashSurvivesAnExportAndTakesNoOtherPassword(f *testing.F) {
	key := strings.Repeat("a", 43)
	for _, seed := range []string{
		"!", "$argon2id$v=19$m=8,t=1,p=1$aaaaaaaaaaa$" + key, "argon2$argon2i$v=19$m=8,t=1,p=2$aaaa$" + key, "$scrypt$ln=1,r=1,p=1$aaaa$" + key,
		"scrypt$2$salt$1$1$" + key + "=", "$y$j/.$aaaa$" + key, "{CRYPT}$5$rounds=1000$a$" + key, "pbkdf2_sha256$1$salt$" + key + "=",
		"bcrypt$$2b$04$aaaaaaaaaa" + key, "$apr1$a$" + key[:22],
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, hash string) {
		stored, err := Import(hash)
		if again, _ := Import(Export(stored)); fault.Internal(err) != nil || err != nil && stored != "" || again != stored {
			t.Fatalf("%q gives %q and %v, and that gives %q", hash, stored, err, again)
		}
		// Only for these does little memory mean little work.
		sized := strings.Contains(stored, ":$argon2") || strings.Contains(stored, ":$scrypt") || strings.Contains(stored, ":$y$")
		if matches, kib, err := parseForeign(Export(stored)); stored != "" && (err != nil || kib > gibibyte || sized && kib <= 64 && matches("guess")) {
			t.Errorf("%q needs %d KiB, or takes any password: %v", stored, kib, err)
		}
	})
}
