// Package static embeds the stylesheet, script and icon, and serves them under
// names that change with their content, so browsers may cache them for good.
package static

import (
	"bytes"
	"cmp"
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

// Accent is the colour that the files are written in.
const Accent = "#3b54d6"

// Logo is an operator's picture. It is zero for none.
type Logo struct {
	Extension, Type string
	Content         []byte
}

// Assets is one portal's files.
type Assets struct {
	Stylesheet, Script, Icon Asset
	// HasLogo means that Icon is the operator's own.
	HasLogo bool
}

// New returns the files in another accent colour and with a logo, if those are given.
func New(accent string, logo Logo) Assets {
	tint := func(content []byte) []byte {
		return bytes.ReplaceAll(content, []byte(Accent), []byte(cmp.Or(accent, Accent)))
	}
	a := Assets{
		Stylesheet: newAsset("app.css", "text/css; charset=utf-8", tint(stylesheet)),
		Script:     newAsset("app.js", "text/javascript; charset=utf-8", script),
		Icon:       newAsset("icon.svg", "image/svg+xml", tint(icon)),
		HasLogo:    logo.Content != nil,
	}
	if a.HasLogo {
		a.Icon = newAsset("logo"+logo.Extension, logo.Type, logo.Content)
	}
	return a
}

// Asset is one file.
type Asset struct {
	fingerprinted string
	contentType   string
	plain         []byte
	// gzipped compresses on first use, which keeps that work out of start-up.
	gzipped func() []byte
}

func newAsset(name, contentType string, content []byte) Asset {
	sum := sha256.Sum256(content)
	ext := path.Ext(name)
	return Asset{
		fingerprinted: fmt.Sprintf("%s.%x%s", strings.TrimSuffix(name, ext), sum[:4], ext),
		contentType:   contentType,
		plain:         content,
		gzipped:       sync.OnceValue(func() []byte { return compress(content) }),
	}
}

// Path returns the fingerprinted path, such as "/static/app.3fa9c1d2.css".
func (a Asset) Path() string { return "/static/" + a.fingerprinted }

// Serve answers with the asset whose fingerprinted name is file. For any other
// name it writes nothing and returns false.
func (s Assets) Serve(w http.ResponseWriter, r *http.Request, file string) bool {
	for _, a := range []Asset{s.Stylesheet, s.Script, s.Icon} {
		if a.fingerprinted == file {
			a.serve(w, r)
			return true
		}
	}
	return false
}

func (a Asset) serve(w http.ResponseWriter, r *http.Request) {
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
