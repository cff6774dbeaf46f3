package source

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/review"
	"github.com/realmc/realmc/internal/sakaidb/dburl"
	"github.com/realmc/realmc/lang"
)

// A Pair is two sources to compare.
type Pair struct {
	Old, New review.Side
	// Doubts say why Old may not be the version that was asked for.
	Doubts []string
}

// fallbackLimits says what a comparison with an ancestor of the base revision can and cannot show.
const fallbackLimits = "The changes shown include those of the commits that do not compile. " +
	"If those commits made a change that was later reversed, it is not shown: " +
	"for example, an assert that was added and then removed, or a member who was removed and then added again."

// Compare returns the changes from Old to New.
func (p Pair) Compare() *diff.Report {
	r := review.Compare(p.Old, p.New)
	if len(p.Doubts) > 0 {
		r.Partial = true
		// The doubts come first, because a long pull request comment drops its last notes.
		r.Notes = slices.Concat(p.Doubts, r.Notes)
	}
	return r
}

// OpenPair reads two sources, and reports the problems of both.
func (o Opener) OpenPair(ctx context.Context, oldSpec, newSpec string) (Pair, error) {
	if oldSpec == "-" && newSpec == "-" {
		return Pair{}, errors.New("standard input can be only one of the two sources")
	}
	// A database or dump is read second, so that its selection can include the sites that the other side has.
	var before, after *Source
	var oldErr, newErr error
	if isDatabase(oldSpec) || isSQL(oldSpec) {
		after, newErr = o.Open(ctx, newSpec)
		o.recordSelected(after)
		before, oldErr = o.AsItIs().selectingRealmsOf(after).Open(ctx, oldSpec)
	} else {
		before, oldErr = o.AsItIs().Open(ctx, oldSpec)
		after, newErr = o.selectingRealmsOf(before).Open(ctx, newSpec)
	}
	oldProblems, oldBroken := errors.AsType[lang.Problems](oldErr)
	newProblems, newBroken := errors.AsType[lang.Problems](newErr)
	switch {
	case oldBroken && newBroken:
		return Pair{}, slices.Concat(oldProblems, newProblems)
	case oldErr != nil:
		return Pair{}, oldErr
	case newErr != nil:
		return Pair{}, newErr
	}
	before.borrowUnstated(after.Policy)
	after.borrowUnstated(before.Policy)
	return Pair{Old: o.AsItIs().Side(before, oldSpec), New: o.Side(after, newSpec)}, nil
}

// Side returns an opened source with the arguments that name it to another command.
func (o Opener) Side(s *Source, spec string) review.Side {
	side := review.Side{
		Policy:   s.Policy,
		Args:     []string{spec},
		Observed: s.onlyRows,
		HasSites: s.HasSites(),
		Scripted: len(o.Then) > 0,
		Unseen:   s.unseen,
	}
	if s.State != nil {
		side.Live = s.State.Bundle()
	}
	if dburl.IsURL(spec) {
		side.Args[0] = dburl.WithoutPassword(spec)
	}
	for _, path := range o.Then {
		side.Args = append(side.Args, "--then", path)
	}
	if s.usesCatalog && o.Catalog != "" {
		side.Args = append(side.Args, "--catalog", string(o.Catalog))
	}
	if s.usesRealm {
		side.Args = append(side.Args, "--realm", string(o.Realm))
	}
	if s.usesDatabase {
		side.Args = append(side.Args, "--database", o.Database)
	}
	return side
}

// selectingRealmsOf returns an opener that reads the realms which another source has. That source may be nil.
func (o Opener) selectingRealmsOf(other *Source) Opener {
	if other != nil {
		o.Selection.Realms = slices.Sorted(maps.Keys(other.Bundle.Realms))
	}
	return o
}

// OpenWithBase reads a folder or file, and what it was at a git revision. If a policy did not compile
// then, the old side is the nearest ancestor that compiles. If there is no earlier version, the old
// side has no realms. With no revision, the old side's policy is nil.
func (o Opener) OpenWithBase(ctx context.Context, revision, path string) (Pair, error) {
	after, err := o.Open(ctx, path)
	if err != nil {
		return Pair{}, err
	}
	o.recordSelected(after)
	if revision == "" {
		return Pair{New: o.Side(after, path)}, nil
	}
	found, err := o.openBase(ctx, revision, path)
	if err != nil {
		return Pair{}, err
	}
	before := found.source
	o.recordSelected(before)
	if before == nil {
		if found.fallback == "" {
			o.Notify(path + " did not exist at " + revision + ", so everything in it is new")
		}
		empty := &bundle.Bundle{Catalog: after.Bundle.Catalog}
		before = &Source{Policy: &compile.Policy{Name: "git:" + revision, Bundle: empty}}
	}
	pair := Pair{Old: o.AsItIs().Side(before, before.Name), New: o.Side(after, path), Doubts: found.doubts}
	if found.fallback != "" {
		pair.Doubts = slices.Insert(pair.Doubts, 0, found.fallback+" "+fallbackLimits)
	}
	return pair, nil
}
