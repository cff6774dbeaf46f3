package cli

import (
	"github.com/spf13/cobra"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/importer"
	"github.com/realmc/realmc/internal/source"
)

func (a *app) importCommand() *cobra.Command {
	var out output
	var extends bundle.Release
	cmd := &cobra.Command{
		Use:   "import SOURCE -o DIR",
		Short: "Write a source as a policy in HCL",
		Long: `Import writes a source as readable HCL, in a new folder. It then checks that
the HCL compiles to the same permissions as the source.

` + sourcesHelp,
		Example: `  realmc import mysql://reader@db.example.edu/sakai --extends sakai:25 -o my-policy
  realmc import course.xlsx --realm '!site.template.course' -o my-policy`,
		Args: between(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := importer.CheckFolder(out.file); err != nil {
				return err
			}
			a.sources.Release = source.ReleaseUse{Shown: true, Default: extends}
			from, err := a.sources.OpenOnly(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			paths, err := importer.Import(from.Policy, extends, out.file, a.notify)
			if err != nil {
				return err
			}
			return a.printPaths(paths)
		},
	}
	cmd.Flags().StringVarP(&out.file, "output", "o", "", "the new or empty folder `DIR` to write to")
	releases := append([]bundle.Release{""}, stockReleases()...)
	choiceFlag(cmd, cmd.Flags(), &extends, "extends", "write only what differs from this release", releases...)
	a.sourceFlags(cmd)
	return cmd
}
