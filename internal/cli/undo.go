package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/deploy/live"
	"github.com/realmc/realmc/internal/report"
)

func (a *app) undoCommand() *cobra.Command {
	var f journalFlags
	cmd := &cobra.Command{
		Use:   "undo FILE --db URL",
		Short: "Take back an apply, by its journal",
		Long: `Undo restores exactly the rows that an apply changed, even if that apply did not
finish. FILE is the journal that the apply wrote.`,
		Example: "  realmc undo realmc-20270105-093000.journal --db mysql://sakai@db.example.edu/sakai",
		RunE: func(cmd *cobra.Command, args []string) error {
			err := a.undo(cmd.Context(), args[0], f)
			return a.explainNo(err)
		},
	}
	f.add(a, cmd, "undo even if the journal is from another server, or the same grants have changed again")
	f.addAccept(cmd)
	return cmd
}

func (a *app) undo(ctx context.Context, journal string, f journalFlags) error {
	db, err := a.connect(ctx, f.database, f.out.format, true)
	if err != nil {
		return err
	}
	defer db.Close()
	undo, err := live.PrepareUndo(ctx, db, f.request(journal))
	if err != nil {
		return err
	}
	defer undo.Close()
	a.notifyAll(undo.Notices())
	var outcome *live.Outcome
	if !undo.Idle() {
		if err := a.preview(f.out.format, func(p *report.Printer) { p.ToUndo(undo) }); err != nil {
			return err
		}
		if err := a.confirm(f.yes, "Take this back in "+db.Name+"?"); err != nil {
			return err
		}
		ctx, stop := interruptible(ctx)
		defer stop()
		outcome, err = undo.Run(ctx)
		if err != nil {
			return err
		}
	}
	return a.print(func(p *report.Printer) { p.Undone(f.out.format, outcome) })
}
