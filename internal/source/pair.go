package source

import (
	"context"
	"errors"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/lang"
)

// A Pair is two sources to compare.
type Pair struct{ Old, New *compile.Policy }

// OpenPair reads two sources, and reports the problems of both.
func (o Opener) OpenPair(ctx context.Context, oldSpec, newSpec string) (Pair, error) {
	if oldSpec == "-" && newSpec == "-" {
		return Pair{}, errors.New("standard input can be only one of the two sources")
	}
	before, oldErr := o.Open(ctx, oldSpec)
	after, newErr := o.Open(ctx, newSpec)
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
	return Pair{before, after}, nil
}

// OpenWithBase reads a folder or file, and what it was at a git revision. If it
// did not exist then, the old side has no realms.
func (o Opener) OpenWithBase(ctx context.Context, revision, path string) (Pair, error) {
	after, err := o.Open(ctx, path)
	if err != nil {
		return Pair{}, err
	}
	before, err := o.OpenBase(ctx, revision, path)
	if err != nil {
		return Pair{}, err
	}
	if before == nil {
		o.Notify(path + " did not exist at " + revision + ", so everything in it is new")
		before = &compile.Policy{Name: "git:" + revision, Bundle: &bundle.Bundle{Catalog: after.Bundle.Catalog}}
	}
	return Pair{before, after}, nil
}
