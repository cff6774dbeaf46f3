package source

import (
	"context"
	"fmt"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A held is a source that stays open, because what must be read next depends on what was
// read first. All rows of a database come from one snapshot. The caller must close it.
type held struct {
	*Source
	// directory looks up sites and people. It has no reader unless the source has a State.
	directory sakaidb.Directory
}

// hold is like [Opener.OpenOnly], but keeps the source open.
func (o Opener) hold(ctx context.Context, spec string) (*held, error) {
	o.keepOpen = true
	s, err := o.Open(ctx, spec)
	if err != nil {
		return nil, err
	}
	h := &held{Source: s}
	if s.reader != nil {
		h.directory.Reader = namedReader{Reader: s.reader, name: s.Name}
	}
	if err := o.CheckFlags(); err != nil {
		h.close()
		return nil, err
	}
	return h, nil
}

func (h *held) close() {
	if h.closeReader != nil {
		h.closeReader()
	}
}

// reread replaces the rows with those of another selection.
func (h *held) reread(ctx context.Context, selection sakaidb.Selection) error {
	state, err := h.directory.Read(ctx, selection)
	if err != nil {
		return err
	}
	b := state.Bundle()
	b.Catalog = h.Bundle.Catalog
	h.Policy = &compile.Policy{Name: h.Name, Bundle: b}
	h.State = state
	return nil
}

// holdDatabase reads the selection from a snapshot, which stays open for a [held]. On an error it closes the database.
func (o Opener) holdDatabase(ctx context.Context, db *sakaidb.Database) (*Source, error) {
	snapshot, endSnapshot, err := db.Snapshot(ctx)
	if err != nil {
		db.Close()
		return nil, err
	}
	closeReader := func() {
		endSnapshot()
		db.Close()
	}
	reader := namedReader{Reader: snapshot, name: db.Name}
	state, err := reader.Read(ctx, o.Selection)
	if err != nil {
		closeReader()
		return nil, err
	}
	s, err := o.fromState(db.Name, state)
	if err != nil {
		closeReader()
		return nil, err
	}
	s.reader = snapshot
	s.closeReader = closeReader
	return s, nil
}

// A namedReader puts the name of its source into its errors.
type namedReader struct {
	sakaidb.Reader
	name string
}

func (r namedReader) Read(ctx context.Context, selection sakaidb.Selection) (*sakaidb.State, error) {
	state, err := r.Reader.Read(ctx, selection)
	return state, r.wrap(err)
}

func (r namedReader) Find(ctx context.Context, filter sakaidb.Filter, visit func(sakaidb.Row) error) error {
	return r.wrap(r.Reader.Find(ctx, filter, visit))
}

func (r namedReader) wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot read %s: %w", r.name, err)
}
