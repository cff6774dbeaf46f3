package live

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// An Undo takes back what a journal records. [PrepareUndo] changes nothing in the database.
type Undo struct {
	// Started is when the apply began.
	Started time.Time
	// Work lists what there is still to take back, and Left counts it.
	Work Work
	Left *Outcome

	replay
	request JournalRequest
	idle    bool
	// reversed are the existing realms in which somebody else had taken the change back.
	reversed []bundle.RealmID
}

// PrepareUndo locks the database and reads a journal. Unless forced, the journal's
// changes to the policy's grants must still stand. Close the undo.
func PrepareUndo(ctx context.Context, db *sakaidb.Database, request JournalRequest) (*Undo, error) {
	c, j, err := request.open(ctx, db)
	if err != nil {
		return nil, err
	}
	u := &Undo{
		Started: j.Started,
		Work:    newWork(),
		Left:    newOutcome(j.path, j.Backfill),
		replay:  replay{connection: c, journal: j},
		request: request,
	}
	switch {
	case len(j.batches) == 0:
		u.idle = true
	case j.spent():
		err = u.checkStillUndone(ctx)
	case !request.Force && !j.undoing:
		err = u.checkStanding(ctx)
	}
	if err != nil {
		u.Close()
		return nil, err
	}
	if u.idle {
		return u, nil
	}
	u.events = c.newAnnouncer(request.NoEvents)
	steps, _ := u.steps()
	u.Left.Policy = deploy.CountRows(steps)
	u.Work.addSteps(steps)
	for _, b := range j.batches {
		changes := b.toTakeBack()
		u.Work.addChanges(changes)
		for _, ch := range changes {
			u.Left.count(ch.Rows(), ch.Realms)
		}
	}
	return u, nil
}

// steps returns the reversed steps that are still to run, and the index of each among all the reversed steps.
func (u *Undo) steps() (steps []deploy.Step, places []int) {
	b := u.journal.batches[0]
	return u.journal.reversedSteps(func(i int) bool {
		return !b.undone || slices.Contains(b.kept.Steps, i) || slices.Contains(b.found.Steps, i)
	})
}

func (b *batch) toTakeBack() []*change {
	again := setOf(b.kept.Roles, b.found.Roles)
	return b.reversed(func(role siteRole) bool { return !b.undone || again[role] })
}

// checkStillUndone is for a journal that has been undone. It runs the undo again only if rows are wrong,
// and the first undo found some rows reversed already. Otherwise the wrong rows may be somebody's later work.
func (u *Undo) checkStillUndone(ctx context.Context) error {
	v, err := u.verify(ctx, u.journal)
	if err != nil {
		return err
	}
	hasMore := func(b *batch) bool { return !b.takenBack() }
	u.idle = v.Drift.Empty() || !slices.ContainsFunc(u.journal.batches, hasMore)
	if !u.idle {
		return nil
	}
	notes, err := v.sinceTheEnd(u.request.Accept)
	u.notices = append(u.notices, notes...)
	return err
}

// checkStanding notices a later change to the same grants. If that was an apply,
// undoing it after this one would bring back what this undo takes away.
func (u *Undo) checkStanding(ctx context.Context) error {
	state, err := u.db.Read(ctx, deploy.SelectionFor(u.journal.Steps))
	if err != nil {
		return err
	}
	for _, s := range deploy.Pending(u.journal.Steps, state) {
		if len(s.Add)+len(s.Remove) > 0 {
			return fmt.Errorf("%s are no longer as this apply left them, so nothing was changed: "+
				"undo any later apply first. If there is none, add --force", s.Label())
		}
	}
	return nil
}

// Idle reports whether there is nothing to take back.
func (u *Undo) Idle() bool { return u.idle }

// Run takes back the policy's realms first, so that new sites stop getting the change. Each transaction can be
// repeated, so running it again finishes an undo that was interrupted, and tries again what one left alone.
func (u *Undo) Run(ctx context.Context) (*Outcome, error) {
	outcome := newOutcome(u.journal.path, u.journal.Backfill)
	err := u.run(ctx, outcome)
	if err == nil {
		return outcome, nil
	}
	if _, unconfirmed := errors.AsType[*UnconfirmedError](err); unconfirmed {
		return nil, err
	}
	return nil, notFinished(ctx, "undo", err)
}

func (u *Undo) run(ctx context.Context, outcome *Outcome) error {
	if err := u.journal.mark(markUndoing); err != nil {
		return err
	}
	bar := u.db.Progress.Start("Undoing", int64(len(u.journal.batches)))
	defer bar.Done()
	for i, b := range u.journal.batches {
		bar.Add(1)
		if b.takenBack() {
			continue
		}
		takeBack := u.takeBackBatch
		if i == 0 {
			takeBack = u.takeBackSteps
		}
		done := entry{Mark: markTakenBack, Index: i}
		if err := takeBack(ctx, b, &done, outcome); err != nil {
			return err
		}
		if err := u.journal.write(done); err != nil {
			return err
		}
	}
	u.noteReversed(outcome)
	u.events.report(outcome)
	if !u.journal.undone {
		return u.confirm(ctx, u.journal, markUndone, u.request.Accept, outcome)
	}
	// This run was only for leftovers, so the journal stays undone whatever has changed since.
	v, err := u.verify(ctx, u.journal)
	if err != nil {
		return err
	}
	notes, err := v.sinceTheEnd(u.request.Accept)
	outcome.leave(notes)
	return err
}

// noteReversed warns of an undo that may have come before that of a later apply.
func (u *Undo) noteReversed(outcome *Outcome) {
	if len(u.reversed) == 0 {
		return
	}
	slices.Sort(u.reversed)
	const format = "The change had been reversed already in %s. " +
		"If a later apply did that, and you undo that apply too, then run this undo again."
	outcome.Notes = append(outcome.Notes, fmt.Sprintf(format, text.Some(slices.Compact(u.reversed), 5)))
}

// takeBackSteps takes back the first batch, which is that of the policy's realms.
// It records in mark which steps it left alone, and which it found reversed already.
func (u *Undo) takeBackSteps(ctx context.Context, b *batch, mark *entry, outcome *Outcome) error {
	steps, places := u.steps()
	restoreLists := func(tx *sql.Tx, _ deploy.Reconciliation) error {
		return u.rebuildLists(ctx, tx, deploy.ListedRealms(steps), b.Stale)
	}
	r, err := u.replaySteps(ctx, steps, deploy.Undoing, outcome, restoreLists)
	if err != nil {
		return err
	}
	outcome.leave(r.Notes)
	// An earlier run may have committed some steps, and not sent their events.
	done := slices.Clone(r.Do)
	for i, s := range steps {
		if slices.Contains(r.Left, i) {
			mark.Kept.Steps = append(mark.Kept.Steps, places[i])
			continue
		}
		done = append(done, s)
		if slices.Contains(r.Done, i) {
			mark.Found.Steps = append(mark.Found.Steps, places[i])
		}
	}
	return u.events.announce(ctx, deploy.RealmsOf(done))
}

// takeBackBatch takes back one batch of the backfill. It skips a realm that has been deleted since,
// even if a new one has the same id.
func (u *Undo) takeBackBatch(ctx context.Context, b *batch, mark *entry, outcome *Outcome) error {
	finish := func(tx *sql.Tx, r *revision) error {
		if err := execAll(ctx, tx, u.dropKeepers(b, r)); err != nil {
			return err
		}
		listed := slices.DeleteFunc(b.listedRealms(), func(id bundle.RealmID) bool {
			_, present := slices.BinarySearch(r.present, id)
			return !present
		})
		return u.rebuildLists(ctx, tx, listed, b.Stale)
	}
	r, err := u.replayChanges(ctx, b.toTakeBack(), outcome, finish)
	if err != nil {
		return err
	}
	outcome.leave(r.notes)
	mark.Kept.Roles = r.left
	mark.Found.Roles = r.done
	if !b.undone {
		for _, role := range r.done {
			u.reversed = append(u.reversed, role.Realm)
		}
	}
	return u.events.announce(ctx, r.present)
}

// dropKeepers deletes the blank descriptions that kept emptied roles, where those have their permissions back.
func (u *Undo) dropKeepers(b *batch, r *revision) []string {
	var statements []string
	for _, ch := range b.Changes {
		if ch.Described != nil && !ch.New {
			hasGrants := u.SQL("EXISTS (SELECT 1 FROM {REALM_RL_FN} g" +
				" WHERE g.REALM_KEY = {REALM_ROLE_DESC}.REALM_KEY AND g.ROLE_KEY = {REALM_ROLE_DESC}.ROLE_KEY)")
			statements = append(statements, u.DeleteBlankDescriptions(rolesOf(r.names, ch)+" AND "+hasGrants))
		}
	}
	return statements
}
