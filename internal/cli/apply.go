package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/deploy/live"
	"github.com/realmc/realmc/internal/report"
)

type applyFlags struct {
	deployFlags
	writeFlags
	journal, plan string
}

func (a *app) applyCommand() *cobra.Command {
	var f applyFlags
	cmd := &cobra.Command{
		Use:   "apply [POLICY] --db URL",
		Short: "Deploy a policy to a database",
		Long: `Apply shows the plan, asks for confirmation, and changes the database.
It records the changes in a journal, which "realmc undo" needs.
If apply is interrupted, run the same command in the same folder to finish it.`,
		Example: `  realmc apply --db mysql://sakai@db.example.edu/sakai
  realmc apply my-policy --db sakai.properties --backfill --yes --journal fall.journal`,
		Args: between(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := a.apply(cmd.Context(), args, f)
			return a.explainNo(err)
		},
	}
	f.deployFlags.add(cmd)
	f.out.flags(cmd, report.Text, report.JSON)
	f.writeFlags.add(cmd,
		"apply even if asserts fail or lint finds new errors, or resume a journal from another server")
	f.addAccept(cmd)
	a.databaseFlag(cmd)
	outputFlag(cmd, &f.journal, journalFile, "journal", "",
		"keep the journal in `FILE` (default realmc-DATE-TIME.journal)")
	stringFlag(cmd, &f.plan, "plan", "apply the plan that plan --save wrote to `FILE`, with its options")
	for _, option := range []string{"backfill", "since", "skip-site", "prune"} {
		cmd.MarkFlagsMutuallyExclusive("plan", option)
	}
	return cmd
}

// request reads the sources. With --plan the policy is optional, because a saved plan has a copy of it.
func (f *applyFlags) request(ctx context.Context, a *app, args []string) (live.Request, error) {
	request := live.Request{Journal: f.journal, Force: f.force, Accept: f.accept}
	var err error
	if f.plan != "" {
		request.Saved, err = a.sources.OpenPlan(f.plan)
		if err != nil {
			return live.Request{}, err
		}
	}
	if f.plan == "" || len(args) > 0 {
		request.Policy, err = f.open(ctx, a, sourceArg(args, 0))
		if err != nil {
			return live.Request{}, err
		}
	}
	request.Options = f.Options // only now, because f.open sets Since
	return request, a.sources.CheckFlags()
}

func (a *app) apply(ctx context.Context, args []string, f applyFlags) error {
	request, err := f.request(ctx, a, args)
	if err != nil {
		return err
	}
	db, err := a.connect(ctx, f.database, f.out.format, true)
	if err != nil {
		return err
	}
	defer db.Close()
	run, err := live.Prepare(ctx, db, request)
	if err != nil {
		return err
	}
	defer run.Close()
	if !run.Resumed.IsZero() {
		a.notify("finishing the apply that began at " + run.Resumed.Format(report.Moment))
	}
	a.notifyAll(run.Notices())
	if err := a.preview(f.out.format, func(p *report.Printer) { p.ToApply(run, f.full) }); err != nil {
		return err
	}
	if err := run.Plan.Blocked(); err != nil {
		return err
	}
	var outcome *live.Outcome
	if !run.Idle() {
		if err := a.confirm(f.yes, "Apply this to "+db.Name+"?"); err != nil {
			return err
		}
		ctx, stop := interruptible(ctx)
		defer stop()
		outcome, err = run.Apply(ctx)
		if err != nil {
			return err
		}
	}
	return a.print(func(p *report.Printer) { p.Applied(f.out.format, run.Plan, outcome) })
}
