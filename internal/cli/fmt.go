package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/rewrite"
	"github.com/realmc/realmc/internal/text"
)

func (a *app) fmtCommand() *cobra.Command {
	var check bool
	cmd := &cobra.Command{
		Use:   "fmt [PATH...]",
		Short: "Format policy files",
		Long: `Fmt fixes spacing and indentation, and prints the names of the changed files.
It keeps comments, order and line ends. It does not change a file with a syntax
error, or the .hcl files of other tools, such as Terragrunt and Packer.`,
		Example: `  realmc fmt
  realmc fmt --check my-policy`,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				args = []string{"."}
			}
			result, formatErr := rewrite.Format(args, !check)
			printErr := a.printPaths(result.Changed)
			if len(result.Foreign) > 0 {
				a.notify("not formatted, because they look like other tools' files: " + text.Some(result.Foreign, 5))
			}
			if err := errors.Join(formatErr, printErr); err != nil {
				return err
			}
			return noIf(check && len(result.Changed) > 0)
		},
	}
	cmd.Flags().BoolVar(&check, "check", false, "change nothing, and exit 1 if a file is not formatted")
	return cmd
}
