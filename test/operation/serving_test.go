package operation_test

import (
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"

	"latchkey/test/portaltest"
)

func TestOwnCertificateFilesServeHTTPS(t *testing.T) {
	t.Parallel()
	// Only for its certificate, and a client that trusts it.
	donor := httptest.NewTLSServer(nil)
	defer donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	portaltest.Must(t, err)
	file := filepath.Join(t.TempDir(), "pair.pem")
	write(t, file, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}))+
		string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))

	s := latchkey.Start(t, "LATCHKEY_TLS_CERT_FILE="+file, "LATCHKEY_TLS_KEY_FILE="+file)
	resp, err := donor.Client().Get("https://" + s.Addr + "/auth/login")
	portaltest.Must(t, err)
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK || !resp.Cookies()[0].Secure || !strings.HasPrefix(s.URL, "https://") {
		t.Errorf("%s answered %d %v", s.URL, resp.StatusCode, resp.Header)
	}
}

func TestMetricsHaveAListenerOfTheirOwnAndLogsCanBeJSON(t *testing.T) {
	t.Parallel()
	s := latchkey.Start(t, "LATCHKEY_METRICS_LISTEN=127.0.0.1:0", "LATCHKEY_LOG_FORMAT=json")
	member(s, siteOf(t, s), ana).Get("/metrics").Says(404, "")
	metrics := portaltest.Remote(t, s.URL, s.Await(`serving metrics\W+address\W+([\d.:]+)`)).Browser().Get("/metrics")
	metrics.Says(200, `latchkey_events_total{event="session.signed_in"} 1`).Says(200, "latchkey_users 1")
	var line struct{ Level, User string }
	if portaltest.Must(t, json.Unmarshal([]byte(s.Await(`.*session.signed_in.*`)), &line)); line.Level != "INFO" || line.User == "" {
		t.Errorf("got %+v", line)
	}
}

func TestLogoAndAccentAreServedUnderTheBasePath(t *testing.T) {
	t.Parallel()
	logo := filepath.Join(t.TempDir(), "logo.svg")
	write(t, logo, `<svg xmlns="http://www.w3.org/2000/svg" id="acme"/>`)
	s := latchkey.Start(t, "LATCHKEY_LOGO_FILE="+logo, "LATCHKEY_ACCENT=#0B6E4F", "LATCHKEY_BASE_URL=https://example.com/sso")
	b, served := siteOf(t, s).Browser(), ""
	page := b.Get("/auth/login")
	for _, path := range append(page.Attrs("link", "href"), page.Attrs("img", "src")...) {
		served += b.Get("https://example.com" + path).Body
	}
	if !strings.Contains(served, `id="acme"`) || !strings.Contains(served, "#0b6e4f") || strings.Contains(served, "#3b54d6") {
		t.Errorf("the page loads:\n%s", served)
	}
}
