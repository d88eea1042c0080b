package picture

import (
	"net/http"
	"strings"
	"testing"
)

func FuzzOnlyMarkupThatStartsAsXMLIsAnSVG(f *testing.F) {
	const svg = `<svg xmlns="http://www.w3.org/2000/svg"/>`
	for _, seed := range []string{svg, "\ufeff<?xml version='1.0' encoding='latin1'?>\n<!DOCTYPE svg><!-- a -->" + svg, "<html>" + svg, "<svg/>", "See " + svg, "GIF89a" + svg, "\x89PNG\r\n\x1a\n" + svg} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		got, sniffed := Type([]byte(content)), http.DetectContentType([]byte(content))
		isMarkup := strings.HasPrefix(strings.TrimLeft(content, "\ufeff \t\r\n"), "<")
		if got != sniffed && (got != "image/svg+xml" || !isMarkup || !strings.Contains(content, "xmlns")) {
			t.Errorf("%q is %s, and a browser takes it for %s", content, got, sniffed)
		}
	})
}
