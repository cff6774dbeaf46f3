package sqlscript

import (
	"context"
	"errors"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A Result is what an install script built. The caller must close its Database.
type Result struct {
	*Database
	Report
}

// ErrUpgrade refuses a script that only makes sense on top of an existing database.
var ErrUpgrade = errors.New("this is an upgrade script: it holds only changes, not a whole installation")

// Run runs an install script. It ends when ctx does, or after [TimeLimit].
func Run(ctx context.Context, name, source string) (*Result, error) {
	script, err := Parse(name, source)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, TimeLimit)
	defer cancel()
	db, err := newInstall(ctx, script.mysql)
	if err != nil {
		return nil, err
	}
	r := newRunner(ctx, db, script)
	report, err := r.runScript(script, func() {})
	// An install script creates the table of realms, or at least the site template.
	if err == nil && !r.createsRealms && !r.exists(sakaidb.Realms, string(bundle.SiteTemplate)) {
		err = ErrUpgrade
	}
	if err != nil {
		db.Close()
		return nil, err
	}
	return &Result{Database: db, Report: report}, nil
}
