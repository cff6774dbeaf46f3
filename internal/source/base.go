package source

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/sakaidb/dburl"
	"github.com/realmc/realmc/internal/source/git"
)

// A base is what --base compares a folder or file with.
type base struct {
	// source is nil if there is no earlier version, or none that compiles.
	source *Source
	// fallback is set if the policy does not compile at the revision. It says what is used instead.
	fallback string
	// doubts are sentences that say what else may be missing from the comparison.
	doubts []string
}

// OpenBaseline returns the policy whose findings "lint --base" hides. It is nil if no finding is known to be old.
func (o Opener) OpenBaseline(ctx context.Context, revision, path string) (*compile.Policy, error) {
	found, err := o.openBase(ctx, revision, path)
	switch {
	case isBroken(err):
		o.Notify("the policy does not compile at " + revision + ", so all findings are shown")
	case err != nil:
		return nil, err
	case found.source != nil:
		return found.source.Policy, nil
	}
	return nil, nil //nolint:nilnil // nil means that no finding is known to be old
}

// openBase reads the folder or file at path as it was at a revision. If it is a policy that did
// not compile then, an earlier version takes its place, so that the repair can be checked too.
func (o Opener) openBase(ctx context.Context, name, path string) (base, error) {
	if err := dburl.Refuse("a revision after --base", name); err != nil {
		return base{}, err
	}
	_, err := os.Stat(path)
	if err != nil || isDatabase(path) {
		return base{}, errors.New("--base needs a folder or file of a git repository as its source")
	}
	revision, err := o.openRevision(ctx, path, strings.TrimPrefix(name, "git:"))
	if err != nil {
		return base{}, err
	}
	found, err := o.openAtOrBefore(ctx, revision, path)
	if err != nil {
		return base{}, err
	}
	if doubt := revision.Doubt(); doubt != "" {
		found.doubts = append(found.doubts, doubt+".")
	}
	removed, err := revision.CheckSubmodules(ctx)
	for _, submodule := range removed {
		doubt := "any policy files in the removed submodule " + submodule + " were not compared"
		o.Warn(doubt)
		found.doubts = append(found.doubts, "Git cannot show what a submodule held, so "+doubt+".")
	}
	return found, err
}

// openAtOrBefore reads the path at a revision or, if it does not compile there, at the nearest ancestor that compiles.
func (o Opener) openAtOrBefore(ctx context.Context, revision *git.Revision, path string) (base, error) {
	policy, err := o.openAt(ctx, revision, path)
	switch {
	case isBroken(err):
		return o.fallBack(ctx, revision, path, err)
	case isNotFound(err):
		return base{}, nil
	case err != nil:
		return base{}, err
	}
	o.noteOpened(policy)
	return base{source: policy}, nil
}

// fallBack finds the nearest ancestor that compiles, and tells the user which one that is.
// If a shallow clone lacks that ancestor, fallBack returns compileErr.
func (o Opener) fallBack(ctx context.Context, broken *git.Revision, path string, compileErr error) (base, error) {
	reason := "policy does not compile at " + broken.Name()
	policy, ancestor, err := o.nearestThatCompiles(ctx, broken, path)
	switch {
	case errors.Is(err, git.ErrShallow):
		o.Notify(fmt.Sprintf("cannot look for an ancestor of %s that compiles: %v", broken.Name(), err))
		return base{}, compileErr
	case errors.Is(err, git.ErrFirstCommit), isNotFound(err):
		reason += ", and has not compiled since it was added, so everything in it counts as new"
	case err != nil:
		return base{}, fmt.Errorf("the %s, and its ancestors cannot be read: %w", reason, err)
	default:
		o.noteOpened(policy)
		reason += ", so it is compared with " + ancestor.Name() + ", the nearest ancestor that compiles"
	}
	o.Notify("the " + reason)
	return base{source: policy, fallback: "The " + reason + "."}, nil
}

func (o Opener) nearestThatCompiles(
	ctx context.Context, revision *git.Revision, path string,
) (*Source, *git.Revision, error) {
	for {
		earlier, err := revision.Earlier(ctx)
		if err != nil {
			return nil, nil, err
		}
		policy, err := o.openAt(ctx, earlier, path)
		if !isBroken(err) {
			return policy, earlier, err
		}
		revision = earlier
	}
}
