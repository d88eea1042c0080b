package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func FuzzATextIsTheSameHoweverItWasSaved(f *testing.F) {
	f.Add("a=Müller\n\n😀\n", uint8(0))
	f.Add("a\nb", uint8(4))
	f.Add("", uint8(8))
	encodings := []encoding.Encoding{unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}
	path := filepath.Join(f.TempDir(), "text")
	f.Fuzz(func(t *testing.T, text string, how uint8) {
		if !utf8.ValidString(text) || strings.Contains(text, "\r") {
			return
		}
		saved, _ := encodings[how%3].NewEncoder().String(strings.ReplaceAll(text, "\n", []string{"\n", "\r\n", "\r"}[how/3%3]))
		if err := os.WriteFile(path, []byte(saved), 0o600); err != nil {
			t.Fatal(err)
		}
		if got, err := Read(path, 2*len(text)); err != nil || got != text {
			t.Errorf("%q is read as %q, %v", saved, got, err)
		}
	})
}
