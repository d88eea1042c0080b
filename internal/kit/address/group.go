package address

import (
	"regexp"
	"strings"

	"latchkey/internal/kit/fault"
	"latchkey/internal/kit/message"
)

// Everyone is used in place of a group's name, for all who are signed in.
const Everyone = "everyone"

// Group names travel in a comma-separated header.
var groupName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]*$`)

// Groups returns fault.Invalid for field unless each name can be a group's.
func Groups(field string, names ...string) error {
	for _, name := range names {
		if strings.EqualFold(name, Everyone) {
			return fault.Invalid(field, "group_name_reserved")
		}
		if len(name) > 64 || !groupName.MatchString(name) {
			return fault.Invalid(field, "group_name_invalid", message.Quoted("name", name))
		}
	}
	return nil
}
