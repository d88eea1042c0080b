package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// Validate refuses a flag that is given with its opposite. The parser calls it for every command.
func (*commands) Validate(command *kong.Context) error {
	given := func(flag string) bool {
		return slices.ContainsFunc(command.Args, func(arg string) bool { return arg == flag || strings.HasPrefix(arg, flag+"=") })
	}
	for _, step := range command.Path {
		if step.Flag != nil && given("--"+step.Flag.Name) && given("--no-"+step.Flag.Name) {
			return fmt.Errorf("--%s and --no-%[1]s are opposites; give only one", step.Flag.Name)
		}
	}
	return nil
}

// withoutDatabaseURL replaces an error of the parser, which quotes arguments, if it may show some of a database's
// URL. The shell splits an unquoted URL at a space in its password, so any later argument may be a part of it.
func withoutDatabaseURL(err error, args []string) error {
	hasURL := slices.ContainsFunc(args, func(arg string) bool {
		return strings.Contains(arg, "postgres://") || strings.Contains(arg, "postgresql://")
	})
	if !hasURL {
		return err
	}
	return errors.New("an argument is wrong, and is not shown because it may hold a password; put the database's URL in quotes, after --database-url")
}
