package sqlscript

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
)

// A loader writes rows into a copy.
type loader struct {
	ctx           context.Context
	db            *Database
	hasSiteColumn func(string) bool
	inserts       map[sakaidb.Table]*insert
	// grants has the packed grants that are waiting to be written, as a JSON array without its brackets.
	grants []byte
}

// An insert is the prepared statement for a table's rows.
type insert struct {
	*sql.Stmt
	// places has the index in a row of each argument.
	places []int
}

const (
	// progressStep is the number of rows between two updates of the progress bar.
	progressStep = 1 << 14
	// grantBatchSize is the number of bytes of packed grants that are written with one statement.
	grantBatchSize = 256 << 10
)

func (l *loader) load(base Base) error {
	if err := l.db.checkForeignKeys(l.ctx, false); err != nil {
		return err
	}
	if _, err := l.db.conn.ExecContext(l.ctx, "BEGIN"); err != nil {
		return err
	}
	bar := base.Progress.Start("Copying rows", -1)
	defer bar.Done()
	err := base.Rows(func(t sakaidb.Table, row sakaidb.Row) error {
		l.db.rows++
		if l.db.rows%progressStep == 0 {
			bar.Add(progressStep)
		}
		return l.add(t, row)
	})
	for _, insert := range l.inserts {
		err = errors.Join(err, insert.Close())
	}
	err = errors.Join(err, l.flush())
	if err != nil {
		return err
	}
	if _, err := l.db.conn.ExecContext(l.ctx, "COMMIT;\n"+zeroKeys); err != nil {
		return err
	}
	return errors.Join(l.db.limitGrowth(l.ctx), l.db.checkForeignKeys(l.ctx, true))
}

// zeroKeys creates triggers that give a new key to a row that is inserted with the key 0, as MySQL does.
var zeroKeys = func() string {
	var b strings.Builder
	for _, t := range []sakaidb.Table{sakaidb.Realms, sakaidb.RoleNames, sakaidb.Functions} {
		fmt.Fprintf(&b, "CREATE TRIGGER zero_%s AFTER INSERT ON %[1]s WHEN NEW.%s = 0 BEGIN"+
			" UPDATE %[1]s SET %[2]s = (SELECT MAX(%[2]s) + 1 FROM %[1]s) WHERE %[2]s = 0; END;\n", t, t.Columns()[0])
	}
	return b.String()
}()

func (l *loader) add(t sakaidb.Table, row sakaidb.Row) error {
	if t == sakaidb.Grants {
		if packed, fits := packGrant(row); fits {
			return l.addGrant(packed)
		}
	}
	insert, err := l.insertInto(t)
	if err != nil {
		return err
	}
	args := make([]any, len(insert.places))
	for i, place := range insert.places {
		if row[place] != nil {
			args[i] = string(row[place])
		}
	}
	if _, err := insert.ExecContext(l.ctx, args...); err != nil {
		return fmt.Errorf("in %s, the row of %q: %w", t, row[:2], err)
	}
	return nil
}

func (l *loader) insertInto(t sakaidb.Table) (*insert, error) {
	if l.inserts[t] != nil {
		return l.inserts[t], nil
	}
	var columns []string
	var places []int
	for i, column := range t.Columns() {
		if t != sakaidb.Sites || t.Essential(column) || l.hasSiteColumn(column) {
			columns = append(columns, column)
			places = append(places, i)
		}
	}
	marks := strings.Join(slices.Repeat([]string{"?"}, len(columns)), ", ")
	query := fmt.Sprintf("INSERT INTO %s (%s) VALUES (%s)", t, strings.Join(columns, ", "), marks)
	statement, err := l.db.conn.PrepareContext(l.ctx, query) //nolint:sqlclosecheck // load closes them all
	if err != nil {
		return nil, err
	}
	l.inserts[t] = &insert{Stmt: statement, places: places}
	return l.inserts[t], nil
}

// keyBits is the room for the key of a role or of a permission in a packed grant.
const keyBits = 16

// packGrant puts the three keys of a grant into one number, if they fit. There are millions
// of grants, and writing them in batches of numbers is ten times quicker than a statement for each.
func packGrant(row sakaidb.Row) (packed uint64, fits bool) {
	const realmKeyBits = 63 - 2*keyBits // SQLite's integers are signed
	for i, bits := range []int{realmKeyBits, keyBits, keyBits} {
		key, err := strconv.ParseUint(string(row[i]), 10, bits)
		if err != nil {
			return 0, false
		}
		packed = packed<<keyBits | key
	}
	return packed, true
}

// addGrant adds a packed grant to the batch, and writes the batch if it is full.
func (l *loader) addGrant(packed uint64) error {
	if len(l.grants) > 0 {
		l.grants = append(l.grants, ',')
	}
	l.grants = strconv.AppendUint(l.grants, packed, 10)
	if len(l.grants) < grantBatchSize {
		return nil
	}
	return l.flush()
}

func (l *loader) flush() error {
	const keys = "value >> 32, (value >> 16) & 65535, value & 65535" // of the realm, the role and the permission
	const unpack = "INSERT INTO SAKAI_REALM_RL_FN SELECT " + keys + " FROM json_each(?)"
	_, err := l.db.conn.ExecContext(l.ctx, unpack, "["+string(l.grants)+"]")
	l.grants = l.grants[:0]
	return err
}
