package deploy

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

const (
	// rowsPerBatch keeps a transaction to a fraction of a second.
	rowsPerBatch, maxRealmsPerBatch = 5000, 1000

	// A site may be in the making while a sweep passes, so later sweeps look again
	// at the youngest realms. They end once one finds nothing to do.
	youngRealms   = 100
	maxSweeps     = 30
	sweepInterval = 100 * time.Millisecond
)

// A sweeper walks through the realms in the order of their keys.
type sweeper struct {
	*Run
	backfill *Backfill
	size     int
	outcome  *Outcome
	// earlier are the realms that an interrupted run has changed. What happened to them since stays.
	earlier, changed map[bundle.RealmID]bool
}

// sweep carries out the backfill.
func (r *Run) sweep(ctx context.Context, outcome *Outcome) error {
	s := &sweeper{Run: r, backfill: r.journal.Backfill, outcome: outcome, earlier: map[bundle.RealmID]bool{}, changed: map[bundle.RealmID]bool{}}
	for _, b := range r.journal.batches {
		for _, c := range b.Changes {
			for _, id := range c.Realms {
				s.earlier[id] = true
			}
		}
	}
	perRealm := 1
	for move := range s.backfill.moves {
		perRealm += len(move.Add) + len(move.Remove)
	}
	s.size = max(1, min(maxRealmsPerBatch, rowsPerBatch/perRealm))

	var total, young int64
	query := r.sql("SELECT COUNT(*), (SELECT COALESCE(MIN(k), 0) FROM (SELECT REALM_KEY k FROM {REALM} ORDER BY REALM_KEY DESC LIMIT %d) x) FROM {REALM}", youngRealms)
	if err := r.Conn.QueryRowContext(ctx, query).Scan(&total, &young); err != nil {
		return err
	}
	bar := r.Progress.Start("Backfilling", total)
	defer bar.Done()
	began := time.Now()
	before, err := s.pass(ctx, 0, func() { bar.Add(s.size) })
	if err != nil {
		return err
	}
	for range maxSweeps {
		if err := pause(ctx, sweepInterval-time.Since(began)); err != nil {
			return err
		}
		began = time.Now()
		found, err := s.pass(ctx, young, func() {})
		// A realm that has just turned up without a site is about to get one.
		if err != nil || found.Rows == (Rows{}) && found.lastOrphan <= before.lastOrphan {
			return err
		}
		before = found
	}
	outcome.Notes = append(outcome.Notes, "Sites were still being created as the backfill ended. Once Sakai's caches are clear, apply again with --backfill and --since.")
	return nil
}

// findings is what one pass came across.
type findings struct {
	Rows
	// lastOrphan is the highest key of a realm that has no site.
	lastOrphan int64
}

// pass goes from a key to the end of the table, one transaction for each batch of realms.
func (s *sweeper) pass(ctx context.Context, from int64, step func()) (findings, error) {
	var found findings
	for {
		to := int64(math.MaxInt64)
		query := s.sql("SELECT REALM_KEY FROM {REALM} WHERE REALM_KEY >= %d ORDER BY REALM_KEY LIMIT 1 OFFSET %d", from, s.size-1)
		if err := sakaidb.Each(ctx, s.Conn, query, nil, []any{&to}, func() error { return nil }); err != nil {
			return found, err
		}
		var counts *Counts
		var done *batch
		err := s.commit(ctx, func(tx *sql.Tx) (*batch, error) {
			var err error
			counts = newCounts()
			done, err = s.batch(ctx, tx, from, to, counts, &found.lastOrphan)
			return done, err
		})
		if err != nil {
			return found, err
		}
		found.Added, found.Removed = found.Added+counts.Added, found.Removed+counts.Removed
		s.outcome.count(done, s.changed, false)
		if step(); to == math.MaxInt64 {
			return found, nil
		}
		from = to + 1
	}
}

// count adds the rows of a batch, which may be nil, or those of its reverse.
func (o *Outcome) count(b *batch, realms map[bundle.RealmID]bool, reversed bool) {
	if b == nil {
		return
	}
	for _, c := range b.Changes {
		added, removed := len(c.Add)*len(c.Realms), len(c.Remove)*len(c.Realms)
		if c.Described != nil {
			added += len(c.Realms)
		}
		if reversed {
			added, removed = removed, added
		}
		o.Backfill.Added, o.Backfill.Removed = o.Backfill.Added+added, o.Backfill.Removed+removed
		for _, id := range c.Realms {
			realms[id] = true
		}
	}
	o.Realms = len(realms)
}

// batch backfills the realms in a range of keys. It returns nil if they need nothing.
func (s *sweeper) batch(ctx context.Context, tx *sql.Tx, from, to int64, counts *Counts, lastOrphan *int64) (*batch, error) {
	// This also waits for any site that is being created in the range.
	if _, err := s.holdRealms(ctx, tx, fmt.Sprintf("REALM_KEY BETWEEN %d AND %d", from, to)); err != nil {
		return nil, err
	}
	state, err := s.session(tx).Survey(ctx, s.backfill.Survey(), from, to)
	if err != nil {
		return nil, err
	}
	b, byEdit := &batch{}, map[string]*change{}
	for realm := range state.Surveyed {
		if realm.Orphan {
			*lastOrphan = max(*lastOrphan, realm.Key)
		}
		if s.earlier[realm.ID] {
			continue
		}
		for _, e := range s.backfill.edits(realm, counts) {
			key := e.key()
			if byEdit[key] == nil {
				byEdit[key] = &change{edit: e}
				b.Changes = append(b.Changes, byEdit[key])
			}
			byEdit[key].Realms, byEdit[key].Keys = append(byEdit[key].Realms, realm.ID), append(byEdit[key].Keys, realm.Key)
		}
	}
	if len(b.Changes) == 0 {
		return nil, nil //nolint:nilnil // see the contract
	}
	if b.Stale, err = s.outOfStep(ctx, tx, b.listedRealms()); err != nil {
		return nil, err
	}
	for _, c := range b.Changes {
		if err := s.write(ctx, tx, state, c); err != nil {
			return nil, err
		}
	}
	return b, s.relist(ctx, tx, b.listedRealms(), nil)
}

func (e edit) key() string {
	key := string(e.Role) + "\x00+" + text.Join(e.Add, "\x00") + "\x00-" + text.Join(e.Remove, "\x00")
	if e.Described != nil {
		key += fmt.Sprint("\x00=", e.New, e.Described.Text("PROVIDER_ONLY"), e.Described.Text("DESCRIPTION"))
	}
	return key
}

func (b *batch) listedRealms() []bundle.RealmID {
	var ids []bundle.RealmID
	for _, c := range b.Changes {
		if movesListing(c.Add, c.Remove) {
			ids = append(ids, c.Realms...)
		}
	}
	return ids
}

// write makes a change by key. It fails unless exactly the expected rows change, so that the journal is exact.
func (s *sweeper) write(ctx context.Context, tx *sql.Tx, state *sakaidb.State, c *change) error {
	realms, role := c.Keys, state.RoleKeys[c.Role]
	var statements []string
	if len(c.Add) > 0 {
		var rows strings.Builder
		for _, realm := range realms {
			for _, p := range c.Add {
				fmt.Fprintf(&rows, ",(%d,%d,%d)", realm, role, state.FunctionKeys[p])
			}
		}
		statements = append(statements, s.sql("INSERT INTO {REALM_RL_FN} (REALM_KEY, ROLE_KEY, FUNCTION_KEY) VALUES %s", rows.String()[1:]))
	}
	if c.Described != nil {
		cells := s.cells(sakaidb.Values{"DESCRIPTION": c.Described["DESCRIPTION"], "PROVIDER_ONLY": c.Described["PROVIDER_ONLY"]})
		statements = append(statements, s.sql("INSERT INTO {REALM_ROLE_DESC} (REALM_KEY, ROLE_KEY, %s) SELECT REALM_KEY, %d, %s FROM {REALM} WHERE REALM_KEY IN (%s)",
			join(cells, "%[1]s", ", "), role, join(cells, "%[2]s", ", "), sakaidb.List(realms)))
	}
	if err := execAll(ctx, tx, statements); err != nil || len(c.Remove) == 0 {
		return err
	}
	functions := make([]int64, len(c.Remove))
	for i, p := range c.Remove {
		functions[i] = state.FunctionKeys[p]
	}
	result, err := tx.ExecContext(ctx, s.sql("DELETE FROM {REALM_RL_FN} WHERE REALM_KEY IN (%s) AND ROLE_KEY = %d AND FUNCTION_KEY IN (%s)", sakaidb.List(realms), role, sakaidb.List(functions)))
	if err != nil {
		return err
	}
	if n, err := result.RowsAffected(); err != nil || int(n) != len(realms)*len(functions) {
		return cmp.Or(err, errRaced)
	}
	return nil
}
