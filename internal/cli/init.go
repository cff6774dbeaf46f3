package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/scaffold"
	"github.com/realmc/realmc/policies"
)

func (a *app) initCommand() *cobra.Command {
	var options scaffold.Options
	cmd := &cobra.Command{
		Use:   "init [DIR]",
		Short: "Start a policy repository, or add CI to one",
		Long: `Init writes a small policy that extends a stock release, with asserts and a CI
workflow. If DIR has a policy already, init adds only the workflow.
It never overwrites a file.`,
		Example: `  realmc init my-policy
  realmc init --extends sakai:23 --ci gitlab my-policy`,
		Args: between(0, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			options.Commit = builtFrom()
			result, initErr := scaffold.Init(sourceArg(args, 0), options)
			printErr := a.printPaths(result.Written)
			a.notifyAll(result.Notes)
			return errors.Join(initErr, printErr)
		},
	}
	stringFlag(cmd, &options.Release, "extends", "the `RELEASE` to start from (default "+string(policies.Latest())+")")
	completeFlag(cmd, "extends", stockReleases)
	choiceFlag(cmd, cmd.Flags(), &options.CI, "ci",
		"the CI system (default gitlab if there is a .gitlab-ci.yml, and otherwise github)",
		"", scaffold.GitHub, scaffold.GitLab, scaffold.NoCI)
	return cmd
}
