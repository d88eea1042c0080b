package views

import (
	"strings"
	"time"
)

// Mail is a message ready to send.
type Mail struct {
	Subject, Text, HTML string
}

// Sender writes the portal's mail.
type Sender struct {
	Portal, BaseURL string
}

// Verification carries the code and link that verify an address.
func (s Sender) Verification(code, link string, life time.Duration) (Mail, error) {
	return s.render(letter{
		Subject: "Verify your email for " + s.Portal,
		Heading: "Verify your email",
		Body:    "Enter this code to finish creating your " + s.Portal + " account. It works for " + Span(life) + ".",
		Code:    code,
		Actions: []action{{"Verify email", link}},
		Closing: "If you did not sign up, ignore this message. Do not share the code with anyone.",
	})
}

// AlreadyRegistered answers a sign-up with an address that has an account.
func (s Sender) AlreadyRegistered() (Mail, error) {
	return s.render(letter{
		Subject: "You already have an account with " + s.Portal,
		Heading: "You already have an account",
		Body:    "Someone tried to sign up for " + s.Portal + " with this address. If it was you, sign in instead.",
		Actions: []action{{"Sign in", s.url("/auth/login")}, s.resetAction()},
		Closing: "If it was not you, ignore this message. Your account has not changed.",
	})
}

// Reset carries a link that sets a new password.
func (s Sender) Reset(link string, life time.Duration) (Mail, error) {
	return s.render(letter{
		Subject: "Reset your " + s.Portal + " password",
		Heading: "Reset your password",
		Body:    "Use this link to choose a new password for your " + s.Portal + " account. It works once, for " + Span(life) + ".",
		Actions: []action{{"Choose a new password", link}},
		Closing: "If you did not ask for this, ignore this message. Your password has not changed.",
	})
}

func (s Sender) resetAction() action {
	return action{"Reset your password", s.url("/auth/password/forgot")}
}

func (s Sender) url(path string) string {
	return strings.TrimSuffix(s.BaseURL, "/") + path
}
