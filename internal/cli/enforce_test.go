package cli

import (
	"regexp"
	"testing"

	"latchkey/internal/kit/edit"
	"latchkey/internal/ops/admins"
	"latchkey/test/portaltest"
)

func TestEnforcementCommandsActOnARunningPortal(t *testing.T) {
	const email = "ana@example.com"
	p := portaltest.Start(t)
	b := p.SignedIn(email, "staff")
	environ := []string{"LATCHKEY_DATA_DIR=" + p.Config.DataDir, "LATCHKEY_DATABASE_URL=" + p.Config.DatabaseURL, "LATCHKEY_BASE_URL=http://localhost"}

	run(t, environ, "", "user", "enforce-mfa", email, "grace").want(t, exitOK, "is now grace")
	b.Get("/account").At("/auth/mfa/factors")
	run(t, environ, "", "user", "enforce-mfa", email, "off").want(t, exitOK, "is now off")
	b.Get("/account").At("/account")
	run(t, environ, "", "group", "enforce-mfa", "staff", "block").want(t, exitOK, "staff is now block")
	b.SignIn(email, portaltest.Password).Says(403, "enrolment link")

	issued := run(t, environ, "", "user", "enrol-link", email)
	issued.want(t, exitOK, "7 days")
	link := regexp.MustCompile(`http://\S+`).FindString(issued.stdout)
	b.Get(link).Submit("/auth/login", "username", email, "password", portaltest.Password).At("/auth/mfa/factors")
}

func TestEnforcementCommandsNameWhatIsWrong(t *testing.T) {
	environ := freshEnviron(t)
	run(t, environ, "", "user", "add", "ben@example.com").want(t, exitOK)
	run(t, environ, "", "user", "enforce-mfa", "ana@example.com", "always").want(t, exitUsage, "grace")
	run(t, environ, "", "user", "enforce-mfa", "ana@example.com", "block").want(t, exitFailure, "ana@example.com")
	run(t, environ, "", "user", "enrol-link", "ana@example.com").want(t, exitFailure, "ana@example.com")
	run(t, environ, "", "group", "enforce-mfa", "staff", "block").want(t, exitFailure, `no group "staff"`)
}

func TestASaveThatChangesNothingIsNotAudited(t *testing.T) {
	p := portaltest.Start(t)
	ctx, by, id := t.Context(), admins.Operator(), p.AddUser("ana@example.com", "staff").ID
	for name, save := range map[string]func() error{
		"a group's level": func() error { return p.Directory.EnforceForGroup(ctx, by, "staff", edit.Set("grace")) },
		"a user's level":  func() error { return p.Directory.EnforceForUser(ctx, by, id, edit.Set("grace")) },
		"a user's groups": func() error { return p.Directory.EditGroups(ctx, by, id, edit.List{Items: []string{"staff", "ops"}}) },
	} {
		for _, changes := range []bool{true, false} {
			const count = `SELECT COUNT(*) FROM audit_events`
			before := p.Column(count)
			if portaltest.Must(t, save()); (p.Column(count) != before) != changes {
				t.Errorf("%s: the save changes it: %t, but the log went from %s to %s events", name, changes, before, p.Column(count))
			}
		}
	}
}
