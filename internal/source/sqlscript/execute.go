package sqlscript

import (
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// execResult translates a statement for SQLite, and runs it.
func (r *runner) execResult(s statement) (sql.Result, error) {
	t, err := r.translate(s)
	if err != nil {
		return nil, err
	}
	endGuard := r.db.guard()
	defer endGuard()
	result, err := r.db.conn.ExecContext(r.ctx, t.String(), t.args...)
	return result, r.restate(err, s)
}

func (r *runner) exec(s statement) error {
	_, err := r.execResult(s)
	return err
}

// each runs a query. For each row it fills the targets, and then calls visit.
func (r *runner) each(query statement, targets []any, visit func() error) error {
	t, err := r.translate(query)
	if err != nil {
		return err
	}
	endGuard := r.db.guard()
	defer endGuard()
	err = sakaidb.Each(r.ctx, r.db.conn, t.String(), t.args, targets, visit)
	return r.restate(err, query)
}

var (
	errDuplicate = errors.New("it inserts a duplicate row")
	sqliteNoise  = text.Regexp(`^(SQL logic error|constraint failed): | \(\d+\)$|realmc_(new\.)?`)
	// sureFailures matches SQLite's messages for statements that would fail on a server too.
	sureFailures = text.Regexp(`values were supplied|values for \d+ columns|already exists|` + severalRows)
)

// restate rewords an error of SQLite. If a real server might not give that error, the result is an [unrunnable].
// The messages do not mention SQLite, which the user does not know about.
func (r *runner) restate(err error, s statement) error {
	failure, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return err
	}
	message := sqliteNoise().ReplaceAllString(err.Error(), "")
	missing, lacksTable := strings.CutPrefix(message, "no such table: ")
	code := failure.Code()
	primaryCode := code & 0xff
	switch {
	case r.db.refusal != "":
		return cannotRun("%s", r.db.refusal)
	case code == sqlite3.SQLITE_CONSTRAINT_PRIMARYKEY, code == sqlite3.SQLITE_CONSTRAINT_UNIQUE:
		return errDuplicate
	case code == sqlite3.SQLITE_CONSTRAINT_FOREIGNKEY && s.ignoresErrors():
		return cannotRun("IGNORE would skip the rows that refer to a missing row")
	case code == sqlite3.SQLITE_CONSTRAINT_FOREIGNKEY:
		return errors.New("it refers to a row that does not exist, or deletes one that is in use")
	case primaryCode == sqlite3.SQLITE_CONSTRAINT, sureFailures().MatchString(message):
		return errors.New(message)
	case lacksTable && r.matters(sakaidb.Table(strings.ToUpper(missing))):
		return fmt.Errorf("there is no table %s at this point", missing)
	case lacksTable:
		return cannotRun("it uses the table %s, which realmc does not read", missing)
	}
	return cannotRun("%s", message)
}
