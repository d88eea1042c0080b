package journey_test

import (
	"testing"

	"latchkey/test/chromiumtest"
	"latchkey/test/discoverytest"
)

func TestProviderAdminPagesFitAndAreAccessible(t *testing.T) {
	t.Parallel()
	b, s := chromium.Start(t, chromiumtest.Options{Phone: true}), latchkey.Start(t)
	look := func(name string) { t.Helper(); b.Inspect("admin-provider-" + name) }
	b.Open(s.Await(setupLink))
	becomeAdmin(t, b, s)
	s.Run("hush", "provider", "add", "work", "--kind", "microsoft", "--tenant", "aaaabbbb-0000-cccc-1111-dddd2222eeee", "--client-id", "portal", "--client-secret-stdin", "--signup")
	b.Open(s.URL + "/admin/providers")
	look("list")
	b.Click("Add a provider")
	look("kinds")
	b.Open(s.URL + "/admin/providers/new?kind=oidc")
	b.Press("Change name")
	b.Fill("Name in the URL", "acme")
	b.Click("Use this name")
	b.See(s.URL + "/auth/providers/acme/callback")
	b.Fill("Issuer", discoverytest.Start(t).URL)
	b.Fill("Client id", "portal")
	b.Fill("Client secret", "hush")
	b.Fill("Label", "Acme ID")
	look("new")
	b.Click("Add provider")
	b.Click("Test discovery")
	b.See("in order")
	b.Press("Groups from a claim")
	b.Press("Remove")
	look("tested")
}
