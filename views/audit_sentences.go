package views

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/a-h/templ"

	"latchkey/internal/kit/message"
)

// AuditEvent is what the audit log stores of an event, but for its origin. A login is empty once its account is deleted.
type AuditEvent struct {
	Name, Detail   string
	UserID, User   string
	ActorID, Actor string
	// APIKey is the name of the key that acted, if one did.
	APIKey string
	// Remote is false for what a command or the server itself did.
	Remote bool
}

// A sentence is given the parameters actor, user and detail. It marks the user with <a>, and an actor comes only first.
// An event that is in none of these tables is worded from its name.
var (
	// sentenceForDetail is tried first. Its key is the event's name and its detail.
	sentenceForDetail = map[[2]string]message.ID{
		{"link.issued", "enrolment-link"}:    "audit.link.issued.enrolment",
		{"link.issued", "invitation"}:        "audit.link.issued.invitation",
		{"link.issued", "password-link"}:     "audit.link.issued.password",
		{"mfa.enforcement_changed", "block"}: "audit.mfa.enforcement.user_block",
		{"mfa.enforcement_changed", "grace"}: "audit.mfa.enforcement.user_grace",
		{"mfa.enforcement_changed", "off"}:   "audit.mfa.enforcement.user_off",
		{"session.revoked", "all"}:           "audit.session.revoked.all",
		{"session.revoked", "everyone"}:      "audit.session.revoked.everyone",
		{"session.revoked", "one"}:           "audit.session.revoked.one",
		{"user.disabled", "directory"}:       "audit.user.disabled.directory",
		{"user.enabled", "directory"}:        "audit.user.enabled.directory",
		{"user.updated", "directory"}:        "audit.user.updated.directory",
		{"user.updated", "groups"}:           "audit.user.updated.groups",
	}
	// sentenceForNobody is for an event that can be about no account.
	sentenceForNobody = map[string]message.ID{
		"mfa.verify_failed": "audit.mfa.verify_failed.nobody",
		"password.failed":   "audit.password.failed.nobody",
		"user.exported":     "audit.user.exported.all",
	}
	// sentenceWithDetail has the sentences that show the detail.
	sentenceWithDetail = map[string]message.ID{
		"api_key.added":         "audit.api_key.added",
		"api_key.removed":       "audit.api_key.removed",
		"app.added":             "audit.app.added",
		"app.device_denied":     "audit.app.device_denied",
		"app.disconnected":      "audit.app.disconnected",
		"app.entered":           "audit.app.entered",
		"app.refused":           "audit.app.refused",
		"app.removed":           "audit.app.removed",
		"app.secret_rotated":    "audit.app.secret_rotated",
		"app.token_replayed":    "audit.app.token_replayed",
		"app.updated":           "audit.app.updated",
		"group.added":           "audit.group.added",
		"group.joined":          "audit.group.joined",
		"group.left":            "audit.group.left",
		"group.removed":         "audit.group.removed",
		"identity.linked":       "audit.identity.linked",
		"identity.unlinked":     "audit.identity.unlinked",
		"ldap.group_added":      "audit.ldap.group_added",
		"ldap.linked":           "audit.ldap.linked",
		"ldap.tested":           "audit.ldap.tested",
		"message.retried":       "audit.message.retried",
		"message.queued":        "audit.message.queued",
		"mfa.enrolled":          "audit.mfa.enrolled",
		"mfa.enrolment_started": "audit.mfa.enrolment_started",
		"mfa.removed":           "audit.mfa.removed",
		"mfa.updated":           "audit.mfa.updated",
		"mfa.verified":          "audit.mfa.verified",
		"mfa.verify_failed":     "audit.mfa.verify_failed",
		"session.refused":       "audit.session.refused",
		"session.signed_in":     "audit.session.signed_in",
		"session.stepped_up":    "audit.session.stepped_up",
		"settings.changed":      "audit.settings.changed",
		"settings.tested":       "audit.settings.tested",
		"token.added":           "audit.token.added",
		"token.removed":         "audit.token.removed",
		"provider.added":        "audit.provider.added",
		"provider.updated":      "audit.provider.updated",
		"provider.removed":      "audit.provider.removed",
		"webhook.added":         "audit.webhook.added",
		"webhook.updated":       "audit.webhook.updated",
		"webhook.removed":       "audit.webhook.removed",
	}
	// sentenceOnly has the rest. Any detail is shown below them.
	sentenceOnly = map[string]message.ID{
		"audit.exported":           "audit.audit.exported",
		"key.rotated":              "audit.key.rotated",
		"ldap.unlinked":            "audit.ldap.unlinked",
		"mfa.browser_distrusted":   "audit.mfa.browser_distrusted",
		"mfa.browser_trusted":      "audit.mfa.browser_trusted",
		"mfa.challenged":           "audit.mfa.challenged",
		"mfa.recovery_regenerated": "audit.mfa.recovery_regenerated",
		"mfa.recovery_used":        "audit.mfa.recovery_used",
		"mfa.reset":                "audit.mfa.reset",
		"password.changed":         "audit.password.changed",
		"password.failed":          "audit.password.failed",
		"password.removed":         "audit.password.removed",
		"user.recovered":           "audit.user.recovered",
		"password.reset":           "audit.password.reset",
		"session.revoked":          "audit.session.revoked.others",
		"session.signed_out":       "audit.session.signed_out",
		"user.created":             "audit.user.created",
		"user.deleted":             "audit.user.deleted",
		"user.demoted":             "audit.user.demoted",
		"user.disabled":            "audit.user.disabled",
		"user.email_changed":       "audit.user.email_changed",
		"user.enabled":             "audit.user.enabled",
		"user.exported":            "audit.user.exported",
		"user.imported":            "audit.user.imported",
		"user.invited":             "audit.user.invited",
		"user.limits_lifted":       "audit.user.limits_lifted",
		"user.phone_changed":       "audit.user.phone_changed",
		"user.promoted":            "audit.user.promoted",
		"user.renamed":             "audit.user.renamed",
		"user.signed_up":           "audit.user.signed_up",
		"user.updated":             "audit.user.updated",
		"user.verified":            "audit.user.verified",
		"user.verify_failed":       "audit.user.verify_failed",
	}
	groupEnforcement = map[string]message.ID{
		"block": "audit.mfa.enforcement.group_block",
		"grace": "audit.mfa.enforcement.group_grace",
		"off":   "audit.mfa.enforcement.group_off",
	}
	// proofNames words the values of amr, and what a challenge calls a recovery code.
	proofNames = map[string]message.ID{
		"code": "audit.proof.code", "email": "audit.proof.email", "link": "audit.proof.link", "otp": "audit.proof.otp", "pwd": "audit.proof.pwd",
		"hwk": "audit.proof.passkey", "swk": "audit.proof.passkey", "recovery": "audit.proof.recovery", "sms": "audit.proof.sms",
		"fed": "audit.proof.fed",
	}
)

// Sentence returns the event as a sentence, and a note with whatever that leaves out.
func (e AuditEvent) Sentence(p Page) (sentence templ.Component, note string) {
	id, detail, note := e.wording(p)
	if id == "" {
		return Text(wordsOf(e.Name)), e.unknownNote(p)
	}
	link := "/admin/users/" + url.PathEscape(e.UserID)
	if e.User == "" {
		link = "/admin/audit?user=" + url.QueryEscape(e.UserID)
	}
	params := []message.Param{message.Text("actor", e.actor(p)), message.Text("user", e.user(p)), message.Text("detail", detail)}
	return p.richWith(markup{Link: p.Href(link)}, id, params...), note
}

// wording returns no id for an unknown event.
func (e AuditEvent) wording(p Page) (id message.ID, detail, note string) {
	if id, ok := sentenceForDetail[[2]string{e.Name, e.Detail}]; ok {
		return id, "", ""
	}
	if id, ok := sentenceForNobody[e.Name]; ok && e.UserID == "" {
		return id, "", e.detail(p)
	}
	if id, ok := sentenceWithDetail[e.Name]; ok {
		// This is the one event of an admin whose sentence has no actor.
		if e.Name == "message.queued" {
			note = e.by(p)
		}
		return id, e.detail(p), note
	}
	if e.Name == "mfa.enforcement_changed" {
		group, level, _ := strings.Cut(e.Detail, ": ")
		return groupEnforcement[level], group, ""
	}
	return sentenceOnly[e.Name], "", e.detail(p)
}

// noFactor is how the audit log stores that cause of a refused sign-in.
const noFactor = "no second factor"

// detail words the details that are stored as codes. Others are shown as they are.
func (e AuditEvent) detail(p Page) string {
	switch {
	case e.Name == "session.signed_in", e.Name == "session.stepped_up", strings.HasPrefix(e.Name, "mfa."):
		return proofs(p, e.Detail)
	case e.Name == "message.queued":
		return messageName(p, e.Detail)
	case e.Name == "session.refused" && e.Detail == noFactor:
		return p.T("admin.users.badge.password_only")
	case e.Name == "user.created", e.Name == "user.invited":
		return rights(p, e.Detail)
	}
	return e.Detail
}

// otherMessages holds the headings of messages that are no alert, link or typed code.
var otherMessages = map[string]message.ID{
	"verification":       "mail.verification.heading",
	"verified":           "mail.verified.heading",
	"already-registered": "mail.already_registered.heading",
	"reset":              "mail.reset.heading",
	"password-elsewhere": "mail.password_elsewhere.heading",
	"test":               "mail.test.heading",
}

// messageName is the heading of a kind of message. Codes share theirs, so their stored kind is added.
func messageName(p Page, kind string) string {
	if _, isCode := codeUses[CodeUse(kind)]; isCode {
		return p.Locale.Details(p.T("mail.code.heading"), kind)
	}
	if heading := cmp.Or(alerts[Alert(kind)].heading, linkUses[LinkUse(kind)].heading, otherMessages[kind]); heading != "" {
		return p.T(heading)
	}
	return kind
}

// proofs words a list of amr values or methods.
func proofs(p Page, stored string) string {
	var names []string
	for proof := range strings.FieldsSeq(stored) {
		switch _, isMethod := methods[proof]; {
		case isMethod:
			names = append(names, MethodName(p, proof))
		case proofNames[proof] != "":
			names = append(names, p.T(proofNames[proof]))
		// "user" only says that a passkey was the whole sign-in.
		case proof != "user":
			names = append(names, proof)
		}
	}
	return p.Locale.List(names)
}

// rights words what a new account was given. That is stored as "administrator", its groups, or both.
func rights(p Page, stored string) string {
	var facts []string
	for i, part := range strings.Fields(stored) {
		if i == 0 && part == "administrator" {
			facts = append(facts, p.T("audit.note.administrator"))
		} else {
			facts = append(facts, p.T("audit.note.groups", message.Text("groups", p.Locale.List(strings.Split(strings.TrimSuffix(part, ","), ",")))))
		}
	}
	return p.Locale.Details(facts...)
}

func (e AuditEvent) user(p Page) string {
	if e.UserID == "" {
		return p.T("audit.who.no_account")
	}
	return loginOrDeleted(p, e.User, e.UserID)
}

// actor is the account's owner, unless an admin, a key or a command acted.
func (e AuditEvent) actor(p Page) string {
	switch {
	case e.APIKey != "":
		return p.T("audit.who.api_key", message.Text("name", e.APIKey))
	case e.ActorID != "":
		return loginOrDeleted(p, e.Actor, e.ActorID)
	case e.Remote:
		return e.user(p)
	}
	return p.T("audit.who.operator")
}

func loginOrDeleted(p Page, login, id string) string {
	return cmp.Or(login, p.T("audit.who.deleted", message.Text("id", fmt.Sprintf("%.8s", id))))
}

// wordsOf makes "Backup failed" of "backup.failed".
func wordsOf(name string) string {
	words := strings.NewReplacer(".", " ", "_", " ").Replace(name)
	_, size := utf8.DecodeRuneInString(words)
	return strings.ToUpper(words[:size]) + words[size:]
}

func (e AuditEvent) unknownNote(p Page) string {
	facts := []string{e.Detail}
	if e.UserID != "" {
		facts = append(facts, p.T("audit.note.account", message.Text("user", e.user(p))))
	}
	return p.Locale.Details(append(facts, e.by(p))...)
}

// by is empty unless an admin or a key acted.
func (e AuditEvent) by(p Page) string {
	if e.ActorID == "" {
		return ""
	}
	return p.T("audit.note.by", message.Text("actor", e.actor(p)))
}
