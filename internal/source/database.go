package source

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/sakaidb/dburl"
	"github.com/realmc/realmc/internal/text"
)

func isDatabase(spec string) bool { return dburl.IsURL(spec) || dburl.IsProperties(spec) }

// address reads a URL or a properties file. A password in a URL on the command line
// comes first, then the one in the environment, and then the one in the properties file.
func (o Opener) address(spec string) (*dburl.Address, error) {
	var a *dburl.Address
	var err error
	if dburl.IsURL(spec) {
		a, err = dburl.Parse(spec)
	} else {
		a, err = dburl.FromProperties(spec, dburl.Environment{Open: o.openFile, LookupEnv: os.LookupEnv})
	}
	if err != nil {
		return nil, err
	}
	for _, path := range a.Files() {
		if err := o.Guard.Input(path); err != nil {
			return nil, err
		}
	}
	urlHasPassword := dburl.IsURL(spec) && a.Password.Text != ""
	password := os.Getenv(dburl.PasswordVariable)
	if password != "" && !urlHasPassword {
		a.Password = dburl.Password{Text: password, From: dburl.PasswordVariable}
	}
	return a, nil
}

// Connect opens a database for reading. It asks the user for a password if none is given and the server wants one.
func (o Opener) Connect(ctx context.Context, spec string) (*sakaidb.Database, error) {
	return o.connect(ctx, spec, sakaidb.Connect)
}

// ConnectToWrite is like [Opener.Connect], but never takes a replica from a list of servers.
func (o Opener) ConnectToWrite(ctx context.Context, spec string) (*sakaidb.Database, error) {
	return o.connect(ctx, spec, sakaidb.ConnectToWrite)
}

type connectFunc func(context.Context, *dburl.Address) (*sakaidb.Database, error)

func (o Opener) connect(ctx context.Context, spec string, connect connectFunc) (*sakaidb.Database, error) {
	a, err := o.address(spec)
	if err != nil {
		return nil, err
	}
	tell(o.Warn, a.Warnings...)
	tell(o.Notify, a.Notices...)
	db, err := o.signIn(ctx, a, connect)
	if err != nil {
		return nil, err
	}
	if len(a.NamedBy) > 0 {
		tell(o.Notify, fmt.Sprintf("the database is %s, from %s", db.Name, text.And(a.NamedBy)))
	}
	tell(o.Warn, db.Detour)
	tell(o.Notify, db.Caveat)
	db.Progress = o.Progress
	return db, nil
}

// signIn connects. If the server denies access, signIn tries once more: with the password
// read as Latin-1 or, if there was no password, with one that the user types.
func (o Opener) signIn(ctx context.Context, a *dburl.Address, connect connectFunc) (*sakaidb.Database, error) {
	db, err := connect(ctx, a)
	switch {
	case !errors.Is(err, dburl.ErrDenied):
		return db, err
	case a.Password.Latin1 != "":
		a.Password.Text = a.Password.Latin1
	case a.Password.Text == "" && o.AskPassword != nil:
		typed, err := o.AskPassword(a.String())
		if err != nil {
			return nil, err
		}
		a.Password = dburl.Password{Text: typed}
	default:
		return nil, err
	}
	return connect(ctx, a)
}

// tell passes on the messages that are not empty. The listener may be nil.
func tell(listener func(string), messages ...string) {
	for _, message := range messages {
		if listener != nil && message != "" {
			listener(message)
		}
	}
}

func (o Opener) readDatabase(ctx context.Context, spec string) (*Source, error) {
	db, err := o.Connect(ctx, spec)
	if err != nil {
		return nil, err
	}
	if o.keepOpen {
		return o.holdDatabase(ctx, db)
	}
	defer db.Close()
	return o.readConnected(ctx, db)
}

// readConnected reads the selection from a database, and leaves the database open.
func (o Opener) readConnected(ctx context.Context, db *sakaidb.Database) (*Source, error) {
	state, err := db.Read(ctx, o.Selection)
	if err != nil {
		return nil, err
	}
	s, err := o.fromState(db.Name, state)
	if err != nil {
		return nil, err
	}
	o.noteOpened(s)
	return s, nil
}
