package source

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/review"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqlscript"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/policies"
)

// AsItIs returns an opener that runs no script, for the other sources of a command.
func (o Opener) AsItIs() Opener {
	o.Then = nil
	return o
}

// A preview is a source, and a copy of it on which the scripts of [Opener.Then] have run. The caller must close it.
type preview struct {
	Opener
	before *Source
	copy   *sqlscript.Database
	// reports has one report for each script.
	reports []sqlscript.Report
}

func (p *preview) close() { p.copy.Close() }

// openThen reads a source as the scripts would leave it.
func (o Opener) openThen(ctx context.Context, spec string) (*Source, error) {
	// The selection is read from the copy, so it need not be read from the original too.
	original := o
	original.Selection = sakaidb.Selection{}
	p, err := original.preview(ctx, spec)
	if err != nil {
		return nil, err
	}
	s, err := p.read(ctx, o.Selection)
	if err != nil || !o.keepOpen || s.State == nil {
		p.close()
		return s, err
	}
	s.reader = p.copy.Session()
	s.closeReader = p.close
	return s, nil
}

// preview opens a source, copies it, and runs the scripts on the copy.
func (o Opener) preview(ctx context.Context, spec string) (*preview, error) {
	scripts, err := o.readScripts()
	if err != nil {
		return nil, err
	}
	o.keepOpen = true
	before, err := o.open(ctx, spec)
	if err != nil {
		return nil, err
	}
	p := &preview{Opener: o, before: before}
	base := sqlscript.Base{State: before.State, Rows: sqlscript.RowsOf(before.Bundle), Progress: o.Progress}
	if before.State != nil {
		base.Rows = func(visit func(sakaidb.Table, sakaidb.Row) error) error { return before.reader.Copy(ctx, visit) }
	}
	p.copy, err = sqlscript.Copy(ctx, base, scripts)
	if before.closeReader != nil {
		before.closeReader()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", before.Name, err)
	}
	p.reports, err = p.copy.Then(ctx, scripts, o.Progress)
	if err != nil {
		p.close()
		return nil, err
	}
	return p, nil
}

func (o Opener) readScripts() ([]*sqlscript.Script, error) {
	var scripts []*sqlscript.Script
	for _, path := range o.Then {
		r, err := o.openText(files{open: o.openFile}, path)
		if err != nil {
			return nil, cannotRead(err)
		}
		content, err := text.ReadAll(r, sqlscript.MaxSize)
		err = errors.Join(err, r.Close())
		if err != nil {
			return nil, inFile(path, err)
		}
		script, err := sqlscript.Parse(path, content)
		if err != nil {
			return nil, inFile(path, err)
		}
		if !script.HasSQL() {
			const advice = "--then takes a script for MySQL or Oracle"
			return nil, fmt.Errorf("%s has no SQL statement that realmc knows: %s", path, advice)
		}
		scripts = append(scripts, script)
	}
	return scripts, nil
}

// read returns the source after the scripts, and tells the user what went wrong in them.
func (p *preview) read(ctx context.Context, selection sakaidb.Selection) (*Source, error) {
	var err error
	if p.before.State == nil {
		// A policy, bundle or spreadsheet is always read whole.
		selection = sakaidb.Selection{}
		selection.Realms, err = p.copy.RealmIDs(ctx)
		if err != nil {
			return nil, err
		}
	}
	session := p.copy.Session()
	session.Progress = p.Progress
	state, err := session.Read(ctx, selection)
	if err != nil {
		return nil, fmt.Errorf("%s after the script: %w", p.before.Name, err)
	}
	after := *p.before
	after.Policy = new(*p.before.Policy)
	after.reader = nil
	after.closeReader = nil
	after.Name = p.before.Name + " after " + p.scriptsName()
	after.Bundle = state.Bundle()
	if p.before.State != nil {
		after.State = state
	} else {
		after.Bundle = withRealmsOf(p.before.Bundle, after.Bundle)
	}
	p.reportScripts(&after)
	err = p.setRelease(&after, after.Bundle.Granted().Union(state.Names()))
	return &after, err
}

// scriptsName returns the path of the only script, or else a count such as "3 scripts".
func (p *preview) scriptsName() string {
	if len(p.Then) == 1 {
		return p.Then[0]
	}
	return text.Count(len(p.Then), "script")
}

// setRelease switches to a later catalog if the scripts add permissions that only a later release has.
func (p *preview) setRelease(after *Source, names bundle.Set) error {
	catalog := p.before.Bundle.Catalog
	after.Bundle.Catalog = catalog
	known := p.before.Bundle.Granted()
	if p.before.State != nil {
		known = known.Union(p.before.State.Names())
	}
	isTooNew := func(name bundle.Permission) bool { return catalog.Permissions[name].Status == bundle.StatusFuture }
	release := p.Catalog
	if release == "" && catalog.Release != "" && slices.ContainsFunc(names.Minus(known), isTooNew) {
		release, after.releaseInferred = p.Release.choose(names)
		release = later(catalog.Release, release)
	}
	after.usesCatalog = true
	if release == "" || release == catalog.Release {
		return nil
	}
	fresh, err := policies.Catalog(release)
	if err != nil {
		return err
	}
	copyDeclared(fresh, catalog)
	after.Bundle.Catalog = fresh
	return nil
}

// withRealmsOf returns a policy with the realms that were read back from its copy. Members, descriptions
// and provider-only settings that the policy leaves unstated stay unstated, unless a script has set them.
func withRealmsOf(policy, read *bundle.Bundle) *bundle.Bundle {
	b := *policy
	b.Realms = read.Realms
	for id, realm := range b.Realms {
		stated := policy.Realms[id]
		if stated.Members == nil && len(realm.Members) == 0 {
			realm.Members = nil
		}
		for name, role := range realm.Roles {
			if stated.Roles[name].Description == nil && *role.Description == "" {
				role.Description = nil
			}
			if stated.Roles[name].ProviderOnly == nil && !*role.ProviderOnly {
				role.ProviderOnly = nil
			}
			realm.Roles[name] = role
		}
		b.Realms[id] = realm
	}
	b.Sites = maps.Clone(b.Sites)
	maps.DeleteFunc(b.Sites, func(site bundle.SiteID, _ bundle.Site) bool {
		_, hadRealm := policy.Realms[site.Realm()]
		_, hasRealm := b.Realms[site.Realm()]
		return hadRealm && !hasRealm
	})
	return &b
}

// CompareThen compares a source before and after the scripts, including its existing sites.
func (o Opener) CompareThen(ctx context.Context, spec string) (*diff.Report, error) {
	o.Selection.Survey = &sakaidb.Survey{Folders: true, Others: true, Members: true}
	p, err := o.preview(ctx, spec)
	if err != nil {
		return nil, err
	}
	defer p.close()
	after, err := p.read(ctx, o.Selection)
	if err != nil {
		return nil, err
	}
	after.releaseInferred = false // the report says if the release changes
	o.noteOpened(p.before)
	o.noteOpened(after)
	return review.Preview{
		Old:    o.AsItIs().Side(p.before, spec),
		New:    o.Side(after, spec),
		Before: p.before.State,
		After:  after.State,
		Read: func(q bundle.Question) (*sakaidb.State, error) {
			return p.copy.Read(ctx, selectionFor(q))
		},
	}.Compare()
}
