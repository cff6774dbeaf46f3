package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/assert"
	"github.com/realmc/realmc/internal/report"
)

func (a *app) testCommand() *cobra.Command {
	var out output
	cmd := &cobra.Command{
		Use:   "test [SOURCE]",
		Short: "Check a policy's assert blocks",
		Long: `Test checks each assert in every site type, declared realm and account type
that the assert covers. It exits 1 if an assert fails or matches nothing.`,
		Example: `  realmc test
  realmc test --format junit -o asserts.xml`,
		Args: between(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.test(cmd.Context(), sourceArg(args, 0), out)
		},
	}
	out.flagsWithFile(cmd, report.Text, report.JSON, report.JUnit)
	a.databaseFlag(cmd)
	a.thenFlag(cmd)
	return cmd
}

func (a *app) test(ctx context.Context, spec string, out output) error {
	policy, err := a.sources.OpenOnly(ctx, spec)
	if err != nil {
		return a.reportCompileErrors(out, "test", spec, err)
	}
	results := assert.Run(policy.Policy)
	if len(results) == 0 {
		a.notify(policy.Name + " has no assert blocks, so nothing was checked")
	}
	err = a.report(out, func(p *report.Printer, format report.Format) { p.Asserts(format, results) })
	if err != nil {
		return err
	}
	return noIf(assert.Failed(results) > 0)
}
