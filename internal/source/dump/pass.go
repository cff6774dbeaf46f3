package dump

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqltext"
)

// A pass is one reading of the file.
type pass struct {
	*sqltext.Lexer
	ctx context.Context

	// The rows go to copy if it is set, or else to index if that is set, or else to the collector.
	collector *sakaidb.Collector
	index     *index
	copy      func(sakaidb.Table, sakaidb.Row) error
	// listing is true for a pass that reads no rows, and only learns the databases.
	listing bool

	tables    map[sakaidb.Table]*table
	databases databases
	ending    ending
	// latin1 is true after SET NAMES latin1.
	latin1 bool
	// condition is the --where of the table whose rows come next, if they were filtered.
	condition string
	// notes are for the user.
	notes []string

	// The collector gets the tables of sakaidb.Stages[firstStage:endStage].
	firstStage, endStage int
	// repeatFrom is the earliest stage that must be read again, because its rows
	// came before the rows that it depends on. It equals endStage if there is none.
	repeatFrom int
	// stageSeen says which stages have had rows so far.
	stageSeen [8]bool
}

// A table is what the dump has shown so far of one of Sakai's tables.
type table struct {
	name    string
	columns []string
	hasRows bool
	// lastColumns are those of the latest INSERT.
	lastColumns []string
	// condition is the --where by which the rows were filtered, if any.
	condition string
	// changed is true once a statement that changes the rows has been left out.
	changed bool
}

func (p *pass) run(ctx context.Context, open File) error {
	r, err := open()
	if err != nil {
		return err
	}
	defer r.Close()
	p.ctx = ctx
	p.Lexer = sqltext.NewLexer(r)
	p.Comment = p.comment
	p.databases.foldCase = !p.MySQL
	p.Next()
	if p.listing {
		p.list()
		return p.Err()
	}
	p.SkipClientLines()
	for p.Kind != sqltext.EOF {
		p.statement()
		p.SkipClientLines()
	}
	err = p.Err()
	if line := p.GuessedEscape(); line > 0 {
		const guess = "line %d: a backslash was read as an escape, as in MySQL; " +
			"if the file is from Oracle, make SET DEFINE OFF its first line"
		p.addNote(guess, line)
		if errors.Is(err, sqltext.ErrCutShort) {
			return fmt.Errorf("%w\n"+guess, err, line)
		}
	}
	if err != nil {
		return err
	}
	return p.ending.check()
}

// stageOf returns the index of a table's stage in [sakaidb.Stages], or -1.
func stageOf(t sakaidb.Table) int {
	return slices.IndexFunc(sakaidb.Stages, func(tables []sakaidb.Table) bool { return slices.Contains(tables, t) })
}

// collects reports whether the pass keeps rows of a table.
func (p *pass) collects(t sakaidb.Table) bool {
	if p.copy != nil {
		return stageOf(t) >= 0
	}
	if p.index != nil {
		return sakaidb.DirectoryTables[t] > 0
	}
	if t == sakaidb.SiteProperties && p.collector.Survey == nil {
		return false
	}
	stage := stageOf(t)
	return stage >= p.firstStage && stage < p.endStage
}

// receiver returns the function that takes the rows which the pass collects.
func (p *pass) receiver() func(sakaidb.Table, sakaidb.Row) error {
	switch {
	case p.copy != nil:
		return p.copy
	case p.index != nil:
		return p.index.add
	}
	return p.collector.Add
}

// trackOrder records that rows of a collected table come now. If they decide
// which rows are wanted from a stage that has passed, that stage must be read again.
func (p *pass) trackOrder(t sakaidb.Table) {
	stage := stageOf(t)
	p.stageSeen[stage] = true
	findsLogins := t == sakaidb.UserIDs && len(p.collector.Logins) > 0
	decidesLaterStages := t == sakaidb.Realms || t == sakaidb.Members || findsLogins
	if !decidesLaterStages {
		return
	}
	for later := stage + 1; later < p.repeatFrom; later++ {
		if p.stageSeen[later] {
			p.repeatFrom = later
			return
		}
	}
}

// spelling returns the names of the tables in the dump. It fails if a required table has no rows.
func (p *pass) spelling() (sakaidb.Spelling, error) {
	spelling := sakaidb.Spelling{}
	for t, seen := range p.tables {
		spelling[t] = seen.name
	}
	for _, t := range sakaidb.Required {
		if seen := p.tables[t]; seen == nil || !seen.hasRows {
			return nil, fmt.Errorf("it has no rows of %s, so %w", t, ErrNotWhole)
		}
	}
	return spelling, nil
}
