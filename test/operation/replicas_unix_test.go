//go:build unix

package operation_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"latchkey/test/binarytest"
	"latchkey/test/pgtest"
	"latchkey/test/portaltest"
	"latchkey/test/smtptest"
)

const (
	portalURL = "https://login.example.com"
	wiki      = "https://wiki.test/page?a=1"
)

// cluster is two replicas that share a database and a key. Its site alternates between them.
type cluster struct {
	*portaltest.Site
	pg       *postgres
	mail     *smtptest.Server
	replicas [2]*binarytest.Server
}

func startCluster(t *testing.T) cluster { return startClusterOn(t, &sharedPostgres) }

func startClusterOn(t *testing.T, server *postgresServer) cluster {
	t.Parallel()
	c := cluster{pg: server.newDatabase(t), mail: smtptest.Start(t, smtptest.Options{})}
	settings := append(c.mail.Environ(), c.pg.setting(), "LATCHKEY_BASE_URL="+portalURL, "LATCHKEY_SECRET_KEY="+strings.Repeat("ab", 32))
	// They start together on an empty database.
	if portaltest.Race(2, func(i int) bool { c.replicas[i] = latchkey.Start(t, settings...); return true }) != 2 {
		t.FailNow()
	}
	c.Site = portaltest.Remote(t, portalURL, c.replicas[0].Addr, c.replicas[1].Addr)
	c.replicas[0].Run("", "app", "add", "Wiki", "--url", "https://wiki.test", "--allow", "everyone", "--mfa")
	return c
}

// at returns the same browser, reaching one replica alone.
func (c cluster) at(t *testing.T, replica int, b *portaltest.Browser) *portaltest.Browser {
	return b.On(portaltest.Remote(t, portalURL, c.replicas[replica].Addr))
}

func inApp(b *portaltest.Browser) bool { return b.Get(wiki).Header.Get("Remote-User") != "" }

func TestEachStepOfEachFlowMayLandOnEitherReplica(t *testing.T) {
	c := startCluster(t)
	var client struct {
		ID     string `json:"client_id"`
		Secret string `json:"client_secret"`
	}
	const callback = "https://git.example.com/callback"
	portaltest.Must(t, json.Unmarshal([]byte(c.replicas[1].Run("", "app", "add", "Git", "--redirect-uri", callback, "--allow", "everyone", "--json")), &client))

	b := c.Browser()
	b.Get("/auth/register").Submit("/auth/register", "email", ana, "password", portaltest.Password)
	b.Get(portaltest.Message{Text: c.mail.Next(t, ana).Text}.Link()).At("/account")
	app := b.EnrolAuthenticator()
	b.Post("/auth/logout")
	page := b.Visit(wiki).Submit("/auth/login", "username", ana, "password", portaltest.Password).Submit("/auth/mfa/verify", "code", app.Next()).Follow()
	if page.URL.String() != wiki || page.Header.Get("Remote-User") != ana {
		t.Errorf("got %d at %s", page.Status, page.URL)
	}

	ctx := oidc.ClientContext(t.Context(), &http.Client{Transport: c.Site})
	provider, err := oidc.NewProvider(ctx, portalURL)
	portaltest.Must(t, err)
	config := oauth2.Config{ClientID: client.ID, ClientSecret: client.Secret, Endpoint: provider.Endpoint(), RedirectURL: callback, Scopes: []string{"openid"}}
	back, err := url.Parse(b.Get(config.AuthCodeURL("state")).Header.Get("Location"))
	portaltest.Must(t, err)
	tokens, err := config.Exchange(ctx, back.Query().Get("code"))
	portaltest.Must(t, err)
	for range 2 {
		_, err = provider.Verifier(&oidc.Config{ClientID: client.ID}).Verify(ctx, fmt.Sprint(tokens.Extra("id_token")))
		portaltest.Must(t, err)
		tokens, err = config.TokenSource(ctx, &oauth2.Token{RefreshToken: tokens.RefreshToken}).Token()
		portaltest.Must(t, err)
	}

	other := c.at(t, 1, b)
	other.Visit(wiki).Says(200, "")
	c.at(t, 0, b).Post("/auth/logout")
	binarytest.Eventually(t, "the other replica takes up the sign-out", func() bool { return !inApp(other) })
	if kept, _ := os.ReadDir(c.replicas[0].Dir); len(kept) > 0 {
		t.Errorf("a replica keeps %v on disk", kept)
	}
}

func TestOneCodeRacedAcrossReplicasGivesOneSuccess(t *testing.T) {
	c := startCluster(t)
	app := member(c.replicas[0], c.Site, ana).EnrolAuthenticator()
	for path, code := range map[string]string{"/auth/mfa/verify": app.Next(), "/auth/mfa/recovery": app.RecoveryCodes[0]} {
		c.replicas[0].Run("", "user", "lift-limits", ana)
		var browsers []*portaltest.Browser
		for i := range 8 {
			browsers = append(browsers, c.at(t, i%2, c.Browser()))
			browsers[i].SignIn(ana, portaltest.Password).At("/auth/mfa")
		}
		if won := portaltest.Race(len(browsers), func(i int) bool { return browsers[i].Post(path, "code", code).Path() == "/account" }); won != 1 {
			t.Errorf("%s let %d in", path, won)
		}
	}
}

func TestAFlowAndItsMailOutliveTheReplicaThatBeganThem(t *testing.T) {
	c := startCluster(t)
	app, b := member(c.replicas[0], c.Site, ana).EnrolAuthenticator(), c.Browser()
	c.mail.Next(t, ana)
	binarytest.Eventually(t, "the outbox is empty", func() bool { return c.pg.count(`outbox WHERE state = 'queued'`) == 0 })
	mail := smtptest.Start(t, smtptest.Options{})
	c.replicas[1].Stop()
	defer hang(t, c.mail).Close()
	c.at(t, 0, b).SignIn(ana, portaltest.Password).At("/auth/mfa")
	c.at(t, 0, c.Browser()).Post("/auth/register", "email", "ben@example.com", "password", portaltest.Password)
	binarytest.Eventually(t, "the first replica claims the mail", func() bool { return c.pg.count(`outbox WHERE state = 'queued' AND tries = 1`) == 1 })
	c.replicas[1].Restart(mail.Environ()...)
	c.replicas[0].Kill()

	c.at(t, 1, b).Post("/auth/mfa/verify", "code", app.Next()).At("/account")
	// In place of waiting for the claim to run out.
	pgtest.Exec(t, c.pg.url(), `UPDATE outbox SET due_at = due_at - 45000 WHERE state = 'queued'`)
	mail.Next(t, "ben@example.com")
}

func TestReplicasFailClosedWithoutPostgresAndRecover(t *testing.T) {
	var server postgresServer
	t.Cleanup(server.remove)
	c := startClusterOn(t, &server)
	b := member(c.replicas[0], c.Site, ana)
	app := b.EnrolAuthenticator()
	b.Visit(wiki).Says(200, "")
	stop := sync.OnceValue(load(b))
	defer stop()
	portaltest.Must(t, server.crash())
	for i := range c.replicas {
		b := c.at(t, i, b)
		binarytest.Eventually(t, "the cache is no longer trusted", func() bool { return b.Get(wiki).Status == http.StatusServiceUnavailable })
		b.Get("/healthz").Says(503, "")
		b.Get("/oidc/keys").Says(503, "server_error")
		c.at(t, i, c.Browser()).Post("/auth/login", "username", ana, "password", portaltest.Password).Says(503, "cannot use its database")
	}
	portaltest.Must(t, server.start())
	for i := range c.replicas {
		b := c.at(t, i, b)
		binarytest.Eventually(t, "the replica recovers", func() bool { return inApp(b) && b.Post("/account/name", "name", "Back").Status == http.StatusOK })
	}
	stop()
	wantFactorsToWork(c.Site, ana, app)
}

func TestACopyToPostgresKeepsPasswordFactorsAndSession(t *testing.T) {
	t.Parallel()
	pg, s := startPostgres(t), latchkey.Start(t, pgtest.SQLite)
	s.Run("", "app", "add", "Wiki", "--url", "https://wiki.test", "--allow", "everyone")
	site, target := siteOf(t, s), "--database-url="+pg.url()
	b := member(s, site, ana)
	app := b.EnrolAuthenticator()
	b.Visit(wiki).Says(200, "")
	s.Refuses("stop the server", "database", "copy", target)
	s.Stop()
	s.Run("", "database", "copy", target)
	s.Refuses("holds a portal already", "database", "copy", target)

	portaltest.Must(t, os.Remove(s.Dir+"/data/latchkey.db"))
	s.Restart(pg.setting())
	if b.Get("/account").At("/account"); !inApp(b) {
		t.Error("the app's cookie is lost")
	}
	wantFactorsToWork(site, ana, app)
	s.Refuses("pg_dump", "backup", "portal.zip")
}

func TestADumpRestoresWholeIntoADatabaseThatCommandsHaveLookedAt(t *testing.T) {
	c := startCluster(t)
	app := member(c.replicas[0], c.Site, ana).EnrolAuthenticator()
	c.pg.run("pg_dump", "--format=custom", "--file=portal.dump", c.pg.url())
	empty := startPostgres(t).url()
	c.replicas[0].Refuses("no portal", "doctor", "--database-url", empty)
	c.replicas[0].Run("email\nben@example.com\n", "user", "import", "-", "--dry-run", "--database-url", empty)

	c.pg.run("pg_restore", "--single-transaction", "--no-owner", "--dbname", empty, "portal.dump")
	for _, replica := range c.replicas {
		replica.Stop()
		replica.Restart(pgtest.Setting + empty)
	}
	wantFactorsToWork(c.Site, ana, app)
}

func TestChecksWaitForAHangingDatabaseAndThenRefuse(t *testing.T) {
	c := startCluster(t)
	b := member(c.replicas[0], c.Site, ana)
	b.EnrolAuthenticator()
	b = c.at(t, 0, b)
	b.Visit(wiki).Says(200, "")
	commit := c.pg.hold(`LOCK TABLE changes`)
	binarytest.Eventually(t, "the cache is no longer trusted", func() bool { return b.Get(wiki).Status == http.StatusServiceUnavailable })
	commit()
	b.Get(wiki).Says(200, "")
}

func TestStrangersLookupsLeaveConnectionsForSignIns(t *testing.T) {
	c := startCluster(t)
	member(c.replicas[0], c.Site, ana)
	var flood sync.WaitGroup
	defer flood.Wait()
	defer c.pg.hold(`LOCK TABLE tokens`)()
	for i := range 20 {
		stranger := c.at(t, 0, c.Browser())
		stranger.Header.Set("Latchkey-Token", fmt.Sprint("lk_pat_", i))
		flood.Go(func() { stranger.Get(wiki) })
	}
	binarytest.Eventually(t, "the lookups hang", func() bool { return c.pg.waiting() >= 4 })
	c.at(t, 0, c.Browser()).SignIn(ana, portaltest.Password).At("/account")
	if n := c.pg.waiting(); n > 4 {
		t.Errorf("strangers hold %d of the 8 connections", n)
	}
}

// Each that waited would hold the row for five seconds more if its replica froze.
func TestAReplicaQueuesOneChangeAtATimeForTheRowThatAllShare(t *testing.T) {
	c := startCluster(t)
	var people []*portaltest.Browser
	for i := range 3 {
		people = append(people, c.at(t, 0, member(c.replicas[0], c.Site, fmt.Sprintf("p%d@example.com", i))))
	}
	var saving sync.WaitGroup
	defer saving.Wait()
	defer c.pg.hold(`UPDATE tallies SET total = total WHERE name = 'changes'`)()
	for _, b := range people {
		saving.Go(func() { b.Post("/account/name", "name", "Other").Says(200, "Other") })
	}
	binarytest.Eventually(t, "one waits in the database, and the others before it", func() bool {
		return c.pg.waiting() == 1 && c.pg.count(`pg_stat_activity WHERE datname = current_database() AND state = 'idle in transaction'`) == len(people)
	})
}
