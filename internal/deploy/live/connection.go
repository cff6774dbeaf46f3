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
	// lockName is the SQL for the name of realmc's lock on a database. MySQL allows 64 characters.
	lockName = "CONCAT('realmc.', LEFT(DATABASE(), 50))"
	// lockWait, in seconds, gives the server time to notice that an earlier realmc has died.
	lockWait    = 10
	maxAttempts = 12
)

// A connection is the one way to a database. Every write goes through it, so
// none can still be under way when somebody else gets the lock.
type connection struct {
	sqlgen.Writer
	db *sakaidb.Database
	// identity tells this database from others, by whatever address it is reached.
	identity string
	// hidden are the tables on which the account has no right.
	hidden []sakaidb.Table
	// notices are what the user should know before anything is written.
	notices []string
}

// connect is enough for reading.
func connect(ctx context.Context, db *sakaidb.Database) (*connection, error) {
	c := &connection{Writer: sqlgen.New(sqlgen.MySQL, db.Tables, db.Collations), db: db}
	const query = "SELECT CONCAT(DATABASE(), ' on ', @@hostname, ' in ', @@datadir)"
	if err := db.Conn.QueryRowContext(ctx, query).Scan(&c.identity); err != nil {
		return nil, err
	}
	var err error
	c.hidden, err = db.Hidden(ctx)
	return c, err
}

// lock connects for writing, and keeps other runs of realmc out.
func lock(ctx context.Context, db *sakaidb.Database) (*connection, error) {
	if len(db.Untransacted) > 0 {
		return nil, fmt.Errorf("%s cannot be rolled back: convert to InnoDB first", text.And(db.Untransacted))
	}
	c, err := connect(ctx, db)
	if err != nil {
		return nil, err
	}
	var locked sql.NullBool
	err = db.Conn.QueryRowContext(ctx, fmt.Sprintf("SELECT GET_LOCK(%s, %d)", lockName, lockWait)).Scan(&locked)
	refusal, refused := errors.AsType[*mysql.MySQLError](err)
	switch {
	case refused:
		// Some Galera clusters have no such locks. Row locks still keep each transaction exact.
		c.notices = append(c.notices, fmt.Sprintf("The server refuses GET_LOCK (%s), "+
			"so make sure yourself that no other realmc is at work on this database.", refusal.Message))
	case err != nil:
		return nil, err
	case !locked.Bool:
		return nil, fmt.Errorf("another realmc holds the lock on %s: wait until it ends", db.Name)
	}
	// Whoever waits for our rows also waits for as long as we do. One second is the least that MySQL takes.
	// A server that logs statements accepts writes only at this isolation level.
	err = execAll(ctx, db.Conn, []string{
		"SET SESSION innodb_lock_wait_timeout = 1, foreign_key_checks = 1, unique_checks = 1",
		"SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ",
	})
	return c, err
}

// Notices returns what the user should know before anything is written.
func (c *connection) Notices() []string { return c.notices }

// checkLists returns an error if site lists must be rebuilt, and the account may not do that.
func (c *connection) checkLists(needed bool) error {
	readOnly := c.Tables.Has(sakaidb.SiteUsers) && !c.db.MayInsert(sakaidb.SiteUsers)
	if needed && (readOnly || slices.Contains(c.hidden, sakaidb.SiteUsers)) {
		return fmt.Errorf("the account has no right on %s, which lists people's sites and must change too, "+
			"so nothing was changed: grant it SELECT, INSERT, UPDATE and DELETE on that table", sakaidb.SiteUsers)
	}
	return nil
}

// checkReadable returns an error if the account cannot see a table that a journal's rows depend on.
func (c *connection) checkReadable(j *journal) error {
	needed := []sakaidb.Table{sakaidb.Members, sakaidb.Descriptions}
	if j.Backfill != nil || j.changesLists() {
		needed = append(needed, sakaidb.Sites)
	}
	for _, t := range needed {
		if slices.Contains(c.hidden, t) {
			return fmt.Errorf("the account has no right on %s, so nothing was checked or changed", t)
		}
	}
	return nil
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
// Sakai cannot save the realms that meet the condition meanwhile.
func (c *connection) transact(ctx context.Context, realms string, work func(*sql.Tx) error) error {
	return retry(ctx, func() error { return c.transactOnce(ctx, realms, work) })
}

func (c *connection) transactOnce(ctx context.Context, realms string, work func(*sql.Tx) error) error {
	if err := c.awaitRealms(ctx, realms); err != nil {
		return err
	}
	tx, err := c.db.Conn.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead})
	if err != nil {
		return err
	}
	// This comes first, so that the snapshot is taken after it. PROVIDER_ID is in no index,
	// so it is the rows themselves that are locked.
	_, err = tx.ExecContext(ctx, c.SQL("SELECT COUNT(PROVIDER_ID) FROM {REALM} WHERE %s LOCK IN SHARE MODE", realms))
	if err == nil {
		err = work(tx)
	}
	if err != nil {
		_ = tx.Rollback() // if this fails, the connection is gone, and the server rolls back
		return err
	}
	return tx.Commit()
}

// patience is how long somebody else may hold a realm.
const patience = time.Minute

// awaitRealms waits until nobody holds the realms that meet a condition, and holds up nobody meanwhile:
// at READ COMMITTED the server lets go at once of each row that does not match, and no row does.
func (c *connection) awaitRealms(ctx context.Context, condition string) error {
	query := c.SQL("SELECT REALM_KEY FROM {REALM} WHERE %s AND LENGTH(PROVIDER_ID) < 0 LOCK IN SHARE MODE", condition)
	deadline := time.Now().Add(patience)
	for {
		tx, err := c.db.Conn.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted})
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, query)
		_ = tx.Rollback() // nothing was written
		if !isServerError(err, lockTimeout) {
			return err
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("another transaction has held one of the realms for over %s", patience)
		}
	}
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

// read runs work on one snapshot, and takes no locks.
func (c *connection) read(ctx context.Context, work func(*sql.Tx) error) error {
	tx, err := c.db.Conn.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // nothing was written
	return work(tx)
}

func (c *connection) session(tx *sql.Tx) sakaidb.Session {
	return sakaidb.Session{Querier: tx, Tables: c.Tables, Collations: c.db.Collations}
}

// An executor is a transaction or a connection.
type executor interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
}

func execAll(ctx context.Context, e executor, statements []string) error {
	for _, statement := range statements {
		if _, err := e.ExecContext(ctx, statement); err != nil {
			return err
		}
	}
	return nil
}

func (c *connection) realmIn(ids []bundle.RealmID) string {
	return sqlgen.OneOf(c.Writer, "REALM_ID", ids)
}
