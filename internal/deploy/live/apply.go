package live

import (
	"bytes"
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
	// Force applies a policy that the gate refuses.
	Force bool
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
	// shown identifies the realms as they were when Plan was made.
	shown []byte
}

// Prepare locks the database and plans, or takes up the run that the same command left
// unfinished. It returns a [*deploy.Refusal] for a policy with faults. Close the run.
func Prepare(ctx context.Context, db *sakaidb.Database, request Request) (*Run, error) {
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

func (r *Run) prepare(ctx context.Context) error {
	occupied, err := r.findJournal(ctx)
	if err != nil {
		return err
	}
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
	if err != nil {
		return err
	}
	r.shown = fingerprint(state, r.Plan)
	switch {
	case r.Plan.Empty():
		return nil
	case occupied:
		return fmt.Errorf("%s is the journal of an earlier apply, and is needed to undo that: name another file", r.path)
	case r.request.Force:
		return nil
	}
	return r.Plan.Gate()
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
	return deploy.Target{Policy: &compile.Policy{Name: r.db.Name, Bundle: state.Bundle()}, State: state, Live: true}
}

// fingerprint identifies all that a plan rests on. People join and leave
// sites all day, so members count only as far as the plan is about them.
func fingerprint(state *sakaidb.State, plan *deploy.Plan) []byte {
	realms := state.Bundle().Realms
	for id, realm := range realms {
		realm.Members = nil
		realms[id] = realm
	}
	content, _ := json.Marshal([]any{realms, plan.Steps, plan.Blockers}) // plain data always encodes
	return content
}

// command identifies the policy and the options. Journals store it, so it must stay the same in every release.
func (r Request) command() string {
	since := ""
	if r.Since != nil {
		since = r.Since.Name
	}
	content, _ := json.Marshal([]any{r.Policy.Bundle.Realms, r.Backfill, since, r.SkipSites, r.Prune})
	return fmt.Sprintf("%x", sha256.Sum256(content))
}

// Apply carries out the plan.
func (r *Run) Apply(ctx context.Context) (*Outcome, error) {
	if err := r.Plan.Blocked(); err != nil {
		return nil, err
	}
	outcome := newOutcome(r.path)
	outcome.Policy = r.Plan.Rows()
	err := r.apply(ctx, outcome)
	switch {
	case err == nil:
		return outcome, nil
	case r.journal == nil:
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
		err := r.commit(ctx, func(tx *sql.Tx) (*batch, error) { return r.changePolicyRealms(ctx, tx) })
		if err != nil {
			return err
		}
	}
	if r.journal.Backfill != nil {
		if err := r.sweep(ctx, outcome); err != nil {
			return err
		}
	}
	return r.journal.mark(markFinished)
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
	if _, err := r.holdRealms(ctx, tx, r.realmIn(deploy.RealmsOf(steps))); err != nil {
		return nil, err
	}
	fresh, state, err := r.replan(ctx, tx)
	if err != nil {
		return nil, err
	}
	if !bytes.Equal(fingerprint(state, fresh), r.shown) {
		return nil, errors.New("the realms have changed since the plan was shown: run apply again to see the new plan")
	}
	listed := deploy.ListedRealms(steps)
	stale, err := r.outOfStep(ctx, tx, listed)
	if err != nil {
		return nil, err
	}

	statements := r.AddNames(fresh.NewNames)
	for _, step := range steps {
		statements = append(statements, r.Statements(step)...)
	}
	if err := execAll(ctx, tx, statements); err != nil {
		return nil, err
	}
	if err := r.rebuildLists(ctx, tx, listed, nil); err != nil {
		return nil, err
	}

	left, _, err := r.replan(ctx, tx)
	if err != nil {
		return nil, err
	}
	if len(left.Steps) > 0 {
		return nil, fmt.Errorf("the database did not store %s as given: "+
			"its character set or collation may not tell that name from another", left.Steps[0].Label())
	}
	return &batch{Names: fresh.NewNames, Stale: stale}, nil
}

// replan plans again, against the rows as a transaction sees them.
func (r *Run) replan(ctx context.Context, tx *sql.Tx) (*deploy.Plan, *sakaidb.State, error) {
	state, err := r.session(tx).Read(ctx, deploy.Selection(r.request.Policy))
	if err != nil {
		return nil, nil, err
	}
	plan, err := deploy.Make(ctx, r.request.Policy, r.target(state), r.request.Options)
	return plan, state, err
}

// commit runs work in a transaction, with the journal one step ahead of the database. A nil batch changed nothing.
func (r *Run) commit(ctx context.Context, work func(*sql.Tx) (*batch, error)) error {
	return retry(ctx, func() error {
		err := r.transactOnce(ctx, func(tx *sql.Tx) error {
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
