package admin

import (
	"latchkey/internal/kit/fault"
)

// inField makes a refusal that of a form's field. Any other error stays as it is.
func inField(field string, err error) error {
	if refusal := fault.As(err); refusal != nil {
		return fault.Invalid(field, refusal.Code, refusal.Params...)
	}
	return err
}
