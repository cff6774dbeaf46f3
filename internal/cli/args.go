package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// between accepts from least to most arguments.
func between(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError(cmd, errors.New("an argument is missing"))
		case len(args) > most:
			return usageError(cmd, errors.New("too many arguments; if one has * or spaces in it, put it in quotes"))
		}
		return nil
	}
}

// sourceArg returns argument i, or the current folder if that argument was not given.
func sourceArg(args []string, i int) string {
	if i < len(args) {
		return args[i]
	}
	return "."
}

func usageError(cmd *cobra.Command, err error) error {
	usage := strings.TrimSuffix(cmd.UseLine(), " [flags]")
	advice := fmt.Sprintf("Usage: %s\nRun '%s --help' for more.", usage, cmd.CommandPath())
	return fmt.Errorf("%w\n%s", err, advice)
}
