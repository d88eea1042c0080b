// Package static embeds the stylesheet, script and icon, and serves them under
// names that change with their content, so browsers may cache them for good.
package static

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"net/http"
	"path"
	"strconv"
	"strings"
	"sync"
)

var (
	//go:embed app.css
	stylesheet []byte
	//go:embed app.js
	script []byte
	//go:embed icon.svg
	icon []byte
)

var assets = []asset{
	newAsset("app.css", "text/css; charset=utf-8", stylesheet),
	newAsset("app.js", "text/javascript; charset=utf-8", script),
	newAsset("icon.svg", "image/svg+xml", icon),
}

type asset struct {
	name          string
	fingerprinted string
	contentType   string
	plain         []byte
	// gzipped compresses on first use, which keeps that work out of start-up.
	gzipped func() []byte
}

func newAsset(name, contentType string, content []byte) asset {
	sum := sha256.Sum256(content)
	ext := path.Ext(name)
	return asset{
		name:          name,
		fingerprinted: fmt.Sprintf("%s.%x%s", strings.TrimSuffix(name, ext), sum[:4], ext),
		contentType:   contentType,
		plain:         content,
		gzipped:       sync.OnceValue(func() []byte { return compress(content) }),
	}
}

// Path returns the fingerprinted path of an asset, such as
// "/static/app.3fa9c1d2.css" for "app.css". Names are fixed at compile time, so
// an unknown one is a programming error and panics.
func Path(name string) string {
	for _, a := range assets {
		if a.name == name {
			return "/static/" + a.fingerprinted
		}
	}
	panic("static: no asset named " + name)
}

// Serve answers with the asset whose fingerprinted name is file. For any other
// name it writes nothing and returns false.
func Serve(w http.ResponseWriter, r *http.Request, file string) bool {
	for _, a := range assets {
		if a.fingerprinted == file {
			a.serve(w, r)
			return true
		}
	}
	return false
}

func (a asset) serve(w http.ResponseWriter, r *http.Request) {
	h := w.Header()
	body := a.plain
	if acceptsGzip(r.Header.Get("Accept-Encoding")) {
		body = a.gzipped()
		h.Set("Content-Encoding", "gzip")
	}
	h.Set("Content-Type", a.contentType)
	h.Set("Content-Length", strconv.Itoa(len(body)))
	h.Set("Cache-Control", "public, max-age=31536000, immutable")
	h.Add("Vary", "Accept-Encoding")
	_, _ = w.Write(body) // Fails only when the client has gone.
}

// acceptsGzip reports whether the header lists gzip with a weight above zero.
func acceptsGzip(header string) bool {
	for entry := range strings.SplitSeq(strings.ToLower(header), ",") {
		coding, weight, weighted := strings.Cut(strings.ReplaceAll(entry, " ", ""), ";q=")
		if coding == "gzip" {
			q, _ := strconv.ParseFloat(weight, 64)
			return !weighted || q > 0
		}
	}
	return false
}

func compress(content []byte) []byte {
	// The level is valid and a bytes.Buffer accepts every write: nothing can fail.
	var buf bytes.Buffer
	zw, _ := gzip.NewWriterLevel(&buf, gzip.BestCompression)
	_, _ = zw.Write(content)
	_ = zw.Close()
	return buf.Bytes()
}
