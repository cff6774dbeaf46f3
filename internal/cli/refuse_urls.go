package cli

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/realmc/realmc/internal/sakaidb/dburl"
)

// notSources says what the arguments are, for the commands whose arguments are not sources.
var notSources = map[string]string{
	"init":   "a folder",
	"fmt":    "a folder or .hcl file",
	"undo":   "a journal as the argument, with the database after --db",
	"verify": "a journal as the argument, with the database after --db",
	"help":   "a command",
}

// refuseURLs returns an error if a URL stands where a path is expected.
// Otherwise the password in the URL could become part of the name of a file.
func refuseURLs(cmd *cobra.Command, args []string) error {
	var err error
	if expected, ok := notSources[cmd.Name()]; ok {
		err = dburl.Refuse(expected, args...)
	}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		_, isOutput := flag.Value.(outputPath)
		if err == nil && (isOutput || flag.Name == "output") {
			err = dburl.Refuse("a path after --"+flag.Name, flag.Value.String())
		}
	})
	return err
}
