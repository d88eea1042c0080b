package views_test

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/a-h/templ"

	"latchkey/views"
	"latchkey/views/admin"
)

// The samples' data has no Latin letters, so that any on a page come from the views.
const (
	name    = "Άννα"
	email   = "άννα@παράδειγμα.ελ"
	phone   = "+14155550101"
	address = "192.0.2.1"
	firefox = "Mozilla/5.0 (Windows NT 10.0; rv:128.0) Gecko/20100101 Firefox/128.0"
	day     = 24 * time.Hour
)

var now = time.Date(2026, time.March, 31, 12, 0, 0, 0, time.UTC)

func render(t *testing.T, page templ.Component) string {
	t.Helper()
	var html strings.Builder
	if err := page.Render(t.Context(), &html); err != nil {
		t.Fatal(err)
	}
	return html.String()
}

// everyPage has each page in enough variants to show all of its messages.
func everyPage(p views.Page) map[string]templ.Component {
	all := map[string]templ.Component{}
	for _, pages := range []func(views.Page) map[string]templ.Component{
		signInPages, factorPages, accountPages, appPages, adminUserPages, adminAppPages, adminPages, adminDirectoryPages, settingsPages, deliveryPages, importPages,
		passwordlessPages, adminProviderPages, upstreamPages, ldapPages,
	} {
		for title, page := range pages(p) {
			all[title] = page
		}
	}
	return all
}

func signInPages(p views.Page) map[string]templ.Component {
	withPhone, signedOut := p, p
	withPhone.PhoneSignup, signedOut.Viewer = true, nil
	return map[string]templ.Component{
		"login":                    views.Login(p, views.LoginData{CanRegister: true}),
		"login to an app":          views.Login(p, views.LoginData{App: name, ByPhone: true}),
		"login again":              views.Login(p, views.LoginData{App: name, Again: true, HasSession: true}),
		"login to enrol":           views.Login(p, views.LoginData{EnrolmentToken: "1"}),
		"register":                 views.Register(withPhone, views.RegisterData{}),
		"register by phone":        views.Register(withPhone, views.RegisterData{Phone: true}),
		"verify":                   views.Verify(p, views.VerifyData{Address: email, CodeLength: 6, Life: time.Hour, ResendIn: time.Minute}),
		"verify a phone":           views.Verify(p, views.VerifyData{Phone: true, Address: phone, Life: time.Minute, Blocked: true}),
		"verify a phone by link":   views.Verify(p, views.VerifyData{Phone: true, Address: phone, Code: "1"}),
		"verify by link elsewhere": views.Verify(p, views.VerifyData{Address: email, Code: "1", NeedPassword: true}),
		"verify elsewhere":         views.Verify(p, views.VerifyData{NeedPassword: true}),
		"forgot":                   views.Forgot(p),
		"forgot, with phones":      views.Forgot(withPhone),
		"forgot sent":              views.ForgotSent(p),
		"reset":                    views.Reset(p, views.ResetData{Login: email}),
		"reset by text":            views.Reset(p, views.ResetData{Login: phone, CodeLength: 6}),
		"setup":                    views.Setup(p, "1"),
		"setup, signed out":        views.Setup(signedOut, "1"),
		"no entry":                 views.NoEntry(p, name),
		"no cookies":               views.NoCookies(p, views.App{Name: name, URL: p.Href("/1")}),
		"confirm logout":           views.ConfirmLogout(p, views.ConfirmLogoutData{Action: "/1"}),
		"error":                    views.Error(p, views.ErrorData{Status: 410, Message: name, Next: views.Next{Path: "/1", Label: "next.sign_in"}}),
	}
}

func factorPages(p views.Page) map[string]templ.Component {
	var (
		totp    = views.Factor{ID: "1", Method: "totp", Added: now.Add(-40 * day), LastUsed: now.Add(-time.Hour)}
		unknown = views.Factor{ID: "2", Method: "unheard-of", Added: now.Add(-day)}
		sms     = views.Factor{ID: "3", Method: "sms_otp", Destination: phone, Added: now.Add(-time.Minute)}
		passkey = views.Factor{ID: "4", Method: "passkey", Label: name, Added: now}
		factors = []views.Factor{totp, unknown, sms, passkey}
		typed   = views.Prompt{CodeLength: 6}
		sent    = views.Prompt{CodeLength: 6, Destination: phone, Sent: true, Life: 5 * time.Minute}
		offers  []views.Offer
	)
	for _, method := range []string{"totp", "passkey", "email_otp", "sms_otp", "unheard-of"} {
		offers = append(offers, views.Offer{Method: method, Enroll: "/1"})
	}
	return map[string]templ.Component{
		"challenge":              views.Challenge(p, views.ChallengeData{Factor: totp, Prompt: typed, HasRecovery: true}),
		"challenge by passkey":   views.Challenge(p, views.ChallengeData{Factor: passkey}),
		"challenge by unknown":   views.Challenge(p, views.ChallengeData{Factor: unknown, Prompt: typed}),
		"challenge by text":      views.Challenge(p, views.ChallengeData{Factor: sms, Prompt: sent, Others: factors[:2], TrustFor: day}),
		"challenge, none sent":   views.Challenge(p, views.ChallengeData{Factor: sms, Prompt: views.Prompt{CodeLength: 6, Destination: phone}}),
		"challenge, unable":      views.Challenge(p, views.ChallengeData{StepUp: true, HasRecovery: true}),
		"challenge, locked out":  views.Challenge(p, views.ChallengeData{}),
		"recovery":               views.Recovery(p, views.RecoveryData{}),
		"step-up":                views.StepUpPassword(p, views.StepUpPasswordData{}),
		"resume":                 views.Resume(p, views.ResumeData{Action: "/1", Fields: url.Values{"a": {"b"}}}),
		"enroll":                 views.Enroll(p, views.EnrollData{Confirm: "/1", PNG: "/2", Prompt: views.Prompt{CodeLength: 6, URI: "otpauth://totp/1"}}),
		"enroll by text":         views.Enroll(p, views.EnrollData{Confirm: "/1", Resend: "/2", Factor: sms, Prompt: sent}),
		"enroll a passkey":       views.Enroll(p, views.EnrollData{Confirm: "/1", Factor: passkey}),
		"first recovery codes":   views.RecoveryCodes(p, views.RecoveryCodesData{Codes: []string{"23456-23456"}, First: true}),
		"recovery codes":         views.RecoveryCodes(p, views.RecoveryCodesData{Codes: []string{"23456-23456"}}),
		"factors":                views.Factors(p, views.FactorsData{Factors: factors, Offers: offers, Recovery: views.RecoveryStatus{Left: 1, Low: true}}),
		"factor refused":         views.Factors(p, views.FactorsData{Factors: factors, Offers: offers, Edited: "2"}),
		"only factor":            views.Factors(p, views.FactorsData{Factors: factors[:1]}),
		"only factor, required":  views.Factors(p, views.FactorsData{Factors: factors[:1], Required: true}),
		"no factors":             views.Factors(p, views.FactorsData{Offers: offers}),
		"first factor":           views.Factors(p, views.FactorsData{Offers: offers, Required: true, Offered: "sms_otp"}),
		"first factor for admin": views.Factors(p, views.FactorsData{Offers: offers, ForAdmin: true}),
	}
}

func accountPages(p views.Page) map[string]templ.Component {
	origin := views.Origin{UserAgent: firefox, Address: address, At: now}
	browsers := []views.Browser{{ID: "1", Current: true, Origin: origin}, {ID: "2"}, {ID: "3", Origin: views.Origin{UserAgent: "Linux"}}}
	events := []views.Event{{Name: "mfa.reset"}}
	for _, event := range views.ActivityEvents {
		events = append(events, views.Event{Name: event, Origin: origin})
	}
	return map[string]templ.Component{
		"account": views.Account(p, views.AccountData{
			Name: name, Email: email, Phone: phone, Username: name, CanText: true,
			Apps: []views.App{{Name: name, URL: p.Href("/1")}}, HasTokens: true, HasConnections: true, Factors: 2, Recovery: views.RecoveryStatus{Left: 2, Low: true},
		}),
		"empty account":         views.Account(p, views.AccountData{CanText: true}),
		"account without SMS":   views.Account(p, views.AccountData{Phone: phone, Factors: 1}),
		"phone":                 views.Contact(p, views.ContactData{Phone: true, Current: phone, Verified: true, Pending: phone, FactorsElsewhere: []views.Factor{{ID: "f", Destination: phone}}}),
		"email":                 views.Contact(p, views.ContactData{}),
		"unverified email":      views.Contact(p, views.ContactData{Current: phone}),
		"sessions":              views.Sessions(p, views.SessionsData{Sessions: browsers, Trusted: browsers, CanTrust: true, HasLasting: true}),
		"none trusted":          views.Sessions(p, views.SessionsData{CanTrust: true}),
		"activity":              views.Activity(p, events),
		"no activity":           views.Activity(p, nil),
		"data":                  views.YourData(p, false),
		"data in the directory": views.YourData(p, true),
		"change password":       views.ChangePassword(p, views.ChangePasswordData{}),
	}
}

func adminUserPages(p views.Page) map[string]templ.Component {
	var (
		active     = admin.Person{ID: "1", Login: email, Email: email, State: "active"}
		disabled   = admin.Person{ID: "2", Login: email, State: "disabled", Admin: true, HasFactor: true}
		unverified = admin.Person{ID: "3", Login: email, State: "unverified"}
		people     = []admin.Person{active, disabled, unverified, {ID: "4", Login: phone, State: "invited"}}
		groups     = []string{"α", "β"}
	)
	return map[string]templ.Component{
		"users":           admin.Users(p, admin.UsersData{People: people, CanInvite: true}),
		"users found":     admin.Users(p, admin.UsersData{Text: name, People: people, Pager: admin.Pager{Newest: "/1", Older: "/2"}}),
		"no members":      admin.Users(p, admin.UsersData{Group: name}),
		"user":            admin.User(p, admin.UserData{Person: active, Groups: groups, Enforcement: "off", Inherited: "off", Tokens: tokens}),
		"user, enforced":  admin.User(p, admin.UserData{Person: active, Enforcement: "off", Inherited: "grace"}),
		"disabled user":   admin.User(p, admin.UserData{Person: disabled, Methods: []string{"totp", "passkey"}, Enforcement: "grace", Inherited: "block"}),
		"unverified user": admin.User(p, admin.UserData{Person: unverified}),
		"new user":        admin.NewUser(p, admin.NewUserData{Groups: groups}),
		"invite":          admin.NewUser(p, admin.NewUserData{Invite: true}),
		"issued link":     admin.IssuedLink(p, admin.LinkData{Person: active, Use: views.UsePassword, URL: "/1", Life: 7 * day}),
	}
}

func adminPages(p views.Page) map[string]templ.Component {
	var days []admin.Day
	for i := range 14 {
		days = append(days, admin.Day{Start: now.AddDate(0, 0, i), SignIns: i % 2})
	}
	lines := []admin.AuditLine{{Origin: views.Origin{Address: address}}, {}}
	messages := []admin.Message{{State: "sent"}, {State: "failed"}, {State: "queued"}, {State: "queued", Tries: 2, Cause: name}}
	return map[string]templ.Component{
		"overview":    admin.Overview(p, admin.OverviewData{Days: days}),
		"groups":      admin.Groups(p, []admin.Group{{Name: "α", Members: 1, Enforcement: "off"}, {Name: "β", Enforcement: "block"}}),
		"no groups":   admin.Groups(p, nil),
		"audit":       admin.Audit(p, admin.AuditData{Lines: lines}),
		"no events":   admin.Audit(p, admin.AuditData{}),
		"outbox":      admin.Outbox(p, admin.OutboxData{Messages: messages}),
		"no failures": admin.Outbox(p, admin.OutboxData{OnlyFailures: true}),
	}
}

func everyLetter(s views.Sender) []views.Letter {
	letters := []views.Letter{s.Verification("1", "/1", time.Hour), s.Reset("/1", time.Hour), s.Test(), s.Verified(), s.AlreadyRegistered()}
	letters = append(letters, s.PasswordElsewhere("/1"))
	for _, use := range views.CodeUses {
		letters = append(letters, s.Code(use, "1", time.Minute))
	}
	for _, use := range views.LinkUses {
		letters = append(letters, s.Link(use, "/1", 7*day))
	}
	for _, kind := range views.Alerts {
		letters = append(letters, s.Alert(kind, views.Origin{UserAgent: firefox, Address: address, At: now}))
	}
	if !s.NoPasswords {
		s.NoPasswords = true
		return append(letters, everyLetter(s)...)
	}
	return letters
}
