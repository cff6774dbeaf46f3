package sakaidb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"

	"github.com/go-sql-driver/mysql"

	"github.com/realmc/realmc/internal/sakaidb/dburl"
)

// Connect opens a database for reading, and finds Sakai's tables in it.
// From a list of servers it takes the first that is up.
func Connect(ctx context.Context, address *dburl.Address) (*Database, error) {
	return connect(ctx, address, false)
}

// ConnectToWrite is like [Connect], but skips the read-only servers of a list.
func ConnectToWrite(ctx context.Context, address *dburl.Address) (*Database, error) {
	return connect(ctx, address, true)
}

// A skippable is an error after which the next server of a list may be tried.
type skippable struct{ error }

func connect(ctx context.Context, address *dburl.Address, toWrite bool) (*Database, error) {
	var reasons []string
	for _, server := range address.Servers {
		db, err := open(ctx, address, server, toWrite)
		_, mayTryNext := errors.AsType[skippable](err)
		if mayTryNext && len(address.Servers) > 1 && ctx.Err() == nil {
			reasons = append(reasons, fmt.Sprintf("%s: %s", server, err))
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("cannot read %s: %w", address.On(server), err)
		}
		if len(reasons) > 0 {
			db.Detour = describeDetour(server, reasons, toWrite)
		}
		return db, nil
	}
	return nil, fmt.Errorf("cannot use any server of %s\n%s", address, strings.Join(reasons, "\n"))
}

func describeDetour(used dburl.Server, reasons []string, toWrite bool) string {
	detour := fmt.Sprintf("using %s, after skipping %s", used, strings.Join(reasons, "; and "))
	if toWrite {
		return detour
	}
	return detour + ". If the server in use is a replica, its rows may be out of date"
}

// open connects to one server, and finds Sakai's tables on it.
func open(ctx context.Context, address *dburl.Address, server dburl.Server, toWrite bool) (*Database, error) {
	switch {
	case toWrite && server.Replica:
		return nil, skippable{errors.New("the address makes it a replica")}
	case toWrite && server.Standby:
		advice := address.Add("failOverReadOnly=false")
		return nil, skippable{errors.New("Sakai's driver would only read from it; to write there, " + advice)}
	}
	db, err := signIn(ctx, address, server)
	if err != nil {
		return nil, err
	}
	if toWrite && len(address.Servers) > 1 {
		err = db.checkWritable(ctx)
	}
	if err == nil {
		err = db.findTables(ctx)
	}
	if err == nil {
		err = db.findColumns(ctx)
	}
	if dburl.IsDown(err) {
		err = skippable{err}
	}
	if err != nil {
		db.Close()
		return nil, err
	}
	return db, nil
}

func signIn(ctx context.Context, address *dburl.Address, server dburl.Server) (*Database, error) {
	attempt, err := address.Attempt(server)
	if err != nil {
		return nil, err
	}
	connector, err := mysql.NewConnector(attempt.Config)
	if err != nil {
		return nil, err
	}
	db := &Database{Name: address.On(server), Tables: Spelling{}, pool: sql.OpenDB(connector)}
	// The driver's own timeout covers dialling, but not a server that then says nothing.
	connecting, cancel := context.WithTimeout(ctx, attempt.Config.Timeout)
	defer cancel()
	db.Conn, err = db.pool.Conn(connecting)
	if err != nil {
		db.Close()
		if dburl.IsDown(err) {
			return nil, skippable{attempt.Explain(err)}
		}
		return nil, attempt.Explain(err)
	}
	db.Caveat = attempt.Caveat()
	return db, nil
}

// checkWritable asks whether the server is read-only. A test write would not tell:
// a privileged account can write to a read-only replica.
func (db *Database) checkWritable(ctx context.Context) error {
	var server, engine string
	err := db.Conn.QueryRowContext(ctx, "SELECT @@read_only, @@innodb_read_only").Scan(&server, &engine)
	if err != nil {
		return err
	}
	for _, setting := range []string{server, engine} {
		if setting != "0" && setting != "OFF" {
			return skippable{errors.New("it is read-only")}
		}
	}
	return nil
}
