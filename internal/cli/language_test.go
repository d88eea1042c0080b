package cli

import (
	"path/filepath"
	"testing"
)

func TestABadLanguageFileOrDefaultIsNamedAtTheStart(t *testing.T) {
	t.Parallel()
	folder := func(name, content string) string {
		return "LATCHKEY_LANGUAGE_DIR=" + filepath.Dir(writeFile(t, name, content))
	}
	run(t, freshEnviron(t, folder("de.json", `{"login.lead": "{{.x}}"}`)), "").want(t, exitFailure, "LATCHKEY_LANGUAGE_DIR", `de.json: "login.lead"`)
	run(t, freshEnviron(t, "LATCHKEY_LANGUAGE=it"), "").want(t, exitFailure, "LATCHKEY_LANGUAGE", "zh-Hans")

	environ := freshEnviron(t, folder("it.json", `{"language.name": "Italiano", "login.titel": "Accedi"}`))
	run(t, environ, "", "user", "add", "ada@example.com").want(t, exitOK)
	run(t, environ, "", "settings", "set", "language", "nl").want(t, exitFailure, "ar, it")
	run(t, environ, "", "settings", "set", "language", "it").want(t, exitOK)
	run(t, environ, "", "doctor").want(t, exitOK, `it.json: "login.titel" is not used`)
}
