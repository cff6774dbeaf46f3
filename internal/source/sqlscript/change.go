package sqlscript

import (
	"errors"
	"fmt"
	"slices"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// change runs an INSERT, UPDATE, DELETE or MERGE, if it can affect the realms.
func (r *runner) change(s statement) error {
	c := changeOf(s)
	switch {
	case c.target == "" && s.mentions(r.matters):
		return errUnsupported
	case c.target == "":
		r.report.Unrelated++
		for i := range s {
			r.markLost(s.name(i), s)
		}
		return nil
	case r.db.isCopy && isContext(c.target):
		r.changeContext(s, c)
		return nil
	case !r.matters(c.target):
		r.report.Unrelated++
		return nil
	case r.db.lacks(c.target):
		return cannotRun("it changes %s, which the source lacks", c.target)
	case r.db.madeUpKeys && s.statesKey(c.target):
		return cannotRun("it names a key by its number, and only a database or a dump has those numbers")
	case r.db.isCopy && r.script.substitutes && slices.ContainsFunc(s, token.hasAmpersand):
		return cannotRun("SQL*Plus would ask for the value after an &: DEFINE it, or SET DEFINE OFF")
	}
	if r.inTransaction && r.uncommitted == nil {
		r.uncommitted = s
	}
	count, err := r.runSteps(c, keepChanges)
	if errors.Is(err, errDuplicate) && s.is(0, "INSERT") {
		count, err = r.insertTheRest(s)
	}
	if isUnrunnable(err) && r.db.isCopy {
		return err
	}
	// A lookup that finds nothing makes an insert fail. Other statements do not fail: an INSERT … SELECT
	// or a DELETE changes no row, a maintain role is left unset, and IGNORE skips the row.
	isRoles := func(t sakaidb.Table) bool { return t == sakaidb.RoleNames }
	setsMaintainRole := c.target == sakaidb.Realms && !s.is(0, "DELETE") && s.mentions(isRoles)
	hidesFailure := r.db.isCopy && s.ignoresErrors()
	if err != nil || count == 0 || setsMaintainRole || hidesFailure {
		if miss := r.findMissingName(s, c.target, err == nil); miss != nil {
			return miss
		}
	}
	return err
}

// insertTheRest handles an insert of which some rows exist already. In an install script the other
// rows are inserted. On a server, and so on a copy, the whole statement fails.
func (r *runner) insertTheRest(s statement) (int64, error) {
	mode := keepChanges
	if r.db.isCopy {
		mode = onlyCount
	}
	count, err := r.runSteps(changeOf(compose("INSERT IGNORE %s", s[1:])), mode)
	if err == nil && count > 0 && r.db.isCopy {
		return 0, fmt.Errorf("%w, so it also fails to insert its %s", errDuplicate, text.Count(int(count), "other row"))
	}
	r.report.Duplicates = append(r.report.Duplicates, s[0].line)
	return count, err
}

// A stepMode says whether the changes of a statement are kept, or rolled back once they are counted.
type stepMode int

const (
	keepChanges stepMode = iota
	onlyCount
)

// runSteps runs all the steps of a change or none, and returns how many rows they change.
func (r *runner) runSteps(c change, mode stepMode) (count int64, err error) {
	keep := mode == keepChanges
	if len(c.steps) > 1 || !keep {
		if _, err := r.db.conn.ExecContext(r.ctx, "SAVEPOINT steps"); err != nil {
			return 0, err
		}
		defer func() {
			end := "RELEASE steps"
			if err != nil || !keep {
				end = "ROLLBACK TO steps; " + end
			}
			_, endErr := r.db.conn.ExecContext(r.ctx, end)
			err = errors.Join(err, endErr)
		}()
	}
	for _, step := range c.steps {
		result, err := r.execResult(step)
		if err != nil {
			return 0, err
		}
		rows, _ := result.RowsAffected() // this driver never fails to tell
		count += rows
		generatesKeys := step.is(0, "INSERT") && nouns[c.target] != ""
		if keep && rows > 0 && generatesKeys {
			// The new keys are the highest ones. MySQL's LAST_INSERT_ID() is the first of them.
			query := fmt.Sprintf("SELECT MAX(%s) - ? + 1 FROM %s", c.target.Columns()[0], c.target)
			if err := r.db.conn.QueryRowContext(r.ctx, query, rows).Scan(&r.lastKey); err != nil {
				return 0, err
			}
		}
	}
	return count, nil
}
