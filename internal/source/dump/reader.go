package dump

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A Reader is a dump as a [sakaidb.Reader]. The first call of Find reads the file
// once more, and keeps the [sakaidb.DirectoryTables] in memory for all later calls.
type Reader struct {
	File
	// Database names the database to read, if the dump holds several.
	Database string
	// Notify, if set, is called once for each thing that was assumed or left out.
	Notify func(note string)

	picked bool
	// told has the notes that Notify has been given.
	told  []string
	index *index
}

// Picked reports whether the file has been read, and holds the database that was asked for.
func (r *Reader) Picked() bool { return r.picked }

// Read keeps only the selected rows in memory. If the tables are in the order in which
// mysqldump writes them, it reads the file once. Otherwise it reads it up to four times.
func (r *Reader) Read(ctx context.Context, selection sakaidb.Selection) (*sakaidb.State, error) {
	collector := sakaidb.NewCollector(selection)
	stages := len(sakaidb.Stages)
	if !selection.WantsAccountTypes() {
		stages-- // the last stage is only for the types of accounts
	}
	firstStage := 0
	for {
		p := r.newPass(collector)
		p.firstStage = firstStage
		p.endStage = stages
		p.repeatFrom = stages
		if err := r.run(ctx, p); err != nil {
			return nil, err
		}
		r.picked = r.Database != "" && p.databases.among(p.databases.named, r.Database)
		if r.skippedOnlyDatabase(p) {
			// The name may be meant for another source of the same command.
			only := p.databases.named[0]
			r.notify(fmt.Sprintf("its only database is %s, not %s", text.Visible(only), text.Visible(r.Database)))
			r.Database = ""
			return r.Read(ctx, selection)
		}
		spelling, err := p.spelling()
		if err != nil {
			return nil, err
		}
		r.tell(p)
		if p.repeatFrom == stages {
			return collector.State(spelling)
		}
		firstStage = p.repeatFrom
		collector.Forget(firstStage)
	}
}

// Find visits every row of the filter's table.
func (r *Reader) Find(ctx context.Context, filter sakaidb.Filter, visit func(sakaidb.Row) error) error {
	if r.index == nil {
		p := r.newPass(sakaidb.NewCollector(sakaidb.Selection{}))
		p.index = newIndex()
		if err := r.run(ctx, p); err != nil {
			return err
		}
		r.tell(p)
		r.index = p.index
	}
	return r.index.each(filter.Table, visit)
}

// Copy implements [sakaidb.Reader]. It reads the file once more, and keeps nothing in memory.
func (r *Reader) Copy(ctx context.Context, visit func(sakaidb.Table, sakaidb.Row) error) error {
	p := r.newPass(sakaidb.NewCollector(sakaidb.Selection{}))
	p.copy = visit
	return r.run(ctx, p)
}

func (r *Reader) newPass(collector *sakaidb.Collector) *pass {
	return &pass{collector: collector, tables: map[sakaidb.Table]*table{}, databases: databases{wanted: r.Database}}
}

// run makes a pass. If the file holds several databases, that error is returned before any other.
func (r *Reader) run(ctx context.Context, p *pass) error {
	err := p.run(ctx, r.File)
	if errors.Is(err, ErrScript) {
		// The pass has stopped early, so it may not have seen every database. They
		// must be listed, because running the script would merge them into one.
		p = r.newPass(p.collector)
		p.listing = true
		_ = p.run(ctx, r.File) // running the script reports its faults
		if r.Database != "" && len(p.databases.named) > 1 {
			return fmt.Errorf("it is a script with Sakai's tables in the databases %s: "+
				"--database picks only from a plain dump, so keep only one database in the file",
				text.And(p.databases.names()))
		}
	}
	return cmp.Or(ctx.Err(), p.databases.check(), err)
}

// skippedOnlyDatabase reports whether the dump has one named database, and another one was asked for.
// If it had several, the pass would have failed.
func (r *Reader) skippedOnlyDatabase(p *pass) bool {
	return r.Database != "" && !r.picked && len(p.databases.named) > 0
}

// tell gives the user the notes of a pass.
func (r *Reader) tell(p *pass) {
	var others []string
	for _, name := range p.databases.named {
		if r.picked && !p.databases.same(name, r.Database) {
			others = append(others, text.Visible(name))
		}
	}
	if len(others) > 0 {
		r.notify(fmt.Sprintf("read the database %s, and left out %s", text.Visible(r.Database), text.Some(others, 10)))
	}
	for _, t := range slices.Sorted(maps.Keys(p.tables)) {
		if p.collects(t) {
			p.noteCondition(t)
		}
	}
	for _, note := range p.notes {
		r.notify(note)
	}
}

func (r *Reader) notify(note string) {
	if r.Notify != nil && !slices.Contains(r.told, note) {
		r.told = append(r.told, note)
		r.Notify(note)
	}
}
