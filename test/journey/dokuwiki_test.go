package journey_test

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"latchkey/test/binarytest"
	"latchkey/test/chromiumtest"
)

// dokuWiki is where Debian installs it.
const dokuWiki = "/usr/share/dokuwiki"

// presetText returns the block to paste from what `app add` printed.
func presetText(t *testing.T, printed string) string {
	return find(t, `(?s)Where they go: [^\n]*\n\n(.*?)\n\n- `, printed) + "\n"
}

// startDokuWiki serves an empty wiki with these settings, and returns its address and data directory.
func startDokuWiki(t *testing.T, settings string) (address, data string) {
	if _, err := os.Stat(dokuWiki); err != nil {
		binarytest.Lack(t, "Debian's package dokuwiki")
	}
	dir := t.TempDir()
	for _, folder := range strings.Fields("attic cache index locks log media media_attic media_meta meta pages tmp") {
		must(t, os.Mkdir(filepath.Join(dir, folder), 0o700))
	}
	prepend := filepath.Join(dir, "prepend.php")
	must(t, errors.Join(
		os.WriteFile(prepend, []byte("<?php define('DOKU_CONF', __DIR__ . '/');"), 0o600),
		// The update check would call DokuWiki's own server.
		os.WriteFile(filepath.Join(dir, "local.php"), []byte("<?php $conf['savedir'] = __DIR__; $conf['updatecheck'] = 0;\n"+settings), 0o600),
	))
	address = "127.0.0.1:" + binarytest.FreePort(t)
	php := exec.Command(binarytest.Need(t, "php"), "-S", address, "-t", dokuWiki,
		"-d", "auto_prepend_file="+prepend, "-d", "session.save_path="+dir, "-d", "upload_max_filesize=8M")
	binarytest.Daemon(t, php, "started")
	return address, dir
}

func TestDokuWikiTakesAnEditAndAnUploadFromWhoeverSignedIn(t *testing.T) {
	onEachProxy(t, func(t *testing.T, s *site) {
		wiki, printed := s.add("Wiki", "wiki.test", "--preset", "dokuwiki")
		address, data := startDokuWiki(t, presetText(t, s.Run("", "app", "show", "Wiki")))
		s.serve(address, printed)
		b := chromium.Start(t, chromiumtest.Options{NoScript: true})
		b.Open(wiki + "/doku.php?id=plan&do=edit")
		signIn(b)
		chromiumtest.Eval[string](b, `document.querySelector("textarea").value = "Our plan."`)
		b.Click("Save")
		b.See("Our plan.")
		b.See("by " + email)

		file, content := filepath.Join(t.TempDir(), "report.pdf"), bytes.Repeat([]byte("%PDF-1.7\n"), 350_000)
		must(t, os.WriteFile(file, content, 0o600))
		b.Open(wiki + "/doku.php?id=plan&do=media&tab_files=upload")
		b.Choose("Select file to upload:", file)
		b.Click("Upload")
		if stored, err := os.ReadFile(filepath.Join(data, "media", "report.pdf")); !bytes.Equal(stored, content) {
			t.Errorf("%d of %d bytes arrived (%v): %s", len(stored), len(content), err, b.Text("body"))
		}
	})
}
