package sqlscript

import (
	"context"
	"database/sql"
	_ "embed" // for the schema
	"errors"
	"slices"
	"strconv"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/realmc/realmc/internal/sakaidb"
)

//go:embed schema.sql
var schema string

//go:embed install.sql
var installTriggers string

// A Database is what an install script has built, or a copy of a source.
type Database struct {
	pool *sql.DB
	conn *sql.Conn
	// ignoresCase is true if texts compare as on MySQL, whatever their letter case.
	ignoresCase bool
	// tables and collations are the source's.
	tables     sakaidb.Spelling
	collations sakaidb.Collations

	// isCopy is false for the database of an install script.
	isCopy bool
	// madeUpKeys is true for the copy of a source that has no rows of its own, such as a policy.
	madeUpKeys bool
	// rows is the number of rows that were copied.
	rows int
	// lost has the tables whose rows are no longer known, each with the line that changed it.
	lost map[sakaidb.Table]int

	// ownPragma is true while realmc itself, and not a script, changes a setting.
	ownPragma bool
	// guarded is true while a script's statement runs.
	guarded bool
	// refusal says why that statement was not allowed to run, if it was not.
	refusal string
}

// newInstall returns Sakai's empty realm tables, comparing names as the dialect's server would.
func newInstall(ctx context.Context, mysql bool) (*Database, error) {
	db := &Database{ignoresCase: mysql, tables: realmTables()}
	err := db.open(ctx, ":memory:", schema+installTriggers)
	return db, err
}

func realmTables() sakaidb.Spelling {
	tables := sakaidb.Spelling{}
	for _, t := range slices.Concat(sakaidb.Stages...) {
		if t.OfRealms() {
			tables[t] = string(t)
		}
	}
	return tables
}

// lacks reports whether the source lacks a table, so that the effect of a statement on it is unknown.
// A policy has no sites but those that it declares, so there the tables of sites count as known.
func (db *Database) lacks(t sakaidb.Table) bool {
	isOfSites := t == sakaidb.Sites || t == sakaidb.SiteGroups || t == sakaidb.SiteProperties
	if isOfSites && db.madeUpKeys {
		return false
	}
	isNeeded := (t.OfRealms() || isContext(t)) && !slices.Contains(sakaidb.Attached, t)
	return isNeeded && !db.tables.Has(t)
}

func (db *Database) collation() string {
	if db.ignoresCase {
		return " COLLATE MYSQL"
	}
	return ""
}

func (db *Database) open(ctx context.Context, name, setup string) error {
	err := register()
	if err != nil {
		return err
	}
	db.pool, err = sql.Open("sqlite", name)
	if err != nil {
		return err
	}
	db.conn, err = db.pool.Conn(ctx)
	if err != nil {
		return errors.Join(err, db.pool.Close())
	}
	if !db.ignoresCase {
		setup = strings.ReplaceAll(setup, "COLLATE MYSQL", "") + "PRAGMA case_sensitive_like = ON;"
	}
	_, err = db.conn.ExecContext(ctx, setup)
	if err == nil {
		err = db.confine()
	}
	if err != nil {
		db.Close()
	}
	return err
}

// confine is a second line of defence behind the runner, which passes on only a few kinds
// of statement. Whatever reaches SQLite can open no file and change no setting.
func (db *Database) confine() error {
	limits := map[int]int{
		sqlite3.SQLITE_LIMIT_ATTACHED: 0,
		sqlite3.SQLITE_LIMIT_LENGTH:   1 << 20,
	}
	for id, value := range limits {
		if _, err := sqlite.Limit(db.conn, id, value); err != nil {
			return err
		}
	}
	return db.conn.Raw(func(conn any) error {
		registerer, ok := conn.(sqlite.AuthorizerRegisterer)
		if !ok {
			return errors.New("the SQLite driver cannot confine a script")
		}
		return registerer.RegisterAuthorizer(db.authorize)
	})
}

func (db *Database) authorize(
	action sqlite.AuthorizerActionCode, table, column, _, _ string,
) sqlite.AuthorizerReturnCode {
	switch {
	case action == sqlite.AuthAttach, action == sqlite.AuthDetach, action == sqlite.AuthCreateVTable:
		return sqlite.AuthorizerDeny
	case action == sqlite.AuthPragma && !db.ownPragma:
		return sqlite.AuthorizerDeny
	case action == sqlite.AuthRead && db.guarded && db.isCopy:
		if why := db.whyUnknown(sakaidb.Table(strings.ToUpper(table)), column); why != "" {
			db.refusal = why
			return sqlite.AuthorizerDeny
		}
	}
	return sqlite.AuthorizerOK
}

// guard keeps statements from reading columns whose values are unknown, until the returned function is called.
func (db *Database) guard() func() {
	db.guarded = true
	db.refusal = ""
	return func() { db.guarded = false }
}

func (db *Database) columnsOf(ctx context.Context, table string) ([]*sql.ColumnType, error) {
	rows, err := db.conn.QueryContext(ctx, "SELECT * FROM "+table+" WHERE 0")
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	return columns, errors.Join(err, rows.Err())
}

// checkForeignKeys is MySQL's FOREIGN_KEY_CHECKS, which a dump turns off to load tables in any order.
func (db *Database) checkForeignKeys(ctx context.Context, on bool) error {
	db.ownPragma = true
	defer func() { db.ownPragma = false }()
	_, err := db.conn.ExecContext(ctx, "PRAGMA foreign_keys = "+strconv.FormatBool(on))
	return err
}

// Read reads a selection of what the script built.
func (db *Database) Read(ctx context.Context, selection sakaidb.Selection) (*sakaidb.State, error) {
	return db.Session().Read(ctx, selection)
}

// Session returns a reader of what the script built. It works until the database is closed.
func (db *Database) Session() sakaidb.Session {
	return sakaidb.Session{Querier: db.conn, Tables: db.tables, Collations: db.collations}
}

// Close frees the database.
func (db *Database) Close() {
	_ = db.conn.Close()
	_ = db.pool.Close()
}
