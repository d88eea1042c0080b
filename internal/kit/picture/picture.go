// Package picture tells what kind of picture an upload is.
package picture

import (
	"bytes"
	"encoding/xml"
	"io"
	"net/http"
)

// Type returns the media type of content, which need not be a picture's.
func Type(content []byte) string {
	if isSVG(content) {
		return "image/svg+xml"
	}
	return http.DetectContentType(content)
}

// isSVG looks at the root element. Without the namespace, or after text, a browser would draw nothing.
func isSVG(content []byte) bool {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	// The root's name is ASCII in any encoding that gets this far.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for {
		next, err := decoder.Token()
		if text, ok := next.(xml.CharData); ok && len(bytes.Trim(text, "\ufeff \t\r\n")) > 0 {
			return false
		}
		if root, ok := next.(xml.StartElement); ok || err != nil {
			return root.Name == xml.Name{Space: "http://www.w3.org/2000/svg", Local: "svg"}
		}
	}
}
