package views

import (
	"cmp"
	"time"
)

// Factor is one of a person's second factors.
type Factor struct {
	ID     string
	Method string
	// Label is the person's own name for it; when empty, the method's name shows.
	Label   string
	Default bool
	Added   time.Time
	// LastUsed is zero until the first use.
	LastUsed time.Time
}

// Prompt is what a method needs shown to take a code.
type Prompt struct {
	CodeLength int
	// Secret and URI are set only while an authenticator app is being enrolled.
	Secret, URI string
}

// RecoveryStatus describes a person's recovery codes.
type RecoveryStatus struct {
	Left int
	Low  bool
	// Batch identifies the current codes, so that a repeated post replaces them once.
	Batch string
}

// method is the wording of one kind of factor.
type method struct {
	name string
	icon glyph
	// pitch describes it to someone who has not set it up, and add labels the button.
	pitch, add string
	// ask is the instruction at the challenge.
	ask string
}

var methods = map[string]method{
	"totp": {
		name:  "Authenticator app",
		icon:  iconPhone,
		pitch: "Get codes from an app on your phone.",
		add:   "Set up authenticator app",
		ask:   "Open your authenticator app and enter the code it shows.",
	},
}

func methodNamed(name string) method {
	return cmp.Or(methods[name], method{
		name:  "Verification method",
		icon:  iconShield,
		pitch: "Another way to confirm that it is you.",
		add:   "Set up",
		ask:   "Enter your verification code.",
	})
}

func (f Factor) name() string {
	return cmp.Or(f.Label, methodNamed(f.Method).name)
}

func (f Factor) history(now time.Time) string {
	added := "Added " + ago(f.Added, now)
	if f.LastUsed.IsZero() {
		return added + " · Not used yet"
	}
	return added + " · Last used " + ago(f.LastUsed, now)
}
