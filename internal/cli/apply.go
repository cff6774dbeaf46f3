package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/live"
	"github.com/realmc/realmc/internal/report"
)

// writeFlags are those of the commands that write to a database.
type writeFlags struct {
	database   string
	yes, force bool
}

func (f *writeFlags) add(cmd *cobra.Command, force string) {
	requiredFlag(cmd, &f.database, "db", "the database, as a `URL` or a sakai.properties file")
	cmd.Flags().BoolVarP(&f.yes, "yes", "y", false, "do not ask; needed without a terminal")
	cmd.Flags().BoolVar(&f.force, "force", false, force)
}

// interruptible lets Ctrl-C end a transaction in good order, and say how to go on.
func interruptible(ctx context.Context) (context.Context, context.CancelFunc) {
	return signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
}

func (a *app) applyCommand() *cobra.Command {
	var f deployFlags
	var w writeFlags
	var journal string
	cmd := &cobra.Command{
		Use:   "apply [POLICY] --db URL",
		Short: "Deploy a policy to a database",
		Long: `Apply shows the plan, asks, and carries it out with a journal for "realmc undo".
If it is interrupted in any way, the same command, in the same folder, finishes the job.`,
		Example: `  realmc apply --db mysql://sakai@db.example.edu/sakai
  realmc apply my-policy --db sakai.properties --backfill --yes --journal fall.journal`,
		Args: between(0, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			err := a.apply(cmd.Context(), sourceArg(args, 0), f, w, journal)
			if refusal, ok := errors.AsType[*deploy.Refusal](err); ok {
				_ = a.printTo(a.stderr, func(p *report.Printer) { p.Refusal(refusal) })
				return errNo
			}
			return err
		},
	}
	f.add(cmd)
	f.out.flags(cmd, report.Text, report.JSON)
	w.add(cmd, "apply in spite of failed asserts and new lint errors")
	outputFlag(cmd, &journal, journalFile, "journal", "",
		"keep the journal in `FILE` (default realmc-DATE-TIME.journal)")
	return cmd
}

func (a *app) apply(ctx context.Context, spec string, f deployFlags, w writeFlags, journal string) error {
	policy, err := f.open(ctx, a, spec)
	if err != nil {
		return err
	}
	db, err := a.sources.Connect(ctx, w.database)
	if err != nil {
		return err
	}
	defer db.Close()
	run, err := live.Prepare(ctx, db, live.Request{Policy: policy, Options: f.Options, Journal: journal, Force: w.force})
	if err != nil {
		return err
	}
	defer run.Close()
	if !run.Resumed.IsZero() {
		a.notify("finishing the apply that began at " + run.Resumed.Format("2006-01-02 15:04:05 MST"))
	}
	if err := a.preview(f.out.format, func(p *report.Printer) { p.Plan(report.Text, run.Plan, f.full) }); err != nil {
		return err
	}
	if err := run.Plan.Blocked(); err != nil {
		return err
	}
	var outcome *live.Outcome
	if !run.Idle() {
		if err := a.confirm(w.yes, "Apply this to "+db.Name+"?"); err != nil {
			return err
		}
		ctx, stop := interruptible(ctx)
		defer stop()
		if outcome, err = run.Apply(ctx); err != nil {
			return err
		}
	}
	return a.print(func(p *report.Printer) { p.Applied(f.out.format, run.Plan, outcome) })
}

// preview shows what is about to happen. It keeps standard output free for JSON.
func (a *app) preview(format report.Format, render func(*report.Printer)) error {
	if format == report.JSON {
		return a.printTo(a.stderr, render)
	}
	return a.print(render)
}

func (a *app) undoCommand() *cobra.Command {
	var w writeFlags
	var out output
	cmd := &cobra.Command{
		Use:     "undo FILE --db URL",
		Short:   "Take back an apply, by its journal",
		Long:    "Undo takes back exactly the rows that an apply changed, whether or not that apply finished.",
		Example: "  realmc undo realmc-20270105-093000.journal --db mysql://sakai@db.example.edu/sakai",
		Args:    between(1, 1),
		PreRunE: func(_ *cobra.Command, args []string) error { return a.guard.Input(args[0]) },
		RunE:    func(cmd *cobra.Command, args []string) error { return a.undo(cmd.Context(), args[0], out.format, w) },
	}
	out.flags(cmd, report.Text, report.JSON)
	w.add(cmd, "undo although the journal is from another server, or the same grants have changed again")
	return cmd
}

func (a *app) undo(ctx context.Context, journal string, format report.Format, w writeFlags) error {
	db, err := a.sources.Connect(ctx, w.database)
	if err != nil {
		return err
	}
	defer db.Close()
	undo, err := live.PrepareUndo(ctx, db, journal, w.force)
	if err != nil {
		return err
	}
	defer undo.Close()
	var outcome *live.Outcome
	if !undo.Idle() {
		if err := a.preview(format, func(p *report.Printer) { p.UndoPlan(undo) }); err != nil {
			return err
		}
		if err := a.confirm(w.yes, "Take this back in "+db.Name+"?"); err != nil {
			return err
		}
		ctx, stop := interruptible(ctx)
		defer stop()
		if outcome, err = undo.Run(ctx); err != nil {
			return err
		}
	}
	return a.print(func(p *report.Printer) { p.Undone(format, outcome) })
}
