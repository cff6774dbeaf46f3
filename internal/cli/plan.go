package cli

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/atomicfile"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/sqlfile"
	"github.com/realmc/realmc/internal/deploy/sqlgen"
	"github.com/realmc/realmc/internal/report"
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
	dialect       sqlgen.Dialect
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
	outputFlag(cmd, &f.undo, fileOnly, "undo", "", "write the SQL that takes it back to `FILE`")
	choiceFlag(cmd, cmd.Flags(), &f.dialect, "dialect", "the server that the SQL is for", sqlgen.MySQL, sqlgen.Oracle)
	cmd.Flags().BoolVar(&f.exitCode, "exit-code", false, "exit 1 if there is anything to do")
	a.sourceFlags(cmd)
	return cmd
}

func (a *app) plan(ctx context.Context, spec string, f planFlags) error {
	if f.out.file == "-" || f.undo == "-" {
		return errors.New("-o and --undo each need a file of their own")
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
	plan, err := deploy.Make(ctx, policy, against.Target(), f.Options)
	if err != nil {
		return err
	}
	if err := a.print(func(p *report.Printer) { p.Plan(f.out.format, plan, f.full) }); err != nil {
		return err
	}
	if err := plan.Blocked(); err != nil {
		return err
	}
	if err := f.writeScripts(plan); err != nil {
		return err
	}
	return noIf(f.exitCode && !plan.Empty())
}

// writeScripts writes the undo script first: there must never be a new script with an old undo.
func (f planFlags) writeScripts(plan *deploy.Plan) error {
	if f.out.file == "" && f.undo == "" {
		return nil
	}
	scripts := sqlfile.Write(plan, f.dialect)
	if f.undo != "" {
		if err := atomicfile.WriteBytes(f.undo, scripts.Undo); err != nil {
			return err
		}
	}
	if f.out.file == "" {
		return nil
	}
	return atomicfile.WriteBytes(f.out.file, scripts.Forward)
}
