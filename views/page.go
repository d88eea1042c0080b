// Package views holds every page and message that people read. It takes plain
// structs and knows nothing of HTTP or storage.
package views

import (
	"net/url"
	"time"

	"latchkey/static"
	"latchkey/views/locale"
)

// Page is what every page needs besides its own data.
type Page struct {
	Locale *locale.Locale
	// Languages are those that the portal has. Switcher is nil on a page that cannot be shown again in another.
	Languages []locale.Language
	Switcher  *Switcher
	// Portal is the operator's name for this portal.
	Portal string
	// Base is the path of the base URL: empty, or a prefix such as "/sso".
	Base   string
	Assets static.Assets
	CSRF   string
	// Path is the request's, without the base.
	Path string
	// Return is the checked destination that links and forms carry as "rd".
	Return string
	Now    time.Time
	// Typed holds the submitted fields, secrets removed, to fill a form again.
	Typed  url.Values
	Errors []FieldError
	Notice Notice
	// Viewer is nil unless the visitor is signed in.
	Viewer *Viewer
	// These mean that messages are printed by the server, not sent.
	MailInTerminal, TextsInTerminal bool
	// PhoneSignup means that a phone number can stand in for an email address.
	PhoneSignup bool
	// MinPassword is the least number of characters in a new password.
	MinPassword int
	Links       Links
	Ways        Ways
	// ChosePasskey means that the visitor wants the form that takes no new password.
	ChosePasskey bool
	// OfferPasskey shows the one offer to add a passkey.
	OfferPasskey bool
}

// Links are the operator's own pages. Each may be empty.
type Links struct{ Terms, Privacy, Help string }

// FieldError is one refusal. An empty Field means the form as a whole.
type FieldError struct {
	Field   string
	Message string
}

// Viewer is the signed-in person.
type Viewer struct {
	Name string
	// Login is what they sign in with.
	Login string
	Admin bool
	// HasApps means that their launcher has a tile.
	HasApps bool
	// NoPassword means that the account has only other ways in.
	NoPassword bool
}

// Notice names a one-off message shown at the top of the next page. An unknown
// name shows nothing.
type Notice string

// The notices that handlers may leave for the next page.
const (
	NoticeSignedOut               Notice = "signed-out"
	NoticeCodeSent                Notice = "code-sent"
	NoticeCodeMaybeSent           Notice = "code-maybe-sent"
	NoticeVerifyFirst             Notice = "verify-first"
	NoticeVerified                Notice = "verified"
	NoticePhoneVerified           Notice = "phone-verified"
	NoticeSaved                   Notice = "saved"
	NoticeDeleted                 Notice = "deleted"
	NoticeSessionEnded            Notice = "session-ended"
	NoticeOthersEnded             Notice = "others-ended"
	NoticeDistrusted              Notice = "distrusted"
	NoticeDone                    Notice = "done"
	NoticeUserAdded               Notice = "user-added"
	NoticeUserDeleted             Notice = "user-deleted"
	NoticeLinkSent                Notice = "link-sent"
	NoticeTestQueued              Notice = "test-queued"
	NoticeRetried                 Notice = "retried"
	NoticePendingMissing          Notice = "pending-missing"
	NoticePendingExpired          Notice = "pending-expired"
	NoticePendingUsed             Notice = "pending-used"
	NoticePendingClientChanged    Notice = "pending-moved"
	NoticePendingTooManyTries     Notice = "pending-burned"
	NoticePasswordChanged         Notice = "password-changed"
	NoticePasswordRemoved         Notice = "password-removed"
	NoticeConfirmByLink           Notice = "confirm-by-link"
	NoticeAskForCode              Notice = "ask-for-code"
	NoticeSignInCodeMaybeSent     Notice = "sign-in-code-maybe-sent"
	NoticeFactorAdded             Notice = "factor-added"
	NoticeFactorMoved             Notice = "factor-moved"
	NoticeEditedFactorStays       Notice = "edited-factor-stays"
	NoticePhoneRemovedFactorStays Notice = "phone-removed-factor-stays"
	NoticeFactorRemoved           Notice = "factor-removed"
	NoticeAppAdded                Notice = "app-added"
	NoticeTokenRemoved            Notice = "token-removed"
	NoticeDisconnected            Notice = "disconnected"
	NoticeLinked                  Notice = "linked"
	NoticeUnlinked                Notice = "unlinked"
	NoticeDeviceApproved          Notice = "device-approved"
	NoticeDeviceDenied            Notice = "device-denied"
	NoticeEnrolmentGone           Notice = "enrolment-gone"
)
