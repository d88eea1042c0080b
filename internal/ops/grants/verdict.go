package grants

import (
	"context"
	"slices"
	"strings"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/message"
	"latchkey/internal/ops/admins"
	"latchkey/session"
)

// Verdict says whether a person can enter an app.
type Verdict struct {
	Decision session.Decision
	// Reasons has the cause first, with its remedy.
	Reasons []message.Message
}

// Explain returns what Decide makes of an account that has just signed in with all the factors it has.
func (k *Manager) Explain(ctx context.Context, by admins.Actor, userID string, app db.App) (Verdict, error) {
	if err := k.Authority.CheckRead(by); err != nil {
		return Verdict{}, err
	}
	account, err := k.Store.Account(ctx, userID)
	if err != nil {
		return Verdict{}, err
	}
	v := k.verdict(account, app)
	sessions, err := k.Sessions.Of(ctx, userID)
	mustConfirm := func(s db.Session) bool {
		return k.Decide(db.Principal{Account: account, Session: s}, app, false).Decision == session.MustConfirm
	}
	if v.Decision == session.Allowed && slices.ContainsFunc(sessions, mustConfirm) {
		v.Reasons = append(v.Reasons, message.New("verdict.browser_must_confirm"))
	}
	return v, err
}

func (k *Manager) verdict(account db.Account, app db.App) Verdict {
	now := k.Now()
	signedIn := db.Session{AuthAt: now, FactorAt: now, SeenAt: now, ExpiresAt: now.Add(time.Hour)}
	e := k.Decide(db.Principal{Account: account, Session: signedIn}, app, false)
	return Verdict{e.Decision, []message.Message{reason(e)}}
}

// reason only words a decision. It decides nothing.
func reason(e Access) message.Message {
	switch e.Decision {
	case session.Allowed:
		own := slices.DeleteFunc(slices.Clone(e.App.Groups), func(group string) bool { return !slices.Contains(e.Groups, group) })
		if len(own) == 0 {
			return message.New("verdict.open_to_everyone")
		}
		return message.New("verdict.in_group", message.Text("group", own[0]))
	case session.Forbidden:
		if len(e.App.Groups) == 0 {
			return message.New("verdict.no_groups")
		}
		return message.New("verdict.not_in_group", message.Text("groups", strings.Join(e.App.Groups, ", ")))
	case session.MustEnrol:
		if e.App.NeedMFA {
			return message.New("verdict.app_needs_factor")
		}
		return message.New("verdict.policy_needs_factor")
	}
	return endedReason(e.User)
}

func endedReason(user db.User) message.Message {
	switch {
	case user.Disabled:
		return message.New("verdict.disabled")
	case !user.Registered():
		return message.New("verdict.unverified")
	case !user.Active():
		return message.New("verdict.invited")
	}
	return message.New("verdict.blocked")
}
