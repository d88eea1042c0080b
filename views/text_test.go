package views_test

import (
	"strings"
	"testing"

	"latchkey/views"
)

func TestNeitherACatalogueNorANameCanInjectMarkup(t *testing.T) {
	for _, c := range []struct{ name, message, app, want string }{
		{"tags in a name", "to <strong>{{.app}}</strong>.", "</strong><a>x</a>&lt;", "to <strong>&lt;/strong&gt;&lt;a&gt;x&lt;/a&gt;&amp;lt;</strong>."},
		{"a placeholder in a name", "to {{.app}}", "{{.app}}", "to {{.app}}"},
		{"a tag that never ends", "<img src=x {{.app}}", "x", "&lt;img src=x x"},
	} {
		t.Run(c.name, func(t *testing.T) {
			l := withFile(t, "en", []byte(`{"login.lead_app": "`+c.message+`"}`))
			page := render(t, views.Login(views.Page{Locale: l}, views.LoginData{App: c.app}))
			if !strings.Contains(page, `<p class="muted">`+c.want+"</p>") {
				t.Errorf("got %q, want %q", captured(`<p class="muted">(.*?)</p>`, page), c.want)
			}
		})
	}
}

func TestOnlyOurOwnCommandsAreShownAsCode(t *testing.T) {
	got := render(t, views.WithCommands("Run `latchkey apply`, not `<rm>` or `latchkey <b>`."))
	if want := `Run <code class="command" translate="no">latchkey apply</code>, not ` + "`&lt;rm&gt;` or `latchkey &lt;b&gt;`."; got != want {
		t.Errorf("got %s", got)
	}
}
