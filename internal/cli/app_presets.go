package cli

import (
	"cmp"

	"latchkey/internal/ops/apps"
)

// presetRecord is a preset in JSON. Programs depend on its names.
type presetRecord struct {
	ID       string   `json:"id"`
	Name     string   `json:"name"`
	Protocol string   `json:"protocol"`
	RunWith  string   `json:"run_with"`
	Sources  []string `json:"sources"`
}

type appPresetsCommand struct{ jsonFlag }

func (c appPresetsCommand) Run(in *invocation) error {
	var records []presetRecord
	rows := [][]string{{"PRESET", "APP", "PROTOCOL", "RUN WITH"}}
	for _, preset := range apps.Presets() {
		r := presetRecord{preset.ID, preset.Name, "forward-auth", preset.Run, preset.Sources}
		if preset.UsesOIDC() {
			r.Protocol = "oidc"
		}
		records, rows = append(records, r), append(rows, []string{r.ID, r.Name, r.Protocol, cmp.Or(r.RunWith, "not run")})
	}
	return c.printList(in, records, rows)
}
