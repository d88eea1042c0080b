package web

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"reflect"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"
)

func FuzzAReturnURLStaysInThePortal(f *testing.F) {
	for _, seed := range []string{
		"/sso/account?q=a%26b", "https://login.example.com/sso/x", "//evil.example", `/\evil.example`, "/\t/evil.example", "/sso/%2e%2e/x",
		"https://login.example.com.evil.example/sso/", "https://login.example.com@evil.example/", "https://login.example.com//evil.example", "/sso/ü #x",
	} {
		f.Add(seed, true)
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, rd string, underPath bool) {
		base := &url.URL{Scheme: "https", Host: "login.example.com"}
		if underPath {
			base.Path = "/sso"
		}
		got := portalPath(rd, base)
		if got == "" {
			return
		}
		// Browsers drop tabs and line breaks, read a backslash as a slash, and %2e as a dot.
		end, err := base.Parse(strings.NewReplacer("\t", "", "\n", "", "\r", "", `\`, "/", "%2e", ".", "%2E", ".").Replace(got))
		if err != nil || end.Scheme != base.Scheme || end.Host != base.Host || !strings.HasPrefix(end.Path, base.Path+"/") {
			t.Errorf("%q is followed as %q, to %v: %v", rd, got, end, err)
		}
	})
}

func FuzzAClientCannotChooseItsAddress(f *testing.F) {
	for _, seed := range []string{"", "10.0.0.2", "198.51.100.1, 10.0.0.2", "[::1]:80,,", "::ffff:10.0.0.1", "fe80::1%eth0", "unknown"} {
		f.Add(seed)
	}
	trusted, client := []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}, netip.MustParseAddr("192.0.2.1")
	f.Fuzz(func(t *testing.T, claimed string) {
		for _, got := range []netip.Addr{
			clientAddress("192.0.2.1:5000", []string{claimed}, trusted),
			clientAddress("10.0.0.1:5000", []string{claimed + ", 192.0.2.1"}, trusted),
			clientAddress("10.0.0.1:5000", []string{claimed, "192.0.2.1", "10.0.0.2"}, trusted),
		} {
			if got != client {
				t.Errorf("claiming %q gave %v", claimed, got)
			}
		}
	})
}

func FuzzALargeUploadIsReadAsASmallOneIs(f *testing.F) {
	const part = "--b\r\nContent-Disposition: form-data; name="
	f.Add(part + "a\r\n\r\n1\r\n" + part + "file; filename=a.csv\r\n\r\nemail\r\n" + part + "file; filename=b\r\n\r\nb\r\n" + part + "a\r\n\r\n2\r\n--b--\r\n")
	f.Add(part + "file; filename=\"\"\r\nContent-Type: application/octet-stream\r\n\r\n\r\n--b--")
	f.Add(part + "file; filename=a\r\n\r\ncut short")
	e := echo.New()
	parse := func(body string, upload int64) (*Request, error) {
		req := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body))
		req.Header.Set("Content-Type", "multipart/form-data; boundary=b")
		r := &Request{Context: e.NewContext(req, nil)}
		if err := req.ParseForm(); err != nil {
			return nil, err
		}
		return r, r.parseMultipart(upload)
	}
	f.Fuzz(func(t *testing.T, body string) {
		large, err := parse(body, maxFormFile+1)
		if err != nil || len(body) > MaxBody {
			return
		}
		small, err := parse(body, maxFormFile)
		if err != nil {
			t.Fatalf("%q is taken only as a large upload: %v", body, err)
		}
		// No page reads a field that has no name.
		large.Request().PostForm.Del("")
		var want []byte
		if file, _, err := small.Request().FormFile(largeFile); err == nil {
			want, _ = io.ReadAll(file)
		}
		got := large.TakeLargeFile()
		if (got == nil) != (want == nil) || got != nil && got.String() != string(want) || !reflect.DeepEqual(large.Request().PostForm, small.Request().PostForm) {
			t.Errorf("%q gives %q and %v, want %q and %v", body, got, large.Request().PostForm, want, small.Request().PostForm)
		}
	})
}
