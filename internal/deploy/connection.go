package deploy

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
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// lockName is the SQL for the name of the lock on a database. Names may have 64 characters.
const lockName = "CONCAT('realmc.', LEFT(DATABASE(), 50))"

const (
	// lockWait gives the server time to notice that an earlier realmc has died.
	lockWait    = 10
	maxAttempts = 12
)

// A connection holds the lock on a database. Every write goes through it, so
// none can still be under way when somebody else gets the lock.
type connection struct {
	*sakaidb.Database
	writer
	// identity tells this database from others, by whatever address it is reached.
	identity string
}

func lock(ctx context.Context, db *sakaidb.Database) (*connection, error) {
	if len(db.Untransacted) > 0 {
		return nil, fmt.Errorf("%s cannot be rolled back: convert to InnoDB first", text.And(db.Untransacted))
	}
	c := &connection{Database: db, writer: writer{MySQL, db.Tables}}
	var locked sql.NullBool
	query := fmt.Sprintf("SELECT GET_LOCK(%s, %d), CONCAT(DATABASE(), ' on ', @@hostname, ' in ', @@datadir)", lockName, lockWait)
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

// isPassing reports whether a transaction failed through others' work, and may succeed if it is run again.
func isPassing(err error) bool {
	const duplicate, lockTimeout, deadlock, parentGone, rowChanged = 1062, 1205, 1213, 1452, 1020
	failure, ok := errors.AsType[*mysql.MySQLError](err)
	return errors.Is(err, errRaced) || ok && slices.Contains([]uint16{duplicate, lockTimeout, deadlock, parentGone, rowChanged}, failure.Number)
}

// transact runs work in a transaction, again and again if others get in its way.
// If the server refuses the commit, it calls refused first.
func (c *connection) transact(ctx context.Context, work func(*sql.Tx) error, refused func() error) error {
	for attempt := 1; ; attempt++ {
		tx, err := c.Conn.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead})
		if err != nil {
			return err
		}
		if err = work(tx); err != nil {
			_ = tx.Rollback() // if this fails, the connection is gone, and the server rolls back
		} else if err = tx.Commit(); isPassing(err) && refused != nil {
			if err := refused(); err != nil {
				return err
			}
		}
		if !isPassing(err) || attempt == maxAttempts {
			return err
		}
		if err := pause(ctx, rand.N(time.Duration(attempt*attempt)*20*time.Millisecond)); err != nil {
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

func (c *connection) session(tx *sql.Tx) sakaidb.Session {
	return sakaidb.Session{Querier: tx, Tables: c.tables}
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
	err := sakaidb.Each(ctx, tx, c.sql("SELECT REALM_KEY, REALM_ID FROM {REALM} WHERE %s LOCK IN SHARE MODE", condition), nil, []any{&key, &id}, func() error {
		keys[bundle.RealmID(id)] = key
		return nil
	})
	return keys, err
}

func realmsOf(steps []Step) []bundle.RealmID {
	ids := make([]bundle.RealmID, len(steps))
	for i, s := range steps {
		ids[i] = s.Realm
	}
	return slices.Compact(ids)
}
