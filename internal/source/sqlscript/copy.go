package sqlscript

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/progress"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A Base is the source that a copy is made of. It is never changed.
type Base struct {
	// State says what tables and columns the source has, and how they compare. It is nil for a source that has no rows.
	State *sakaidb.State
	// Rows visits every row of the source.
	Rows     func(visit func(sakaidb.Table, sakaidb.Row) error) error
	Progress progress.Display
}

// A copy of a large database gets more time and room than an install script.
const (
	timePerRow  = 200 * time.Microsecond
	spareRoom   = 256 << 20
	growthLimit = 10 // times the size of the copy
)

// Copy returns a copy of a source, for the scripts to run on. The copy is kept in a temporary
// file that has no name, so a large one takes little memory. The caller must close it.
func Copy(ctx context.Context, base Base, scripts []*Script) (*Database, error) {
	db := &Database{
		isCopy:      true,
		ignoresCase: scripts[0].mysql,
		madeUpKeys:  true,
		tables:      realmTables(),
		lost:        map[sakaidb.Table]int{},
	}
	hasSiteColumn := func(string) bool { return true }
	if state := base.State; state != nil {
		db.madeUpKeys = false
		db.tables = maps.Clone(state.Tables)
		db.collations = state.Collations
		hasSiteColumn = state.HasSiteColumn
		if collation := state.Collations.Of(sakaidb.Realms, "REALM_ID"); collation != "" {
			db.ignoresCase = !collation.Exact()
		}
	}
	if err := db.open(ctx, "", schema+copySettings+contextSchema(hasSiteColumn)); err != nil {
		return nil, err
	}
	l := &loader{ctx: ctx, db: db, hasSiteColumn: hasSiteColumn, inserts: map[sakaidb.Table]*insert{}}
	if err := l.load(base); err != nil {
		db.Close()
		return nil, fmt.Errorf("cannot make a copy to run the script on: %w", err)
	}
	return db, nil
}

const copySettings = "PRAGMA temp_store = FILE; PRAGMA cache_size = -49152; PRAGMA synchronous = OFF;\n"

// Then runs scripts on a copy, and carries on after a failed statement. It returns a report for each script.
// If realmc cannot run a statement that affects the realms, the error is a [lang.Problems].
func (db *Database) Then(ctx context.Context, scripts []*Script, display progress.Display) ([]Report, error) {
	limit := time.Duration(len(scripts)) * (TimeLimit + time.Duration(db.rows)*timePerRow)
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	r := newRunner(ctx, db, scripts...)
	var reports []Report
	for _, script := range scripts {
		bar := display.Start("Running "+script.label(), int64(len(script.statements)))
		report, err := r.runScript(script, func() { bar.Add(1) })
		bar.Done()
		if err != nil {
			return nil, script.named(err)
		}
		reports = append(reports, report)
	}
	return reports, nil
}

// limitGrowth keeps a script that runs away from filling the disk.
func (db *Database) limitGrowth(ctx context.Context) error {
	db.ownPragma = true
	defer func() { db.ownPragma = false }()
	var pages, pageSize int64
	err := errors.Join(
		db.conn.QueryRowContext(ctx, "PRAGMA page_count").Scan(&pages),
		db.conn.QueryRowContext(ctx, "PRAGMA page_size").Scan(&pageSize))
	if err != nil {
		return err
	}
	maxPages := growthLimit*pages + spareRoom/pageSize
	_, err = db.conn.ExecContext(ctx, fmt.Sprintf("PRAGMA max_page_count = %d", maxPages))
	return err
}

// RealmIDs returns the id of every realm.
func (db *Database) RealmIDs(ctx context.Context) ([]bundle.RealmID, error) {
	var ids []bundle.RealmID
	var id bundle.RealmID
	err := sakaidb.Each(ctx, db.conn, "SELECT REALM_ID FROM SAKAI_REALM", nil, []any{&id}, func() error {
		ids = append(ids, id)
		return nil
	})
	return ids, err
}
