package apps

import (
	"reflect"
	"slices"
	"testing"
	"time"

	"latchkey/db"
)

// The fields are found by reflection, so that a new one is tested too.
func TestAChangeOfAnyOneFieldIsADifference(t *testing.T) {
	values := []any{"x", true, []string{"x"}, []db.Claim{{Name: "x"}}, time.Unix(1, 0)}
	for field := range reflect.TypeFor[db.App]().Fields() {
		var app db.App
		i := slices.IndexFunc(values, func(v any) bool { return reflect.TypeOf(v) == field.Type })
		if i < 0 {
			t.Fatalf("there is no value to try for %s", field.Name)
		}
		reflect.ValueOf(&app).Elem().FieldByIndex(field.Index).Set(reflect.ValueOf(values[i]))
		setByEdits := !slices.Contains([]string{"ID", "CreatedAt", "Declared"}, field.Name)
		if found := differences(db.App{}, app); (len(found) > 0) != setByEdits {
			t.Errorf("changing %s gives %q", field.Name, found)
		}
	}
}
