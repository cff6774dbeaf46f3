package source

import (
	"context"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/live"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A Deployed is a source that a policy is planned against. The caller must close it.
type Deployed struct {
	*Source
	db *sakaidb.Database
}

// OpenTarget opens the source that a policy is to be planned against. A dump is read with
// its sites in one pass. A database stays open, and is asked later for just what is needed.
func (o Opener) OpenTarget(
	ctx context.Context, spec string, policy *compile.Policy, options deploy.Options,
) (*Deployed, error) {
	o.Selection = deploy.Selection(policy)
	if !o.isLive(spec) {
		o.Selection.Survey = deploy.SiteSurvey(policy.Bundle, options)
		s, err := o.Open(ctx, spec)
		return &Deployed{Source: s}, err
	}
	db, err := o.Connect(ctx, spec)
	if err != nil {
		return nil, err
	}
	s, err := o.readConnected(ctx, db)
	if err != nil {
		db.Close()
		return nil, err
	}
	return &Deployed{Source: s, db: db}, nil
}

// isLive reports whether the source is a database itself: not a file, and not a copy on which scripts have run.
func (o Opener) isLive(spec string) bool { return isDatabase(spec) && len(o.Then) == 0 }

// Target returns the source as something to plan against.
func (d *Deployed) Target(ctx context.Context) (deploy.Target, error) {
	target := deploy.Target{Policy: d.Policy, State: d.State}
	if d.State.HasSites() {
		target.Survey = d.Survey
	}
	if d.db == nil {
		return target, nil
	}
	hidden, err := d.db.Hidden(ctx)
	if err != nil {
		return target, err
	}
	unfinished, err := live.Unfinished(ctx, d.db)
	target.Server = &deploy.Server{Hidden: hidden, NoteTables: d.db.NoteTables, Unfinished: unfinished}
	return target, err
}

// Close ends the connection, if there is one.
func (d *Deployed) Close() {
	if d.db != nil {
		d.db.Close()
	}
}

// Survey returns the roles of every site and group.
func (d *Deployed) Survey(ctx context.Context, survey sakaidb.Survey) (*sakaidb.State, error) {
	if d.db == nil {
		return d.State, nil
	}
	return d.db.Survey(ctx, survey)
}
