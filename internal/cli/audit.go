package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/report"
)

type auditFlags struct {
	out            output
	against        string
	exitCode, full bool
}

func (a *app) auditCommand() *cobra.Command {
	var f auditFlags
	cmd := &cobra.Command{
		Use:   "audit [POLICY] --against SOURCE",
		Short: "Check every existing site against the policy",
		Long: `Audit reads every site, group, folder, channel, calendar and account realm of a
database or dump. It first reports the access that breaks an assert or a lint
rule, the worst first. Then it reports how the realms differ from the policy.

--format hcl writes existing_sites blocks that end the violations by taking
access away. Without --format, the file extension of -o chooses the format.`,
		Example: `  realmc audit --against mysql://reader@db.example.edu/sakai
  realmc audit my-policy --against sakai.sql.gz -o audit.html
  realmc audit my-policy --against sakai.sql.gz -o my-policy/mend.hcl`,
		// The format is chosen here, because Args runs before guardOutputs, which must know the format.
		Args: func(cmd *cobra.Command, args []string) error {
			f.out.formatFromFile(cmd, report.AuditFormats)
			f.out.allowPolicyFile(cmd)
			return between(0, 1)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.audit(cmd.Context(), sourceArg(args, 0), f)
		},
	}
	f.out.flagsWithFile(cmd, report.AuditFormats...)
	requiredFlag(cmd, &f.against, "against", "the `SOURCE` to check: a database or a dump")
	cmd.Flags().BoolVar(&f.exitCode, "exit-code", false, "exit 1 if any realm differs or breaks a rule")
	cmd.Flags().BoolVar(&f.full, "full", false, "list every finding and every site")
	a.sourceFlags(cmd)
	return cmd
}

func (a *app) audit(ctx context.Context, spec string, f auditFlags) error {
	if f.out.format == report.XLSX && isStdout(f.out.file) && isTerminal(a.stdout) {
		return errors.New("a workbook cannot be shown in a terminal: add -o audit.xlsx")
	}
	policy, err := a.sources.AsItIs().Open(ctx, spec)
	if err != nil {
		return err
	}
	a.sources.Selection = audit.Selection(policy.Policy)
	sites, err := a.sources.Open(ctx, f.against)
	if err != nil {
		return err
	}
	if err := a.sources.CheckFlags(); err != nil {
		return err
	}
	var r *audit.Report
	var remedy *audit.Remedy
	if f.out.format == report.HCL {
		r, remedy, err = audit.Mend(policy.Policy, sites.State)
	} else {
		r, err = audit.Run(policy.Policy, sites.State)
	}
	if err != nil {
		return err
	}
	r.Database = sites.Name
	r.Date = time.Now()
	if err := a.writeAudit(f, r, remedy); err != nil {
		return err
	}
	return noIf(f.exitCode && !r.Empty())
}

// writeAudit writes the report. The remedy is nil unless the format is HCL.
func (a *app) writeAudit(f auditFlags, r *audit.Report, remedy *audit.Remedy) error {
	err := a.report(f.out, func(p *report.Printer, format report.Format) {
		if format == report.HCL {
			p.Remedy(r, remedy)
		} else {
			p.Audit(format, r, f.full)
		}
	})
	switch {
	case err != nil:
		return err
	case remedy != nil:
		return a.printTo(a.stderr, func(p *report.Printer) { p.RemedyNotes(remedy) })
	case f.out.format == report.CSV && isStdout(f.out.file):
		// CSV has no place for the notes.
		a.notifyAll(r.Notes)
	}
	return nil
}
