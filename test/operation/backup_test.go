package operation_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/pgtest"
	"latchkey/test/portaltest"
)

const ana = "ana@example.com"

func read(t *testing.T, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	portaltest.Must(t, err)
	return string(content)
}

func write(t *testing.T, path, content string) {
	t.Helper()
	portaltest.Must(t, os.WriteFile(path, []byte(content), 0o600))
}

func TestABackupTakenUnderLoadRestoresElsewhere(t *testing.T) {
	t.Parallel()
	s, file := latchkey.Start(t, pgtest.SQLite), filepath.Join(t.TempDir(), "backup.zip")
	b := member(s, siteOf(t, s), ana)
	app := b.EnrolAuthenticator()
	stop := load(b)
	s.Run("", "backup", file)
	if failed := stop(); failed > 0 {
		t.Errorf("%d requests failed during the backup", failed)
	}
	s.Refuses("exists already", "backup", file)

	elsewhere := latchkey.Start(t, pgtest.SQLite)
	elsewhere.Refuses("stop the server", "restore", file, "--force")
	elsewhere.Stop()
	elsewhere.Refuses("add --force", "restore", file)
	elsewhere.Run("", "restore", file, "--force")
	elsewhere.Restart()
	wantFactorsToWork(siteOf(t, elsewhere), ana, app)
	if kept, _ := filepath.Glob(filepath.Join(elsewhere.Dir, "data", "before-restore-*", "secret.key")); len(kept) != 1 {
		t.Error("the earlier key was not kept")
	}
}

func TestRestoreRefusesWhatItCannotUse(t *testing.T) {
	t.Parallel()
	s := latchkey.Start(t, pgtest.SQLite)
	s.Run("", "backup", "keyless.zip", "--no-key")
	whole := read(t, s.Dir, "keyless.zip")
	write(t, filepath.Join(s.Dir, "cut.zip"), whole[:len(whole)/2])
	write(t, filepath.Join(s.Dir, "flipped.zip"), whole[:500]+"damage"+whole[506:])
	for file, words := range map[string]string{"cut.zip": "not a whole backup", "flipped.zip": "not a whole backup", "keyless.zip": "secret key"} {
		s.Refuses(words, "restore", file, "--data-dir=new")
	}
	s.Run("", "restore", "keyless.zip", "--data-dir=new", "--secret-key-file=data/secret.key")
}

func TestRotatingTheKeyBesideTheServerLosesNothing(t *testing.T) {
	t.Parallel()
	s := latchkey.Start(t)
	site := siteOf(t, s)
	b := member(s, site, ana)
	app, old := b.EnrolAuthenticator(), read(t, s.Dir, "data", "secret.key")
	s.Run("", "key", "rotate")
	s.Run("", "key", "rotate")
	b.Get("/account").At("/account")
	s.Stop()
	s.Refuses("not the one", "user", "list", "--secret-key="+strings.TrimSpace(old))
	s.Restart()
	wantFactorsToWork(site, ana, app)
}

// A rotation writes a draft of the key, commits, and renames the draft. These are the
// files that a kill leaves between those steps.
func TestARotationThatWasKilledHalfWayLosesNothing(t *testing.T) {
	t.Parallel()
	for name, interrupt := range map[string]func(s *binarytest.Server, keyFile string){
		"before the commit": func(_ *binarytest.Server, keyFile string) { write(t, keyFile+".next-2-x", strings.Repeat("0", 64)) },
		"before the rename": func(s *binarytest.Server, keyFile string) {
			old := read(t, keyFile)
			s.Run("", "key", "rotate")
			write(t, keyFile+".next-2-x", read(t, keyFile))
			write(t, keyFile, old)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := latchkey.Start(t)
			site := siteOf(t, s)
			app := member(s, site, ana).EnrolAuthenticator()
			s.Kill()
			interrupt(s, filepath.Join(s.Dir, "data", "secret.key"))
			s.Restart()
			s.Run("", "key", "rotate")
			wantFactorsToWork(site, ana, app)
		})
	}
}

func TestAServerWhoseKeySettingIsOutOfDateSaysSo(t *testing.T) {
	t.Parallel()
	next := strings.Repeat("cd", 32)
	s := latchkey.Start(t, "LATCHKEY_SECRET_KEY="+strings.Repeat("ab", 32))
	site := siteOf(t, s)
	app := member(s, site, ana).EnrolAuthenticator()
	write(t, filepath.Join(s.Dir, "next.key"), next)
	s.Run("", "key", "rotate", "--new-key-file=next.key")
	site.Browser().Get("/healthz").Says(503, "out of date")
	s.Await("restart this server")
	s.Stop()
	s.Restart("LATCHKEY_SECRET_KEY=" + next)
	wantFactorsToWork(site, ana, app)
}

func TestSigningEveryoneOutEndsEverySession(t *testing.T) {
	t.Parallel()
	s := latchkey.Start(t)
	browsers := []*portaltest.Browser{member(s, siteOf(t, s), ana), member(s, siteOf(t, s), "ben@example.com")}
	s.Run("", "sign-out-everyone")
	for _, b := range browsers {
		b.Get("/account").At("/auth/login")
	}
}

func TestRestoreRevivesNoPersonalTokenOrOfflineAccess(t *testing.T) {
	t.Parallel()
	s, file := latchkey.Start(t, pgtest.SQLite), filepath.Join(t.TempDir(), "backup.zip")
	site := siteOf(t, s)
	b, client, script := member(s, site, ana), addNotes(s), site.Browser()
	tokens := client.SignIn(b)
	script.Header.Set("Latchkey-Token", b.Get("/account/tokens").Submit("/account/tokens").TextOf("new-token"))
	b.Post("/auth/logout")
	works := func() (token, offline bool) {
		return script.Get(notes).Header.Get("Remote-Id") != "", client.Refresh(site.Browser(), tokens).Access != ""
	}
	s.Run("", "backup", file)
	if token, offline := works(); !token || !offline {
		t.Fatalf("before: token %v, offline access %v", token, offline)
	}
	s.Stop()
	s.Run("", "restore", file, "--force")
	s.Restart()
	if token, offline := works(); token || offline {
		t.Errorf("after: token %v, offline access %v", token, offline)
	}
}
