package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/report"
)

func (a *app) compileCommand() *cobra.Command {
	var out output
	var schema bool
	cmd := &cobra.Command{
		Use:   "compile [SOURCE]",
		Short: "Write a source as a flat JSON bundle",
		Long: `Compile resolves inheritance. It writes the permissions that Sakai would store,
and the effective permissions that follow from them.

` + sourcesHelp,
		Example: `  realmc compile my-policy -o bundle.json
  realmc compile sakai:25`,
		Args: func(cmd *cobra.Command, args []string) error {
			if schema && len(args) > 0 {
				return usageError(cmd, errors.New("--schema takes no source: every bundle has the same schema"))
			}
			return between(0, 1)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if schema {
				return a.write(out.file, (*report.Printer).Schema)
			}
			a.sources.Release.Shown = true
			policy, err := a.sources.OpenOnly(cmd.Context(), sourceArg(args, 0))
			if err != nil {
				return err
			}
			return a.write(out.file, func(p *report.Printer) { p.Bundle(policy.Bundle) })
		},
	}
	out.fileFlag(cmd, "write to `FILE`, which stays unchanged if the command fails")
	a.sourceFlags(cmd)
	cmd.Flags().BoolVar(&schema, "schema", false, "write the bundle's JSON Schema instead")
	cmd.MarkFlagsMutuallyExclusive("schema", "catalog")
	cmd.MarkFlagsMutuallyExclusive("schema", "realm")
	return cmd
}
