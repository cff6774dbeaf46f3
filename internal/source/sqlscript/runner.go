package sqlscript

import (
	"cmp"
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/lang"
)

// A runner decides what each statement means for the realms, and runs those that can affect them.
type runner struct {
	ctx context.Context
	db  *Database
	// created has the tables that the scripts create for their own use.
	created map[sakaidb.Table]bool
	// feeders has those created tables whose rows can reach a realm table; see findFeeders.
	feeders map[sakaidb.Table]bool
	// routines has the tokens of each routine that the scripts define, by its name.
	routines map[sakaidb.Table]statement
	// createsRealms is true once a script has created the table of realms.
	createsRealms bool
	// schema is the database that a script has named, if any.
	schema sakaidb.Table
	// quotesRealms is true once a string has named a realm table. That string may later be run as a statement.
	quotesRealms bool

	// The remaining fields are about the current script, which is one session with the server.
	script    *Script
	report    Report
	variables map[string]driver.Value
	temporary []sakaidb.Table
	// ignoresErrors is true while a statement with MySQL's IGNORE runs.
	ignoresErrors bool
	// Without autocommit, a transaction is always open.
	inTransaction, noAutocommit bool
	// uncommitted is the first change of the open transaction.
	uncommitted statement
	// lastKey is MySQL's LAST_INSERT_ID().
	lastKey int64
}

func newRunner(ctx context.Context, db *Database, scripts ...*Script) *runner {
	r := &runner{
		ctx:      ctx,
		db:       db,
		created:  map[sakaidb.Table]bool{},
		feeders:  map[sakaidb.Table]bool{},
		routines: map[sakaidb.Table]statement{},
	}
	var statements []statement
	for _, script := range scripts {
		statements = append(statements, script.statements...)
	}
	r.findFeeders(statements)
	return r
}

// matters reports whether a change to the table can affect the realms. A misspelt realm table counts too.
func (r *runner) matters(t sakaidb.Table) bool {
	return t.OfRealms() || r.feeders[t] || (t.Misspells() && !r.created[t])
}

// runScript returns an error only if the script cannot be run to its end. On a copy, any statement that
// realmc cannot run is such an error. In an install script, it is only reported as a failed statement.
func (r *runner) runScript(script *Script, afterEach func()) (Report, error) {
	r.script = script
	r.report = Report{}
	r.variables = map[string]driver.Value{}
	r.lastKey = 0
	r.inTransaction = false
	r.noAutocommit = false
	r.uncommitted = nil
	for _, s := range script.statements {
		if s.isAny(0, "EXIT", "QUIT") {
			break
		}
		r.ignoresErrors = s.ignoresErrors()
		r.followTransaction(s)
		err := r.run(s)
		switch {
		case r.ctx.Err() != nil:
			const format = "line %d: the script was stopped here, as it ran past its time limit"
			return Report{}, fmt.Errorf(format, s[0].line)
		case isUnrunnable(err) && r.db.isCopy:
			const advice = "realmc does not guess what it would do. Write it another way, " +
				"or run the script on a copy of the database and read that."
			summary := "This statement cannot be previewed: " + err.Error()
			return Report{}, lang.Problems{{At: r.lineOf(s[0].line), Summary: summary, Detail: advice}}
		case err != nil:
			r.fail(s, err)
		}
		afterEach()
	}
	err := r.endSession()
	return r.report, err
}

// followTransaction tracks whether a transaction is open. That matters only for MySQL, which
// rolls back an open transaction when the client ends. SQL*Plus commits it.
func (r *runner) followTransaction(s statement) {
	setsAutocommit := s.is(0, "SET") && s.isAny(len(s)-3, "AUTOCOMMIT", "@@AUTOCOMMIT")
	if setsAutocommit {
		r.noAutocommit = s.isAny(len(s)-1, "0", "OFF", "FALSE")
	}
	starts := s.is(0, "START", "TRANSACTION") || (s.is(0, "BEGIN") && !s.isBlock())
	commits := s.isAny(0, "COMMIT", "CREATE", "ALTER", "DROP", "TRUNCATE", "LOCK", "UNLOCK") && !s.is(1, "TEMPORARY")
	turnsAutocommitOn := setsAutocommit && !r.noAutocommit
	if starts || commits || turnsAutocommitOn {
		r.uncommitted = nil
		r.inTransaction = starts
	}
	r.inTransaction = r.script.mysql && (r.inTransaction || r.noAutocommit)
}

func (r *runner) endSession() error {
	if r.db.isCopy && r.uncommitted != nil {
		const message = "no COMMIT follows, so the server would roll back this change and the later ones; " +
			"realmc shows them as if they were committed"
		r.fail(r.uncommitted, errors.New(message))
	}
	hasFailures := len(r.report.Failed) > 0 || len(r.report.Duplicates) > 0
	if r.db.isCopy && r.script.stopsAtError && hasFailures {
		r.report.Unseen = append(r.report.Unseen,
			"WHENEVER SQLERROR would stop the script at its first failure; realmc shows the later statements too")
	}
	for _, t := range r.temporary {
		if err := r.exec(compose("DROP TABLE IF EXISTS %s", nameToken(t))); err != nil {
			return err
		}
	}
	r.temporary = nil
	return r.db.checkForeignKeys(r.ctx, true)
}

func (r *runner) run(s statement) error {
	if kind, _, _ := s.routine(); kind != "" {
		return r.define(s)
	}
	target, next := s.target()
	if !r.quotesRealms && s.isAny(0, "SET", "SELECT", "PREPARE") {
		r.quotesRealms = s.quotesRealms()
	}
	if err := r.checkSemicolon(s); err != nil {
		return err
	}
	if err := cmp.Or(r.checkSchema(s), r.checkAsMySQL(s)); err != nil {
		return err
	}
	if err := r.checkDestructive(s); err != nil {
		return err
	}
	switch {
	case s.isBlock():
		return r.skipBody(s, "the block")
	case r.isCall(s) && (!s.changesRows() || !r.matters(target)):
		r.forgetVariables(s)
		return r.skipBody(s, "the routine that it calls")
	case s.changesRows():
		return r.change(s)
	case s.is(0, "CREATE") && r.feeders[target]:
		return r.createFeeder(s, target, next)
	case s.is(0, "CREATE"):
		r.createsRealms = r.createsRealms || target == sakaidb.Realms
	case s.isAny(0, "TRUNCATE", "DROP"):
		return r.truncateOrDrop(s, target)
	case s.is(0, "SET") && s.is(len(s)-3, "FOREIGN_KEY_CHECKS", "="):
		return r.db.checkForeignKeys(r.ctx, !s.isAny(len(s)-1, "0", "OFF"))
	case s.isAny(0, "SET", "SELECT"):
		return r.set(s)
	case s.is(0, "ROLLBACK"):
		return cannotRun("realmc does not simulate a ROLLBACK")
	case s.isAny(0, "SOURCE", `\`, "START") && !s.is(1, "TRANSACTION"), strings.HasPrefix(s[0].text, "@"):
		return cannotRun("it runs another file")
	case s.is(0, "ALTER"):
		return r.alter(s, target)
	case s.isAny(0, "LOCK", "GRANT", "COMMENT", "ANALYZE", "OPTIMIZE", "DESC", "DESCRIBE", "SHOW", "EXPLAIN", "CHECK"):
		// These change no rows.
	case s.mentions(r.matters):
		return errUnsupported
	}
	return nil
}

// checkSemicolon returns an error if a statement that matters runs on into the next one.
func (r *runner) checkSemicolon(s statement) error {
	i := s.secondStatement()
	if i < 0 || s.isBlock() || !s.mentions(r.matters) {
		return nil
	}
	message := fmt.Sprintf("a semicolon is missing before the %s on line %d", strings.ToUpper(s[i].text), s[i].line)
	if !s.changesRows() && !s.isAny(0, "CREATE", "ALTER", "DROP") {
		return cannotRun("%s, or this is a command of the client", message)
	}
	return errors.New(message)
}

// checkSchema refuses a script that names several databases, because realmc has only one to run it on.
func (r *runner) checkSchema(s statement) error {
	for i := range s {
		named := s.name(i)
		qualifiesTable := s.is(i+1, ".") && s.name(i+2).OfRealms()
		followsUse := i == 1 && s.is(0, "USE")
		if !qualifiesTable && !followsUse {
			continue
		}
		if r.schema != "" && r.schema != named {
			return cannotRun("the script is about two databases, %s and %s", r.schema, named)
		}
		if r.schema == "" && r.db.isCopy {
			const note = "line %d names the database %s, and realmc assumes that the source is that database"
			r.report.Notes = append(r.report.Notes, fmt.Sprintf(note, s[i].line, s[i].text))
		}
		r.schema = named
	}
	return nil
}

// truncateOrDrop runs a TRUNCATE or a DROP. A realm table is only emptied, as realmc keeps its own definition of it.
func (r *runner) truncateOrDrop(s statement, target sakaidb.Table) error {
	switch {
	case s.is(0, "DROP") && !s.dropsTables():
		return nil
	case target.OfRealms(), s.is(0, "TRUNCATE") && r.feeders[target]:
		return r.exec(compose("DELETE FROM %s", nameToken(target)))
	}
	for i := range s {
		r.markLost(s.name(i), s)
		if !r.feeders[s.name(i)] {
			continue
		}
		if err := r.exec(compose("DROP TABLE IF EXISTS %s", s[i:i+1])); err != nil {
			return err
		}
	}
	return nil
}

// alter runs no ALTER. It refuses one that renames a table which matters, or does more to a feeder than add an index.
func (r *runner) alter(s statement, target sakaidb.Table) error {
	onlyAddsIndex := (s.has("ADD", "INDEX") || s.has("ADD", "KEY")) && len(s.items()) == 1
	altersFeeder := r.feeders[target] && !onlyAddsIndex
	renames := s.has("RENAME") && s.mentions(r.matters)
	if altersFeeder || renames {
		return cannotRun("it alters a table that the realms depend on")
	}
	return nil
}
