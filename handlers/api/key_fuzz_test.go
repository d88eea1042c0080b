package api_test

import (
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"latchkey/handlers/api"
	"latchkey/internal/kit/config"
	"latchkey/internal/ops/admins"
	"latchkey/internal/portal"
	"latchkey/test/portaltest"
)

func FuzzOnlyAWholeKeyAfterBearerOpensTheAPI(f *testing.F) {
	for _, seed := range []string{"Bearer KEY", "bEARER   KEY ", "KEY", "Basic KEY", "Bearer KEYa", "Bearer KEY KEY", "Bearer "} {
		f.Add(seed)
	}
	cfg, err := config.Parse([]string{"LATCHKEY_DATA_DIR=" + f.TempDir()})
	portaltest.Must(f, err)
	p, err := portal.Open(f.Context(), portal.Options{Config: cfg, Schema: portaltest.Schema(f), Now: time.Now, Out: io.Discard, Log: slog.New(slog.DiscardHandler)})
	portaltest.Must(f, err)
	f.Cleanup(func() { portaltest.Must(f, p.Close()) })
	_, key, err := p.APIKeys.Add(f.Context(), admins.Operator(), "fuzz", true)
	portaltest.Must(f, err)
	handler := api.Handler(p)
	f.Fuzz(func(t *testing.T, header string) {
		req, answer := httptest.NewRequest(http.MethodGet, api.Path+"/groups", nil), httptest.NewRecorder()
		req.Header.Set("Authorization", strings.ReplaceAll(header, "KEY", key))
		handler.ServeHTTP(answer, req)
		right := strings.HasPrefix(strings.ToLower(header), "bearer ") && strings.TrimSpace(header[len("bearer "):]) == "KEY"
		refused := answer.Code == http.StatusUnauthorized || answer.Code == http.StatusTooManyRequests
		if right && answer.Code != http.StatusOK || !right && !refused || strings.Contains(answer.Body.String(), key) {
			t.Errorf("%q gives %d: %s", header, answer.Code, answer.Body)
		}
	})
}
