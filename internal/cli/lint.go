package cli

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/report"
	"github.com/realmc/realmc/internal/rewrite"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lint"
)

type lintFlags struct {
	lint.Options
	out    output
	base   string
	failOn lint.Severity
	fix    bool
	// policyFlags are the flags on the command line that only a policy in HCL can use.
	policyFlags []string
}

func (a *app) lintCommand() *cobra.Command {
	var f lintFlags
	cmd := &cobra.Command{
		Use:   "lint [SOURCE]",
		Short: "Find faults in a source",
		Long: `Lint finds faults. It exits 1 if a finding has the severity of --fail-on, or a
higher one. "realmc rules" lists what it looks for.

` + sourcesHelp,
		Example: `  realmc lint
  realmc lint --base origin/main --format sarif -o lint.sarif`,
		Args: between(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.policyFlags = givenFlags(cmd, "inherited", "today")
			return a.lint(cmd.Context(), sourceArg(args, 0), f)
		},
	}
	f.out.flagsWithFile(cmd, report.FindingFormats...)
	choiceFlag(cmd, cmd.Flags(), &f.failOn, "fail-on", "exit 1 for this severity or a higher one",
		lint.Warning, lint.Error, lint.Note, "never")
	stringFlag(cmd, &f.base, "base", "show only findings that are new since the git revision `REV`")
	dateFlag(cmd, &f.Today, "today", "judge expiry dates by this `DATE` instead of today's")
	cmd.Flags().BoolVar(&f.Inherited, "inherited", false, "also show findings that the extended policy already has")
	a.sourceFlags(cmd)
	cmd.Flags().BoolVar(&f.fix, "fix", false, "edit the files to fix findings, where that changes nobody's access")
	cmd.MarkFlagsMutuallyExclusive("fix", "then")
	return cmd
}

func (a *app) lint(ctx context.Context, spec string, f lintFlags) error {
	a.sources.KeepFailed = true
	a.sources.Release.Shown = true
	opened, err := a.sources.Open(ctx, spec)
	if err != nil {
		return a.reportCompileErrors(f.out, "lint", spec, err)
	}
	policy := opened.Policy
	if f.base != "" {
		f.ExtendedFolders = true // even if the policy has no earlier version
		f.Baseline, err = a.sources.OpenBaseline(ctx, f.base, spec)
		if err != nil {
			return err
		}
	}
	err = errors.Join(a.sources.CheckFlags(), opened.CheckPolicyFlags(f.policyFlags...))
	if err != nil {
		return err
	}
	if f.fix {
		policy, err = a.fix(policy, f.Options)
		if err != nil {
			return err
		}
	}
	findings, err := lint.Run(policy, f.Options)
	if err != nil {
		return err
	}
	result := report.Findings{Source: policy.Name, Version: version(), List: findings}
	result.Fails = func(finding lint.Finding) bool {
		return f.failOn != "never" && finding.Severity.AtLeast(f.failOn)
	}
	err = a.report(f.out, func(p *report.Printer, format report.Format) { p.Findings(format, result) })
	if err != nil {
		return err
	}
	return noIf(slices.ContainsFunc(findings, result.Fails))
}

func (a *app) fix(policy *compile.Policy, options lint.Options) (*compile.Policy, error) {
	policy, n, err := rewrite.Fix(policy, options)
	if n > 0 {
		a.notify("fixed " + text.Count(n, "finding"))
	}
	return policy, err
}
