package accounts

import (
	"cmp"
	"context"
	"errors"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/session"
)

// maxExportedEvents is far more than the limits let one account cause in ordinary use.
const maxExportedEvents = 50_000

// Export is what the portal holds about a person, without secrets. Programs depend on its names.
type Export struct {
	ID              string             `json:"id"`
	Name            string             `json:"name"`
	GivenName       string             `json:"given_name,omitempty"`
	FamilyName      string             `json:"family_name,omitempty"`
	Email           string             `json:"email"`
	Phone           string             `json:"phone"`
	Username        string             `json:"username"`
	Language        string             `json:"language,omitempty"`
	Admin           bool               `json:"admin"`
	CreatedAt       time.Time          `json:"created_at"`
	Groups          []string           `json:"groups"`
	Factors         []exportedFactor   `json:"factors"`
	Identities      []exportedIdentity `json:"identities"`
	Sessions        []exportedBrowser  `json:"sessions"`
	TrustedBrowsers []exportedBrowser  `json:"trusted_browsers"`
	AppAccess       []exportedAccess   `json:"app_access"`
	Events          []exportedEvent    `json:"events"`
}

type exportedFactor struct {
	Method      string    `json:"method"`
	Label       string    `json:"label"`
	Destination string    `json:"destination,omitempty"`
	AddedAt     time.Time `json:"added_at"`
	UsedAt      time.Time `json:"used_at,omitzero"`
}

// exportedIdentity is an account at an upstream provider.
type exportedIdentity struct {
	Issuer  string    `json:"issuer"`
	Subject string    `json:"subject"`
	Label   string    `json:"label"`
	AddedAt time.Time `json:"added_at"`
	UsedAt  time.Time `json:"used_at"`
}

type exportedBrowser struct {
	At        time.Time `json:"at"`
	Address   string    `json:"address"`
	UserAgent string    `json:"user_agent"`
}

// exportedAccess is a personal token, or offline access.
type exportedAccess struct {
	App      string    `json:"app"`
	Personal bool      `json:"personal_token"`
	Label    string    `json:"label,omitempty"`
	AddedAt  time.Time `json:"added_at"`
	UsedAt   time.Time `json:"used_at,omitzero"`
}

type exportedEvent struct {
	Event  string `json:"event"`
	Detail string `json:"detail,omitempty"`
	exportedBrowser
}

// recentEvents is how many events Activity returns at most.
const recentEvents = 100

// Activity returns the latest events about the user.
func (a *Accounts) Activity(ctx context.Context, who db.Principal) ([]db.Event, error) {
	return a.Store.EventsOf(ctx, who.User.ID, recentEvents)
}

// Export returns the user's own data.
func (a *Accounts) Export(ctx context.Context, who db.Principal) (Export, error) {
	if err := a.Sessions.Require(who, session.SteppedUp); err != nil {
		return Export{}, err
	}
	u := who.User
	factors, factorsErr := a.Store.Factors(ctx, u.ID)
	sessions, sessionsErr := a.Store.SessionsOf(ctx, u.ID)
	trusted, trustedErr := a.Store.TrustedBrowsers(ctx, u.ID)
	events, eventsErr := a.Store.EventsOf(ctx, u.ID, maxExportedEvents)
	lasting, lastingErr := a.Store.LastingGrants(ctx, u.ID)
	identities, identitiesErr := a.Store.IdentitiesOf(ctx, u.ID)
	if err := errors.Join(factorsErr, sessionsErr, trustedErr, eventsErr, lastingErr, identitiesErr); err != nil {
		return Export{}, err
	}
	return Export{
		ID: u.ID, Name: u.Name, GivenName: u.GivenName, FamilyName: u.FamilyName,
		Email: u.Email, Phone: u.Phone, Username: u.Username, Language: cmp.Or(u.Language, u.LastLanguage), Admin: u.Admin, CreatedAt: u.CreatedAt,
		Groups: append([]string{}, who.Groups...),
		Factors: convert(factors, func(f db.Factor) exportedFactor {
			return exportedFactor{f.Method, f.Label, f.Destination, f.ConfirmedAt, f.UsedAt}
		}),
		Identities: convert(identities, func(i db.Identity) exportedIdentity {
			return exportedIdentity{i.Issuer, i.Subject, i.Label, i.CreatedAt, i.UsedAt}
		}),
		Sessions: convert(sessions, func(s db.Session) exportedBrowser { return exportedBrowser{s.CreatedAt, s.Address, s.UserAgent} }),
		TrustedBrowsers: convert(trusted, func(b db.TrustedBrowser) exportedBrowser {
			return exportedBrowser{b.CreatedAt, b.Address, b.UserAgent}
		}),
		AppAccess: convert(lasting, func(g db.LastingGrant) exportedAccess {
			return exportedAccess{g.AppName, g.Flow == db.PersonalFlow, g.Label, g.CreatedAt, g.UsedAt}
		}),
		Events: convert(events, func(e db.Event) exportedEvent {
			return exportedEvent{e.Name, e.Detail, exportedBrowser{e.At, e.Address, e.UserAgent}}
		}),
	}, a.Audit.Record(ctx, a.Store.Queries, audit.Exported, u.ID, "")
}

func convert[From, To any](list []From, each func(From) To) []To {
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = each(item)
	}
	return converted
}
