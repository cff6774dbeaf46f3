package sakaidb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-sql-driver/mysql"

	"github.com/realmc/realmc/internal/text"
)

// NotePrefix starts the names of the tables that realmc's scripts make.
const NotePrefix = "REALMC_"

// findTables fills in Tables, Untransacted and NoteTables. It fails if one of the [Required] tables is missing.
func (db *Database) findTables(ctx context.Context) error {
	var name string
	var engine sql.NullString
	const query = "SELECT TABLE_NAME, ENGINE FROM information_schema.TABLES WHERE TABLE_SCHEMA = DATABASE()"
	err := Each(ctx, db.Conn, query, nil, []any{&name, &engine}, func() error {
		db.addTable(name, engine.String)
		return nil
	})
	if err != nil {
		return err
	}
	slices.Sort(db.NoteTables)
	for _, t := range Required {
		if !db.Tables.Has(t) {
			return fmt.Errorf("it has no table %s, or the account may not read that table: name Sakai's database", t)
		}
	}
	return nil
}

func (db *Database) addTable(name, engine string) {
	if strings.HasPrefix(strings.ToUpper(name), NotePrefix) {
		db.NoteTables = append(db.NoteTables, name)
	}
	t, isSakais := TableNamed(name)
	// If a table exists in two letter cases, the one in upper case wins.
	hasUpperCase := db.Tables[t] == string(t)
	if !isSakais || hasUpperCase {
		return
	}
	db.Tables[t] = name
	needsTransactions := t.OfRealms() || t == SiteUsers
	if needsTransactions && !strings.EqualFold(engine, "InnoDB") {
		db.Untransacted = append(db.Untransacted, name)
	}
}

// findColumns reads the collations, and finds the tables into which the account may insert.
func (db *Database) findColumns(ctx context.Context) error {
	db.Collations = Collations{}
	db.insertable = map[Table]bool{}
	var names []string
	for _, name := range db.Tables {
		names = append(names, "'"+name+"'") // one of Sakai's own names, in some letter case
	}
	query := "SELECT TABLE_NAME, COLUMN_NAME, COLLATION_NAME, PRIVILEGES FROM information_schema.COLUMNS" +
		" WHERE TABLE_SCHEMA = DATABASE() AND TABLE_NAME IN (" + text.Join(names, ", ") + ")"
	var table, name, privileges string
	var collation sql.NullString
	return Each(ctx, db.Conn, query, nil, []any{&table, &name, &collation, &privileges}, func() error {
		t, _ := TableNamed(table)
		if db.Tables[t] != table {
			return nil
		}
		db.insertable[t] = strings.Contains(privileges, "insert")
		upper := strings.ToUpper(name)
		if collation.Valid && isCompared(t, upper) {
			db.Collations[column{table: t, name: upper}] = Collation(collation.String)
		}
		return nil
	})
}

// MayInsert reports whether a table exists, and the account may add rows to it.
func (db *Database) MayInsert(t Table) bool { return db.insertable[t] }

// Hidden returns the optional tables on which the account has no privilege. The server does not say
// whether such a table exists. A table that is neither hidden nor in Tables does not exist.
func (db *Database) Hidden(ctx context.Context) ([]Table, error) {
	const (
		denied      = 1142
		noSuchTable = 1146
	)
	var hidden []Table
	for _, t := range []Table{Members, Descriptions, Sites, SiteUsers, SiteProperties, Events} {
		if db.Tables.Has(t) {
			continue
		}
		_, err := db.Conn.ExecContext(ctx, "SELECT 1 FROM "+string(t)+" WHERE 1 = 0")
		failure, refused := errors.AsType[*mysql.MySQLError](err)
		switch {
		case refused && failure.Number == denied:
			hidden = append(hidden, t)
		case refused && failure.Number == noSuchTable: // missing, and so not hidden
		case err != nil:
			return nil, err
		}
	}
	return hidden, nil
}
