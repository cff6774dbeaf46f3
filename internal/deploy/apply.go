package deploy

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
	"github.com/realmc/realmc/internal/sakaidb"
)

// A Run is one apply. [Prepare] changes nothing; [Run.Apply] does what Plan shows.
type Run struct {
	Plan *Plan
	// Resumed is when the run began, if it is one that was interrupted; otherwise zero.
	Resumed time.Time

	*connection
	policy  *compile.Policy
	options Options
	path    string
	journal *journal
	// shown identifies the realms as they were when Plan was made.
	shown []byte
}

// An Outcome is what an apply or an undo did.
type Outcome struct {
	Journal string `json:"journal"`
	// Policy counts the rows of the policy's realms; Backfill, those of existing sites.
	Policy   Rows `json:"rows"`
	Backfill Rows `json:"backfill_rows"`
	Realms   int  `json:"backfill_realms"`
	// Notes say what was left as it was.
	Notes []string `json:"notes"`
}

// Prepare locks the database and plans, or takes up the run that the same command
// left unfinished. With an empty journal path it looks in the current folder. Unless
// force is set, it returns a [*Refusal] for a policy with faults. Close the run.
func Prepare(ctx context.Context, db *sakaidb.Database, policy *compile.Policy, options Options, path string, force bool) (*Run, error) {
	c, err := lock(ctx, db)
	if err != nil {
		return nil, err
	}
	r := &Run{connection: c, policy: policy, options: options, path: path}
	if err := r.prepare(ctx, force); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Run) prepare(ctx context.Context, force bool) error {
	occupied, err := r.findJournal(ctx)
	if err != nil {
		return err
	}
	state, err := r.Read(ctx, Selection(r.policy))
	if err != nil {
		return err
	}
	r.Plan, r.shown = r.plan(state)
	if r.journal != nil {
		// The policy's realms are done, and with them went the templates that the backfill starts from.
		r.Resumed = r.journal.Started
		r.Plan = Make(&compile.Policy{Bundle: state.Bundle()}, r.target(state), Options{})
		r.Plan.Backfill = r.journal.Backfill
	}
	if b := r.Plan.Backfill; b.Carries() && len(r.Plan.Blockers) == 0 {
		sites, err := r.Read(ctx, sakaidb.Selection{Survey: new(b.Survey())})
		if err != nil {
			return err
		}
		b.Count(sites)
	}
	switch {
	case r.journal != nil || r.Plan.Empty():
		return nil
	case occupied:
		return fmt.Errorf("%s is the journal of an earlier apply, and is needed to undo that: name another file", r.path)
	case force:
		return nil
	}
	return gate(r.policy, state.Bundle(), r.Plan)
}

// Close closes the journal. The lock lasts until the database is closed.
func (r *Run) Close() {
	if r.journal != nil {
		r.journal.close()
	}
}

// Idle reports whether there is nothing to do.
func (r *Run) Idle() bool { return r.journal == nil && r.Plan.Empty() }

func (r *Run) target(state *sakaidb.State) Target {
	return Target{Policy: &compile.Policy{Name: r.Name, Bundle: state.Bundle()}, State: state, Live: true}
}

// plan also returns a fingerprint of all that the plan rests on. People join and
// leave sites all day, so members count only as far as the plan is about them.
func (r *Run) plan(state *sakaidb.State) (*Plan, []byte) {
	plan := Make(r.policy, r.target(state), r.options)
	realms := state.Bundle().Realms
	for id, realm := range realms {
		realm.Members = nil
		realms[id] = realm
	}
	fingerprint, _ := json.Marshal([]any{realms, plan.Steps, plan.Blockers}) // plain data always encodes
	return plan, fingerprint
}

// command identifies the policy and the options.
func (r *Run) command() string {
	since := ""
	if r.options.Since != nil {
		since = r.options.Since.Name
	}
	content, _ := json.Marshal([]any{r.policy.Bundle.Realms, r.options.Backfill, since, r.options.SkipSites, r.options.Prune})
	return fmt.Sprintf("%x", sha256.Sum256(content))
}

// Apply carries out the plan.
func (r *Run) Apply(ctx context.Context) (*Outcome, error) {
	if err := r.Plan.Blocked(); err != nil {
		return nil, err
	}
	outcome := &Outcome{Journal: r.path, Policy: r.Plan.Rows(), Notes: []string{}}
	var err error
	if r.journal == nil {
		err = r.applyPolicy(ctx)
	}
	if err == nil && r.journal.Backfill != nil {
		err = r.sweep(ctx, outcome)
	}
	if err == nil {
		err = r.journal.mark(markFinished)
	}
	switch {
	case err == nil:
		return outcome, nil
	case r.journal == nil:
		return nil, err
	case len(r.journal.batches) == 0 && r.journal.doubt == nil:
		os.Remove(r.path)
		return nil, fmt.Errorf("%w\nNothing was changed", interruption(ctx, err))
	}
	return nil, fmt.Errorf("%w\nThe work is not finished. Run the same command again to finish it, or take it back with: realmc undo %s", interruption(ctx, err), r.path)
}

func interruption(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return errors.New("interrupted")
	}
	return err
}

// applyPolicy changes the policy's realms in one transaction, and checks the result before it commits.
func (r *Run) applyPolicy(ctx context.Context) error {
	plan, backfill := r.Plan, r.Plan.Backfill
	if !backfill.Carries() {
		backfill = nil
	}
	var err error
	r.journal, err = createJournal(r.path, header{Database: r.identity, Started: time.Now().UTC().Truncate(time.Second), Command: r.command(), Steps: plan.Steps, Backfill: backfill})
	if err != nil {
		return err
	}
	return r.commit(ctx, func(tx *sql.Tx) (*batch, error) {
		if _, err := r.holdRealms(ctx, tx, oneOf(r.writer, "REALM_ID", realmsOf(plan.Steps))); err != nil {
			return nil, err
		}
		fresh, fingerprint, err := r.replan(ctx, tx)
		if err != nil {
			return nil, err
		} else if !bytes.Equal(fingerprint, r.shown) {
			return nil, errors.New("the realms have changed since the plan was shown: run apply again to see the new plan")
		}
		stale, err := r.outOfStep(ctx, tx, listedRealms(plan.Steps))
		if err != nil {
			return nil, err
		}
		statements := r.addNames(fresh.newNames)
		for _, step := range plan.Steps {
			statements = append(statements, r.statements(step)...)
		}
		if err := execAll(ctx, tx, statements); err != nil {
			return nil, err
		}
		if err := r.relist(ctx, tx, listedRealms(plan.Steps), nil); err != nil {
			return nil, err
		}
		left, _, err := r.replan(ctx, tx)
		if err == nil && len(left.Steps) > 0 {
			err = fmt.Errorf("the database did not store %s as given: its character set or collation may not tell that name from another", left.Steps[0].label())
		}
		return &batch{Names: fresh.newNames, Stale: stale}, err
	})
}

func (r *Run) replan(ctx context.Context, tx *sql.Tx) (*Plan, []byte, error) {
	state, err := r.session(tx).Read(ctx, Selection(r.policy))
	if err != nil {
		return nil, nil, err
	}
	plan, fingerprint := r.plan(state)
	return plan, fingerprint, nil
}

// commit runs work in a transaction, with the journal one step ahead of the database. A nil batch changed nothing.
func (r *Run) commit(ctx context.Context, work func(*sql.Tx) (*batch, error)) error {
	err := r.transact(ctx, func(tx *sql.Tx) error {
		b, err := work(tx)
		if err != nil || b == nil {
			return err
		}
		return r.journal.write(entry{Batch: b})
	}, func() error { return r.journal.mark(markAborted) })
	if err != nil || r.journal.doubt == nil {
		return err
	}
	return r.journal.mark(markCommitted)
}
