package backup

import (
	"os"
	"path/filepath"
	"strings"
	"time"
)

// abandonedAfter is longer than any command takes, as another may be at work.
const abandonedAfter = 12 * time.Hour

// makeWorkDir makes a private directory in dir for a working copy of the database, which the
// caller removes. It first removes those of the same prefix that killed commands have left.
func makeWorkDir(dir, prefix string) (string, error) {
	removeAbandoned(dir, prefix, abandonedAfter)
	return os.MkdirTemp(dir, prefix)
}

// removeAbandoned clears away the copies of runs that were killed, as far as it can.
func removeAbandoned(dir, prefix string, age time.Duration) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && strings.HasPrefix(entry.Name(), prefix) && time.Since(info.ModTime()).Abs() >= age {
			_ = os.RemoveAll(filepath.Join(dir, entry.Name()))
		}
	}
}
