package admin_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/db"
	"latchkey/internal/kit/audit"
	"latchkey/internal/ops/admins"
	"latchkey/internal/ops/apps"
	"latchkey/test/portaltest"
)

func TestTheUsersTableShowsGroupsAndALastSignInThatOutlivesTheLog(t *testing.T) {
	p, admin := start(t)
	p.AddUser(ana, "a", "b", "c", "d", "e")
	admin.Get("/admin/users?q=ana").Says(200, "a b c and 2 more Last sign-in: Never")
	p.Browser().SignIn(ana, portaltest.Password).At("/account")
	p.Clock.Advance(time.Hour)
	p.Browser().SignIn(ana, "not the password")
	p.Exec(`DELETE FROM audit_events`)
	admin.Get("/admin/users?q=ana").Says(200, "Last sign-in: 1 hour ago")
}

func TestTheUsersTableFiltersByGroupFactorAndState(t *testing.T) {
	p, admin := start(t)
	p.SignedIn(ana, "staff").EnrolAuthenticator()
	p.AddUser("ben@example.com", "staff")
	portaltest.Must(t, p.Directory.Disable(t.Context(), admins.Operator(), p.AddUser("cy@example.com", "staff").ID))
	admin.Post("/admin/users/invite", "email", "di@example.com").Says(200, "")
	p.Browser().Post("/auth/register", "email", "ed@example.com", "password", portaltest.Password)
	for query, want := range map[string]string{
		"group=staff": "ana ben cy", "factor=any": "ana", "factor=totp": "ana", "factor=passkey": "", "factor=none": "ben cy di ed",
		"state=active": "ana ben", "state=disabled": "cy", "state=invited": "di", "state=unverified": "ed", "state=other": "",
		"group=staff&factor=none&state=active": "ben", "q=example&group=staff&state=disabled": "cy",
	} {
		text := admin.Get("/admin/users?"+query).Says(200, "").Text()
		got := slices.DeleteFunc([]string{"ana", "ben", "cy", "di", "ed"}, func(name string) bool { return !strings.Contains(text, name+"@") })
		if strings.Join(got, " ") != want {
			t.Errorf("%s lists %q, want %q", query, got, want)
		}
	}
}

// A list changes its method once it has tested 5,000 accounts.
func TestFiltersFindMatchesAmongManyAccounts(t *testing.T) {
	p, _ := start(t)
	p.Exec(`INSERT INTO users (id, name, username, password_hash, state, signup_id, signup_login, signup_hash, signup_at, admin, disabled, generation, created_at)
		WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 5200)
		SELECT 'u' || i, '', 'u' || i, '', 'active', '', '', '', 0, FALSE, FALSE, 0, i FROM n;
		INSERT INTO user_groups (name) VALUES ('large'), ('small');
		INSERT INTO memberships SELECT id, 'large' FROM users WHERE NOT admin;
		INSERT INTO memberships SELECT id, 'small' FROM users WHERE id IN ('u1', 'u2', 'u5200');
		INSERT INTO factors (id, user_id, method, label, destination, secret, counter, enrolled_by, created_at, confirmed_at, used_at)
		VALUES ('f2', 'u2', 'passkey', '', '', '', 0, '', 1, 1, 0), ('f3', 'u3', 'passkey', '', '', '', 0, '', 1, 1, 0), ('f4', 'u4', 'passkey', '', '', '', 0, '', 1, 0, 0)`)
	for f, want := range map[db.UserFilter]string{
		{Group: "large"}:                       "u5200 u5199 u5198",
		{Group: "small"}:                       "u5200 u2 u1",
		{Factor: "passkey"}:                    "u3 u2",
		{Group: "large", Factor: db.AnyFactor}: "u3 u2",
		{Group: "small", Factor: db.AnyFactor}: "u2",
		{Group: "small", Factor: db.NoFactor}:  "u5200 u1",
		{Group: "small", After: db.Cursor{At: time.UnixMilli(5200), ID: "u5200"}}: "u2 u1",
	} {
		f.Limit = 3
		page, err := p.Directory.Users(t.Context(), admins.Operator(), f)
		portaltest.Must(t, err)
		var got []string
		for _, a := range page {
			got = append(got, a.User.ID)
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%+v lists %q, want %q", f, got, want)
		}
	}
}

func TestAGroupsPageShowsAndChangesItsMembersAndShowsItsApps(t *testing.T) {
	const path = "/admin/groups/staff"
	p, admin := start(t)
	user := p.AddUser(ana)
	p.AddApp(apps.Spec{Name: "Wiki", URL: "http://wiki.test", Allow: []string{"staff"}})
	p.AddApp(apps.Spec{Name: "Books", URL: "http://books.test", Allow: []string{"accounting"}})
	page := admin.Get(path).Says(200, "Wiki").Says(200, "No members yet")
	if strings.Contains(page.Text(), "Books") {
		t.Error("the page has another group's app")
	}
	page.Submit(path+"/members", "user", "nobody@example.com").Says(422, "no account")
	page = page.Submit(path+"/members", "user", ana).At(path).Says(200, ana)
	page.Submit(path, "level", "grace").At(path).Submit(path+"/members/"+user.ID+"/remove").At(path).Says(200, "No members yet")
	admin.Get("/admin/groups").Says(200, "0 members · Two-step: Required")
	admin.Post("/admin/groups/none/members", "user", ana).Says(404, "no group")
	for i := range 51 {
		p.AddUser(fmt.Sprintf("user%d@example.com", i), "staff")
	}
	links := admin.Get(path).Attrs("a", "href")
	older := links[slices.IndexFunc(links, func(link string) bool { return strings.Contains(link, "after=") })]
	if n := strings.Count(admin.Get(older).Body, "/members/"); n != 1 {
		t.Errorf("the second page has %d members", n)
	}
}

func TestTheAuditLogReadsAsSentences(t *testing.T) {
	p, admin := start(t)
	admin.Post("/admin/users/new", "email", ana, "password", portaltest.Password, "groups", "a b", "admin", "on").Says(200, "")
	admin.Post("/admin/groups/a/enforce", "level", "grace")
	admin.Post("/admin/groups/b/members", "user", root)
	p.Browser().SignIn("nobody@example.com", "a wrong password")
	p.AddApp(apps.Spec{Name: "<a>x</a>", URL: "http://wiki.test", Allow: []string{"a"}})
	gone := p.AddUser("gone@example.com")
	admin.Post("/admin/users/" + gone.ID + "/delete")
	portaltest.Must(t, p.Audit.Record(t.Context(), p.Store().Queries, "moon.phase_changed", admin.Me().ID, "full"))
	page := admin.Get("/admin/audit")
	for _, sentence := range []string{
		root + " created the account " + ana + " Administrator · Groups: a, b · user.created",
		root + " added " + root + " to the group b",
		root + " required two-step verification of the group a",
		root + " signed in with: Password",
		root + " added a second step: Authenticator app",
		root + " deleted [deleted account " + gone.ID[:8] + "]",
		"Your account was deleted By: " + root,
		"A password was entered for an unknown account",
		"The operator added the app <a>x</a>",
		"Moon phase changed full · Account: " + root,
	} {
		page.Says(200, sentence)
	}
}

func TestNoEventLosesItsDetail(t *testing.T) {
	p, admin := start(t)
	for _, event := range audit.Events() {
		portaltest.Must(t, p.Audit.Record(t.Context(), p.Store().Queries, event, "", "αβγ"))
		admin.Get("/admin/audit?event="+string(event)).Says(200, "αβγ")
	}
}
