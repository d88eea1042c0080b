package password

import (
	"slices"
	"strings"
	"testing"

	"github.com/trustelem/zxcvbn/frequency"

	"latchkey/internal/kit/fault"
	"latchkey/views/locale"
)

func check(plain string) error {
	return Policy{MinLength: 8, Portal: "Acme Portal"}.Check("password", plain, "ana.lindqvist@example.com", "", "+14155550101", "lindqvist.a")
}

func TestRefusedPasswordIsToldTheReason(t *testing.T) {
	for plain, reason := range map[string]string{
		"":                           "Enter a password",
		"xk3-q9z":                    "at least 8",
		strings.Repeat("a\u0308", 7): "at least 8",
		strings.Repeat("x", 257):     "at most 256",
		"long enough\xff":            "could not be read",
		"PassWord1":                  "too common",
		"Ana.Lindqvist@example.com":  "email address",
		"ana.lindqvist":              "email address",
		"+14155550101":               "phone number",
		"Lindqvist.A":                "username",
		"acme portal":                "name of this site",
	} {
		refusal := fault.As(check(plain))
		if refusal == nil || refusal.Field != "password" || !strings.Contains(locale.English().Refusal(refusal), reason) {
			t.Errorf("%q: got %v, want %q", plain, refusal, reason)
		}
	}
}

func TestPasswordsHaveNoCompositionRules(t *testing.T) {
	for _, plain := range []string{"vexmulon", "83920174655", " four plain words here ", strings.Repeat("鍵", 256)} {
		if err := check(plain); err != nil {
			t.Errorf("%q: %v", plain, err)
		}
	}
}

func TestAtLeast3000CommonPasswordsOfAllowedLengthAreRefused(t *testing.T) {
	listed := frequency.FrequencyLists["passwords"]
	if !slices.Equal(strings.Fields(common), listed) {
		t.Fatal("the embedded list is not zxcvbn's")
	}
	long := slices.DeleteFunc(slices.Clone(listed), func(plain string) bool { return len(plain) < 8 })
	if len(listed) < 30_000 || len(long) < 3000 {
		t.Fatalf("the list has %d passwords, and %d long enough", len(listed), len(long))
	}
	for _, plain := range long[:3000] {
		if check(plain) == nil {
			t.Errorf("%q is accepted", plain)
		}
	}
}
