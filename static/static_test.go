package static

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"path"
	"strings"
	"testing"
)

var assets = New("", Logo{})

func get(file, acceptEncoding string) (*httptest.ResponseRecorder, bool) {
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/static/"+file, nil)
	r.Header.Set("Accept-Encoding", acceptEncoding)
	return w, assets.Serve(w, r, file)
}

func TestAssetsAreServedTypedAndCachedForGood(t *testing.T) {
	for name, kind := range map[string]string{assets.Stylesheet.Path(): "text/css", assets.Script.Path(): "text/javascript", assets.Icon.Path(): "image/svg+xml"} {
		w, ok := get(path.Base(name), "")
		h := w.Header()
		if !ok || !strings.HasPrefix(h.Get("Content-Type"), kind) || !strings.Contains(h.Get("Cache-Control"), "immutable") || h.Get("Vary") != "Accept-Encoding" {
			t.Errorf("%s: served = %v, headers = %v", name, ok, h)
		}
	}
}

func TestOnlyFingerprintedNamesAreServed(t *testing.T) {
	for _, file := range []string{"", "app.css", "app.00000000.css", "static.go"} {
		if w, ok := get(file, ""); ok || len(w.Header()) > 0 {
			t.Errorf("%q was answered", file)
		}
	}
}

func TestGzipIsSentOnlyWhenAccepted(t *testing.T) {
	for header, want := range map[string]bool{"": false, "br": false, "gzip;q=0": false, "gzip": true, "br, GZIP; q=0.5": true} {
		w, _ := get(path.Base(assets.Stylesheet.Path()), header)
		if got := w.Header().Get("Content-Encoding") == "gzip"; got != want {
			t.Fatalf("Accept-Encoding %q: gzipped = %v, want %v", header, got, want)
		}
		var body io.Reader = w.Body
		if want {
			var err error
			if body, err = gzip.NewReader(body); err != nil {
				t.Fatal(err)
			}
		}
		if got, err := io.ReadAll(body); err != nil || !bytes.Equal(got, stylesheet) {
			t.Errorf("Accept-Encoding %q: body is not the stylesheet (error %v)", header, err)
		}
	}
}
