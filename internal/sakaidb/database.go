package sakaidb

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/realmc/realmc/internal/progress"
)

// A Database is one connection to Sakai's MySQL or MariaDB database. It never
// reconnects, so a lock taken on Conn is held for as long as Conn works.
type Database struct {
	Conn *sql.Conn
	// Name is the address without its password.
	Name   string
	Tables Spelling
	// Untransacted lists the tables whose engine cannot roll back.
	Untransacted []string
	Collations   Collations
	// NoteTables are the tables in which realmc's scripts keep their notes, sorted.
	NoteTables []string
	Progress   progress.Display
	// Caveat says how the connection is insecure, or is empty.
	Caveat string
	// Detour says why the first server of a list was not used, or is empty.
	Detour string

	// insertable has the tables into which the account may insert.
	insertable map[Table]bool
	pool       *sql.DB
}

// Close ends the connection.
func (db *Database) Close() {
	if db.Conn != nil {
		_ = db.Conn.Close()
	}
	_ = db.pool.Close()
}

// Survey reads the roles of every site and group, and what the options add.
func (db *Database) Survey(ctx context.Context, survey Survey) (*State, error) {
	return db.Read(ctx, Selection{Survey: &survey})
}

// Read reads a selection from one consistent, read-only snapshot.
func (db *Database) Read(ctx context.Context, selection Selection) (*State, error) {
	tx, err := db.beginSnapshot(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { _ = tx.Rollback() }()
	session := db.session(tx)
	if selection.Survey != nil && selection.Survey.Roles == nil {
		session.longLists = allowLongLists(ctx, tx)
	}
	state, err := session.Read(ctx, selection)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", db.Name, err)
	}
	return state, nil
}

// Snapshot returns a reader of one consistent state. Call end before the database is used for anything else.
func (db *Database) Snapshot(ctx context.Context) (session Session, end func(), err error) {
	tx, err := db.beginSnapshot(ctx)
	if err != nil {
		return Session{}, nil, err
	}
	return db.session(tx), func() { _ = tx.Rollback() }, nil
}

func (db *Database) beginSnapshot(ctx context.Context) (*sql.Tx, error) {
	tx, err := db.Conn.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", db.Name, err)
	}
	return tx, nil
}

func (db *Database) session(tx *sql.Tx) Session {
	return Session{Querier: tx, Tables: db.Tables, Progress: db.Progress, Collations: db.Collations}
}
