// Package live carries out a plan on a MySQL or MariaDB database. It keeps a
// journal, from which the same run is finished or undone.
package live

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/deploy/sqlgen"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

const (
	// lockWait, in seconds, gives the server time to notice that an earlier realmc has died.
	lockWait    = 10
	maxAttempts = 12
)

// A connection holds the lock on a database. Every write goes through it, so
// none can still be under way when somebody else gets the lock.
type connection struct {
	sqlgen.Writer
	db *sakaidb.Database
	// identity tells this database from others, by whatever address it is reached.
	identity string
}

func lock(ctx context.Context, db *sakaidb.Database) (*connection, error) {
	if len(db.Untransacted) > 0 {
		return nil, fmt.Errorf("%s cannot be rolled back: convert to InnoDB first", text.And(db.Untransacted))
	}
	c := &connection{Writer: sqlgen.New(sqlgen.MySQL, db.Tables), db: db}
	var locked sql.NullBool
	query := fmt.Sprintf("SELECT GET_LOCK(%s, %d), CONCAT(DATABASE(), ' on ', @@hostname, ' in ', @@datadir)",
		sqlgen.LockName, lockWait)
	if err := db.Conn.QueryRowContext(ctx, query).Scan(&locked, &c.identity); err != nil {
		return nil, err
	}
	if !locked.Bool {
		return nil, fmt.Errorf("another realmc holds the lock on %s: wait until it ends", db.Name)
	}
	// Waiting for long would hold up those who wait for us.
	_, err := db.Conn.ExecContext(ctx, "SET SESSION innodb_lock_wait_timeout = 5, foreign_key_checks = 1")
	return c, err
}

// errRaced says that a row changed between reading and writing it.
var errRaced = errors.New("rows kept changing while they were being written")

// The server's errors that other people's work can cause.
const (
	rowChanged   = 1020
	duplicateRow = 1062
	lockTimeout  = 1205
	deadlock     = 1213
	parentGone   = 1452
)

// isServerError reports whether the server answered with one of the error numbers.
func isServerError(err error, numbers ...uint16) bool {
	failure, ok := errors.AsType[*mysql.MySQLError](err)
	return ok && slices.Contains(numbers, failure.Number)
}

// worthRetrying reports whether a transaction failed through others' work, and may succeed if it is run again.
func worthRetrying(err error) bool {
	return errors.Is(err, errRaced) || isServerError(err, rowChanged, duplicateRow, lockTimeout, deadlock, parentGone)
}

// transact runs work in a transaction, and runs it again if others get in its way.
func (c *connection) transact(ctx context.Context, work func(*sql.Tx) error) error {
	return retry(ctx, func() error { return c.transactOnce(ctx, work) })
}

func (c *connection) transactOnce(ctx context.Context, work func(*sql.Tx) error) error {
	tx, err := c.db.Conn.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead})
	if err != nil {
		return err
	}
	if err := work(tx); err != nil {
		_ = tx.Rollback() // if this fails, the connection is gone, and the server rolls back
		return err
	}
	return tx.Commit()
}

func retry(ctx context.Context, try func() error) error {
	for attempt := 1; ; attempt++ {
		err := try()
		if !worthRetrying(err) || attempt == maxAttempts {
			return err
		}
		longest := time.Duration(attempt*attempt) * 20 * time.Millisecond
		if err := pause(ctx, rand.N(longest)); err != nil {
			return err
		}
	}
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// interruption replaces the driver's error for a query that Ctrl-C ended.
func interruption(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return errors.New("interrupted")
	}
	return err
}

func (c *connection) session(tx *sql.Tx) sakaidb.Session {
	return sakaidb.Session{Querier: tx, Tables: c.Tables}
}

func execAll(ctx context.Context, tx *sql.Tx, statements []string) error {
	for _, statement := range statements {
		if _, err := tx.ExecContext(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}

// holds evaluates an SQL condition.
func holds(ctx context.Context, tx *sql.Tx, condition string) (bool, error) {
	var result sql.NullBool
	err := tx.QueryRowContext(ctx, "SELECT "+condition).Scan(&result)
	return result.Bool, err
}

// holdRealms keeps Sakai from saving the realms that meet a condition until the
// transaction ends, and returns their keys. It comes first in a transaction, so
// that the snapshot is taken after it.
func (c *connection) holdRealms(ctx context.Context, tx *sql.Tx, condition string) (map[bundle.RealmID]int64, error) {
	keys := map[bundle.RealmID]int64{}
	var key int64
	var id string
	query := c.SQL("SELECT REALM_KEY, REALM_ID FROM {REALM} WHERE %s LOCK IN SHARE MODE", condition)
	err := sakaidb.Each(ctx, tx, query, nil, []any{&key, &id}, func() error {
		keys[bundle.RealmID(id)] = key
		return nil
	})
	return keys, err
}

func (c *connection) realmIn(ids []bundle.RealmID) string {
	return sqlgen.OneOf(c.Writer, "REALM_ID", ids)
}
