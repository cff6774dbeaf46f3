package cli

import (
	"context"
	"errors"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/atomicfile"
	"github.com/realmc/realmc/internal/audit"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/report"
	"github.com/realmc/realmc/internal/sakaidb"
)

// deployFlags are those that plan and apply share.
type deployFlags struct {
	deploy.Options
	since string
	out   output
	full  bool
}

func (f *deployFlags) add(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.Backfill, "backfill", false, "carry each template's change into the existing sites, groups and workspaces")
	stringFlag(cmd, &f.since, "since", "backfill the change from the templates of this `SOURCE`, not from the present ones")
	cmd.Flags().StringArrayVar(&f.SkipSites, "skip-site", nil, "do not backfill sites whose id matches this `GLOB`; may be repeated")
	cmd.Flags().BoolVar(&f.Prune, "prune", false, "delete the templates that the policy lacks")
	cmd.Flags().BoolVar(&f.full, "full", false, "list each permission of the roles that come or go")
}

// open reads the policy, and the source that --since names.
func (f *deployFlags) open(ctx context.Context, a *app, spec string) (*compile.Policy, error) {
	if !f.Backfill && (f.since != "" || len(f.SkipSites) > 0) {
		return nil, errors.New("--since and --skip-site are about a backfill: add --backfill")
	}
	policy, err := a.sources.Open(ctx, spec)
	if err != nil {
		return nil, err
	}
	if f.since != "" {
		since, err := a.sources.Open(ctx, f.since)
		if err != nil {
			return nil, err
		}
		f.Since = since.Policy
	}
	return policy.Policy, nil
}

type planFlags struct {
	deployFlags
	against, undo string
	dialect       deploy.Dialect
	exitCode      bool
}

func (a *app) planCommand() *cobra.Command {
	var f planFlags
	cmd := &cobra.Command{
		Use:   "plan [POLICY] --against SOURCE",
		Short: "Show what a deployment would change, or write it as SQL",
		Long:  "Plan changes nothing. It shows what apply would do, and can write that as a script for a DBA.\n\n" + sourcesHelp,
		Example: `  realmc plan --against mysql://reader@db.example.edu/sakai --backfill
  realmc plan my-policy --against sakai:25 -o plan.sql --undo undo.sql`,
		Args: between(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.plan(cmd.Context(), sourceArg(args, 0), f) },
	}
	f.add(cmd)
	f.out.flags(cmd, report.DiffFormats...)
	f.out.fileFlag(cmd, "write the SQL to `FILE`")
	requiredFlag(cmd, &f.against, "against", "the database, dump or other `SOURCE` to compare with")
	stringFlag(cmd, &f.undo, "undo", "write the SQL that takes it back to `FILE`")
	choiceFlag(cmd, cmd.Flags(), &f.dialect, "dialect", "the server that the SQL is for", deploy.MySQL, deploy.Oracle)
	cmd.Flags().BoolVar(&f.exitCode, "exit-code", false, "exit 1 if there is anything to do")
	a.sourceFlags(cmd)
	return cmd
}

func (a *app) plan(ctx context.Context, spec string, f planFlags) error {
	for _, file := range []string{f.out.file, f.undo} {
		if file == "-" || file != "" && filepath.Clean(file) == filepath.Clean(f.against) || f.undo != "" && filepath.Clean(f.undo) == filepath.Clean(f.out.file) {
			return errors.New("-o and --undo each need a file of their own")
		}
	}
	policy, err := f.open(ctx, a, spec)
	if err != nil {
		return err
	}
	against, err := a.sources.OpenSites(ctx, f.against, deploy.Selection(policy), f.Backfill)
	if err != nil {
		return err
	}
	defer against.Close()
	plan := deploy.Make(policy, deploy.Target{Policy: against.Policy, State: against.State, Live: against.Live()}, f.Options)
	if b := plan.Backfill; b != nil && len(b.Classes) > 0 && against.HasSites() {
		sites, err := against.Survey(ctx, b.Survey())
		if err != nil {
			return err
		}
		b.Count(sites)
	}
	if err := a.print(func(p *report.Printer) { p.Plan(f.out.format, plan, f.full) }); err != nil {
		return err
	}
	if err := plan.Blocked(); err != nil {
		return err
	}
	if f.out.file != "" || f.undo != "" {
		// The way back is written first: there must never be a new script with an old undo.
		forward, undo := plan.Scripts(f.dialect)
		for _, script := range [][2]string{{f.undo, undo}, {f.out.file, forward}} {
			if script[0] == "" {
				continue
			}
			if err := atomicfile.WriteBytes(script[0], []byte(script[1])); err != nil {
				return err
			}
		}
	}
	return noIf(f.exitCode && !plan.Empty())
}

func (a *app) auditCommand() *cobra.Command {
	var out output
	var against string
	var exitCode, full bool
	cmd := &cobra.Command{
		Use:   "audit [POLICY] --against SOURCE",
		Short: "Check every existing site against the policy",
		Long: `Audit reads every site and group of a database or dump. It reports how they differ
from their templates, and those that break an assert or a lint rule on access.`,
		Example: `  realmc audit --against mysql://reader@db.example.edu/sakai
  realmc audit my-policy --against sakai.sql.gz --format csv -o audit.csv`,
		Args: between(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			policy, err := a.sources.Open(cmd.Context(), sourceArg(args, 0))
			if err != nil {
				return err
			}
			a.sources.Selection = sakaidb.Selection{Survey: &sakaidb.Survey{}}
			sites, err := a.sources.Open(cmd.Context(), against)
			if err != nil {
				return err
			}
			if !sites.HasSites() {
				return errors.New("an audit needs a database, or a dump that has the table SAKAI_SITE")
			}
			r, err := audit.Run(policy.Policy, sites.State)
			if err != nil {
				return err
			}
			if err := a.report(out, func(p *report.Printer, format report.Format) { p.Audit(format, r, full) }); err != nil {
				return err
			}
			return noIf(exitCode && !r.Empty())
		},
	}
	out.flagsWithFile(cmd, report.Text, report.JSON, report.CSV)
	requiredFlag(cmd, &against, "against", "the database or dump to check, as a `SOURCE`")
	cmd.Flags().BoolVar(&exitCode, "exit-code", false, "exit 1 if any site differs or breaks a rule")
	cmd.Flags().BoolVar(&full, "full", false, "list every finding and every site")
	a.sourceFlags(cmd)
	return cmd
}
