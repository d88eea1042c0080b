package cli

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"latchkey/test/portaltest"
)

func TestRestoreRemovesWhatAKilledRestoreLeft(t *testing.T) {
	dir := t.TempDir()
	killed, running := filepath.Join(dir, ".restore-1"), filepath.Join(dir, ".restore-2")
	yesterday := time.Now().Add(-24 * time.Hour)
	portaltest.Must(t, os.Mkdir(killed, 0o700))
	portaltest.Must(t, os.Mkdir(running, 0o700))
	portaltest.Must(t, os.Chtimes(killed, yesterday, yesterday))
	run(t, []string{"LATCHKEY_DATA_DIR=" + dir}, "", "restore", filepath.Join(dir, "none.zip")).want(t, exitFailure, "not a whole backup")
	if left, _ := filepath.Glob(filepath.Join(dir, ".restore-*")); len(left) != 1 || left[0] != running {
		t.Errorf("the data directory has %q", left)
	}
}
