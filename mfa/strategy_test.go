package mfa_test

import (
	"errors"
	"testing"

	"latchkey/mfa"
)

func TestRegistryFindsAKnownNameAndRefusesOthers(t *testing.T) {
	t.Parallel()
	registry := mfa.Registry{mfa.TOTP{}}
	if s, err := registry.Get("totp"); err != nil || s.Name() != "totp" {
		t.Errorf("totp: got %v, %v", s, err)
	}
	for _, name := range []string{"", "TOTP", "pigeon"} {
		if s, err := registry.Get(name); s != nil || !errors.Is(err, mfa.ErrUnknownMethod) {
			t.Errorf("%q: got %v, %v", name, s, err)
		}
	}
}
