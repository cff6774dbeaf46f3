package live

import (
	"context"
	"database/sql"
	"errors"
	"math"
	"strings"
	"time"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/sakaidb"
)

const (
	// These limits keep a transaction to a fraction of a second.
	rowsPerBatch      = 5000
	maxRealmsPerBatch = 2500

	// Sakai may be creating a site while a sweep passes, so later sweeps look again
	// at the youngest realms. They end once one finds nothing to do.
	youngRealms   = 100
	maxSweeps     = 30
	sweepInterval = 100 * time.Millisecond
)

// A sweeper walks through the realms in the order of their keys.
type sweeper struct {
	*Run
	backfill *deploy.Backfill
	survey   sakaidb.Survey
	// size is the number of realms in a batch.
	size    int
	outcome *Outcome
	// earlier are the realms that an interrupted run has changed. They are skipped, to keep any later edits.
	earlier map[bundle.RealmID]bool
}

// sweep carries out the backfill.
func (r *Run) sweep(ctx context.Context, outcome *Outcome) error {
	if r.journal.unconfirmed {
		return nil // the sweep came to its end
	}
	if !r.Resumed.IsZero() {
		// A failover may have lost the transaction that added the names.
		if err := execAll(ctx, r.db.Conn, r.AddNames(deploy.NeededNames(nil, r.journal.Backfill))); err != nil {
			return err
		}
	}
	s := &sweeper{
		Run:      r,
		backfill: r.journal.Backfill,
		survey:   r.Plan.Backfill.SweepSurvey(),
		size:     batchSize(r.journal.Backfill),
		outcome:  outcome,
		earlier:  map[bundle.RealmID]bool{},
	}
	for _, b := range r.journal.batches {
		for _, id := range b.realms() {
			s.earlier[id] = true
		}
	}

	total, firstYoung, err := r.countRealms(ctx)
	if err != nil {
		return err
	}
	bar := r.db.Progress.Start("Backfilling", total)
	defer bar.Done()
	began := time.Now()
	previous, err := s.pass(ctx, 0, func() { bar.Add(s.size) })
	if err != nil {
		return err
	}
	for range maxSweeps {
		if err := pause(ctx, sweepInterval-time.Since(began)); err != nil {
			return err
		}
		began = time.Now()
		found, err := s.pass(ctx, firstYoung, func() {})
		if err != nil {
			return err
		}
		// A realm that has just turned up without a site is about to get one.
		if !found.changed && found.lastOrphan <= previous.lastOrphan {
			return nil
		}
		previous = found
	}
	again := "apply again with --backfill and --since"
	if len(s.backfill.Classes) == 0 {
		again = "apply again"
	}
	outcome.Notes = append(outcome.Notes, "Sites were still being created as the backfill ended. "+
		"Once Sakai's caches are clear, "+again+".")
	return nil
}

// countRealms returns the number of realms, and the lowest key among the youngest of them.
func (r *Run) countRealms(ctx context.Context) (total, firstYoung int64, err error) {
	query := r.SQL("SELECT COUNT(*), (SELECT COALESCE(MIN(k), 0) FROM"+
		" (SELECT REALM_KEY k FROM {REALM} ORDER BY REALM_KEY DESC LIMIT %d) x) FROM {REALM}", youngRealms)
	err = r.db.Conn.QueryRowContext(ctx, query).Scan(&total, &firstYoung)
	return total, firstYoung, err
}

func batchSize(backfill *deploy.Backfill) int {
	return max(1, min(maxRealmsPerBatch, rowsPerBatch/(1+backfill.MostRows())))
}

// findings is what one pass came across.
type findings struct {
	changed bool
	// lastOrphan is the highest key of a realm that has no site.
	lastOrphan int64
}

// pass goes from a key to the end of the table, with one transaction for each batch of realms.
func (s *sweeper) pass(ctx context.Context, from int64, afterBatch func()) (findings, error) {
	var found findings
	for {
		to, err := s.endOfBatch(ctx, from)
		if err != nil {
			return found, err
		}
		var done *batch
		// Holding the range also waits for any site that is being created in it.
		err = s.commit(ctx, keyRange(from, to), func(tx *sql.Tx) (_ *batch, err error) {
			done, err = s.backfillRange(ctx, tx, from, to, &found)
			return done, err
		})
		if err != nil {
			return found, err
		}
		if done != nil {
			found.changed = true
			for _, c := range done.Changes {
				s.outcome.count(c.Rows(), c.Realms)
			}
			if err := s.events.announce(ctx, done.realms()); err != nil {
				return found, err
			}
		}
		afterBatch()
		if to == math.MaxInt64 {
			return found, nil
		}
		from = to + 1
	}
}

// endOfBatch returns the last key of the batch that starts at a key. The last batch has no upper limit.
func (s *sweeper) endOfBatch(ctx context.Context, from int64) (int64, error) {
	to := int64(math.MaxInt64)
	query := s.SQL("SELECT REALM_KEY FROM {REALM} WHERE REALM_KEY >= %d ORDER BY REALM_KEY LIMIT 1 OFFSET %d",
		from, s.size-1)
	err := sakaidb.Each(ctx, s.db.Conn, query, nil, []any{&to}, func() error { return nil })
	return to, err
}

// backfillRange backfills the realms in a range of keys. It returns nil if they need nothing.
func (s *sweeper) backfillRange(ctx context.Context, tx *sql.Tx, from, to int64, found *findings) (*batch, error) {
	state, err := s.session(tx).Survey(ctx, s.survey, from, to)
	if err != nil {
		return nil, err
	}
	counts := deploy.NewCounts()
	b := &batch{Changes: s.changes(state, counts, found)}
	if blockers := counts.Blockers(); len(blockers) > 0 {
		return nil, errors.New("a site has changed since the plan, and now " + strings.Join(blockers, "\n"))
	}
	if len(b.Changes) == 0 {
		return nil, nil //nolint:nilnil // see the contract
	}
	b.Stale, err = s.outOfStep(ctx, tx, b.listedRealms())
	if err != nil {
		return nil, err
	}
	if err := s.write(ctx, tx, state, b.Changes); err != nil {
		return nil, err
	}
	return b, s.rebuildLists(ctx, tx, b.listedRealms(), nil)
}

// changes returns the edits that the surveyed realms need, each with all the realms that need it.
func (s *sweeper) changes(state *sakaidb.State, counts *deploy.Counts, found *findings) []*change {
	var needed changeSet
	for realm := range state.Surveyed {
		if realm.Orphan {
			found.lastOrphan = max(found.lastOrphan, realm.Key)
		}
		if s.earlier[realm.ID] {
			continue
		}
		for _, e := range s.backfill.Edits(realm, counts) {
			needed.add(e, realm)
		}
	}
	return needed.changes
}
