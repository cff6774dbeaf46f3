package live

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A Request is what an apply is asked to do.
type Request struct {
	Policy *compile.Policy
	deploy.Options
	// Journal is the journal's path. If it is empty, the journal is in the current folder.
	Journal string
	// Saved, if set, is the plan that was reviewed. Then Options are its own, and Policy may be nil.
	Saved *deploy.Saved
	// Force applies a policy that the gate refuses, and resumes a journal from another server.
	Force bool
	// Accept lets the run succeed even if somebody has changed its rows again.
	Accept bool
}

// A Run is one apply. [Prepare] changes nothing; [Run.Apply] does what Plan shows.
type Run struct {
	Plan *deploy.Plan
	// Resumed is when the run began, if it is one that was interrupted; otherwise zero.
	Resumed time.Time

	*connection
	request Request
	path    string
	journal *journal
	// finished is the journal, closed, of an earlier run of the same command. It may be nil.
	finished *journal
	events   *announcer
}

// Prepare locks the database and plans, or resumes the run that the same command left unfinished. It returns a
// [*deploy.Refusal] for a policy with faults, and a [*deploy.StaleError] for an outdated saved plan. Close the run.
func Prepare(ctx context.Context, db *sakaidb.Database, request Request) (*Run, error) {
	if err := request.useSaved(); err != nil {
		return nil, err
	}
	c, err := lock(ctx, db)
	if err != nil {
		return nil, err
	}
	r := &Run{connection: c, request: request, path: request.Journal}
	if err := r.prepare(ctx); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Request) useSaved() error {
	if r.Saved == nil {
		return nil
	}
	noEvents := r.NoEvents
	r.Options = r.Saved.Options
	r.NoEvents = r.NoEvents || noEvents
	if r.Policy == nil {
		r.Policy = r.Saved.Policy
	}
	return r.Saved.CheckPolicy(r.Policy)
}

func (r *Run) prepare(ctx context.Context) error {
	occupied, err := r.findJournal(ctx)
	if err != nil {
		return err
	}
	if err := r.plan(ctx); err != nil {
		return err
	}
	if r.Idle() {
		return r.checkFinished(ctx)
	}
	if err := r.checkLists(r.Plan.ChangesLists()); err != nil {
		return err
	}
	r.events = r.newAnnouncer(r.request.NoEvents)
	switch {
	case r.journal != nil:
		return nil
	case occupied:
		const format = "%s is the journal of an earlier apply, which realmc undo needs: name another file"
		return fmt.Errorf(format, r.path)
	case r.request.Force:
		return nil
	case r.request.Saved != nil && r.request.Policy == r.request.Saved.Policy:
		// The saved copy of the policy has no asserts or lint settings.
		return r.request.Saved.Gate()
	}
	return r.Plan.Gate()
}

func (r *Run) plan(ctx context.Context) error {
	state, err := r.db.Read(ctx, deploy.Selection(r.request.Policy))
	if err != nil {
		return err
	}
	target := r.target(state)
	target.Survey = r.db.Survey
	if r.journal != nil {
		// The policy's realms are done, so only the journal knows the templates that the backfill starts from.
		r.Resumed = r.journal.Started
		r.Plan, err = deploy.Remainder(ctx, target, r.journal.Backfill)
		return err
	}
	r.Plan, err = deploy.Make(ctx, r.request.Policy, target, r.request.Options)
	if err != nil || r.request.Saved == nil {
		return err
	}
	if r.finished != nil && r.finished.path == r.request.Journal {
		// This very command has run to its end.
		if r.Plan.Empty() {
			return nil // checkFinished reads its rows back
		}
		return &deploy.StaleError{Cause: "it has been applied already, and the database has changed since. " +
			"To see how: realmc verify " + r.finished.path + " --db …"}
	}
	if r.Plan.Empty() {
		// The saved plan may have been carried out, backfill and all.
		rest, err := deploy.Remainder(ctx, target, r.request.Saved.Backfill)
		if err != nil || rest.Empty() {
			return err
		}
	}
	return r.request.Saved.Check(r.Plan)
}

// Close closes the journal. The lock lasts until the database is closed.
func (r *Run) Close() {
	if r.journal != nil {
		r.journal.close()
	}
}

// Idle reports whether there is nothing to do.
func (r *Run) Idle() bool { return r.journal == nil && r.Plan.Empty() }

func (r *Run) target(state *sakaidb.State) deploy.Target {
	return deploy.Target{
		Policy: &compile.Policy{Name: r.db.Name, Bundle: state.Bundle()},
		State:  state,
		Server: &deploy.Server{Hidden: r.hidden},
	}
}

// command identifies the policy and the options. Journals store it, so it must stay the same in every release.
func (r Request) command() string {
	since := ""
	if r.Since != nil {
		since = r.Since.Name
	}
	parts := []any{r.Policy.Bundle.Realms, r.Backfill, since, r.SkipSites, r.Prune}
	if blocks := r.Policy.Bundle.ExistingSites; len(blocks) > 0 {
		parts = append(parts, blocks)
	}
	content, _ := json.Marshal(parts)
	return fmt.Sprintf("%x", sha256.Sum256(content))
}

// Apply carries out the plan.
func (r *Run) Apply(ctx context.Context) (*Outcome, error) {
	if err := r.Plan.Blocked(); err != nil {
		return nil, err
	}
	outcome := newOutcome(r.path, r.Plan.Backfill)
	outcome.Policy = r.Plan.Rows()
	err := r.apply(ctx, outcome)
	switch {
	case err == nil:
		return outcome, nil
	case r.journal == nil, r.journal.unconfirmed:
		return nil, err
	case len(r.journal.batches) == 0 && r.journal.doubt == nil:
		os.Remove(r.path)
		return nil, fmt.Errorf("%w\nNothing was changed", interruption(ctx, err))
	}
	return nil, fmt.Errorf("%w\nThe work is not finished. Run the same command again to finish it, "+
		"or take it back with: realmc undo %s", interruption(ctx, err), r.path)
}

func (r *Run) apply(ctx context.Context, outcome *Outcome) error {
	if r.journal == nil {
		if err := r.startJournal(); err != nil {
			return err
		}
		realms := r.realmIn(deploy.RealmsOf(r.Plan.Steps))
		err := r.commit(ctx, realms, func(tx *sql.Tx) (*batch, error) { return r.changePolicyRealms(ctx, tx) })
		if err != nil {
			return err
		}
	}
	// A run that was interrupted may not have sent the events of what it committed.
	committed := deploy.RealmsOf(r.journal.Steps)
	for _, b := range r.journal.batches {
		committed = append(committed, b.realms()...)
	}
	if err := r.events.announce(ctx, committed); err != nil {
		return err
	}
	if r.journal.Backfill != nil {
		if err := r.sweep(ctx, outcome); err != nil {
			return err
		}
	}
	r.events.report(outcome)
	return r.confirm(ctx, r.journal, markFinished, r.request.Accept, outcome)
}

func (r *Run) startJournal() (err error) {
	h := header{
		Database: r.identity,
		Started:  time.Now().UTC().Truncate(time.Second),
		Command:  r.request.command(),
		Steps:    r.Plan.Steps,
	}
	if r.Plan.Backfill.Carries() {
		h.Backfill = r.Plan.Backfill
	}
	r.journal, err = createJournal(r.path, h)
	return err
}

// changePolicyRealms carries out the plan's steps, and checks the result.
func (r *Run) changePolicyRealms(ctx context.Context, tx *sql.Tx) (*batch, error) {
	steps := r.Plan.Steps
	fresh, err := r.replan(ctx, tx)
	if err != nil {
		return nil, err
	}
	if fresh.Basis() != r.Plan.Basis() {
		return nil, errors.New("the realms have changed since the plan was shown: run apply again to see the new plan")
	}
	stale, err := r.outOfStep(ctx, tx, deploy.ListedRealms(steps))
	if err != nil {
		return nil, err
	}
	if err := r.runSteps(ctx, tx, steps, fresh.NewNames); err != nil {
		return nil, err
	}
	return &batch{Names: fresh.NewNames, Stale: stale}, r.rebuildLists(ctx, tx, deploy.ListedRealms(steps), nil)
}

// replan plans again, against the rows as a transaction sees them.
func (r *Run) replan(ctx context.Context, tx *sql.Tx) (*deploy.Plan, error) {
	state, err := r.session(tx).Read(ctx, deploy.Selection(r.request.Policy))
	if err != nil {
		return nil, err
	}
	return deploy.Outline(r.request.Policy, r.target(state), r.request.Options), nil
}

// commit runs work in a transaction. It writes the batch to the journal before the commit, and marks it after.
// Work returns a nil batch if it changed nothing.
func (r *Run) commit(ctx context.Context, realms string, work func(*sql.Tx) (*batch, error)) error {
	return retry(ctx, func() error {
		err := r.transactOnce(ctx, realms, func(tx *sql.Tx) error {
			b, err := work(tx)
			if err != nil || b == nil {
				return err
			}
			return r.journal.write(entry{Batch: b})
		})
		switch {
		case r.journal.doubt == nil:
			return err
		case err == nil:
			return r.journal.mark(markCommitted)
		case worthRetrying(err):
			// The server has refused the commit. After any other error it may have gone through.
			if err := r.journal.mark(markAborted); err != nil {
				return err
			}
		}
		return err
	})
}
