package openid

import (
	"strings"
	"testing"
	"unicode"
)

func FuzzAUserCodeLosesOnlyItsSpacingAndCase(f *testing.F) {
	for _, seed := range []string{"BCDF-GHJK", " bcdf ghjk\n", "ｂｃｄｆ－ｇｈｊｋ", "BCDF\u200b–GHJ1", "\xff"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		code := plainUserCode(typed)
		if plainUserCode(code) != code || plainUserCode(" "+typed+"-") != code || strings.ContainsFunc(code, unicode.IsSpace) {
			t.Errorf("%+q gives %+q, and that gives %+q", typed, code, plainUserCode(code))
		}
		if got := plainUserCode("bc" + typed + "df"); got != "BC"+code+"DF" {
			t.Errorf("%+q between letters gives %+q", typed, got)
		}
	})
}
