package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/realmc/realmc/internal/deploy/live"
	"github.com/realmc/realmc/internal/report"
	"github.com/realmc/realmc/internal/sakaidb"
)

func (a *app) verifyCommand() *cobra.Command {
	var f journalFlags
	var repair bool
	cmd := &cobra.Command{
		Use:   "verify JOURNAL --db URL",
		Short: "Check that the rows of an apply, or of its undo, are still in place",
		Long: `A running Sakai can overwrite a change with its cached copy of the realm.
Verify reads every row that a journal records, and exits 1 if one has changed.
Run it after Sakai's caches have expired.`,
		Example: `  realmc verify fall.journal --db mysql://reader@db.example.edu/sakai
  realmc verify fall.journal --db mysql://sakai@db.example.edu/sakai --repair`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.verify(cmd.Context(), args[0], f, repair)
		},
	}
	f.add(a, cmd, "repair even if the journal is from another server")
	cmd.Flags().BoolVar(&repair, "repair", false, "put back the rows that have changed")
	return cmd
}

func (a *app) verify(ctx context.Context, journal string, f journalFlags, repair bool) error {
	db, err := a.connect(ctx, f.database, f.out.format, repair)
	if err != nil {
		return err
	}
	defer db.Close()
	var found *live.Verification
	var repaired *live.Outcome
	if repair {
		repaired, found, err = a.repair(ctx, db, journal, f)
	} else {
		found, err = live.Verify(ctx, db, journal)
	}
	if err != nil {
		return err
	}
	if err := a.print(func(p *report.Printer) { p.Verification(f.out.format, found, repaired) }); err != nil {
		return err
	}
	return noIf(!found.Holds())
}

// repair returns a nil outcome if there was nothing to repair.
func (a *app) repair(
	ctx context.Context, db *sakaidb.Database, journal string, f journalFlags,
) (*live.Outcome, *live.Verification, error) {
	repair, err := live.PrepareRepair(ctx, db, f.request(journal))
	if err != nil {
		return nil, nil, err
	}
	defer repair.Close()
	if repair.Idle() {
		return nil, repair.Found, nil
	}
	a.notifyAll(repair.Notices())
	if err := a.preview(f.out.format, func(p *report.Printer) { p.ToRepair(repair.Found) }); err != nil {
		return nil, nil, err
	}
	if err := a.confirm(f.yes, "Write these rows to "+db.Name+"?"); err != nil {
		return nil, nil, err
	}
	ctx, stop := interruptible(ctx)
	defer stop()
	return repair.Run(ctx)
}
