package source

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb/dburl"
	"github.com/realmc/realmc/internal/source/git"
	"github.com/realmc/realmc/lang"
)

// openGit reads git:REV or git:REV:PATH.
func (o Opener) openGit(ctx context.Context, spec string) (*Source, error) {
	if err := dburl.Refuse("a revision and a path after git:", spec); err != nil {
		return nil, err
	}
	name, path := git.Split(strings.TrimPrefix(spec, "git:"))
	if path == "" {
		path = "."
	}
	revision, err := o.openRevision(ctx, path, name)
	if err != nil {
		return nil, err
	}
	// Git starts a path at the top of the repository, and a shell at the current folder. Both are accepted.
	fromTop := filepath.Join(revision.Root(), path)
	here, _ := git.Relative(revision.Root(), ".")
	mayBeFromTop := here != "." && !strings.HasPrefix(path, ".") && !filepath.IsAbs(path)
	if mayBeFromTop && revision.Has(ctx, fromTop) {
		if revision.Has(ctx, path) {
			const message = "%s exists both here and at the top of the repository: write ./%[1]s or %s"
			return nil, fmt.Errorf(message, path, fromTop)
		}
		path = fromTop
	}
	return o.openAt(ctx, revision, path)
}

func (o Opener) openRevision(ctx context.Context, path, name string) (*git.Revision, error) {
	revision, err := git.Open(ctx, path, name)
	if err != nil {
		return nil, err
	}
	if reading := revision.Reading(); reading != "" {
		o.Notify(reading)
	}
	if doubt := revision.Doubt(); doubt != "" {
		o.Warn(doubt)
	}
	return revision, nil
}

// A brokenError says that a policy's files could be read at a revision, but do not compile.
type brokenError struct{ error }

func (e brokenError) Unwrap() error { return e.error }

func isBroken(err error) bool {
	_, broken := errors.AsType[brokenError](err)
	return broken
}

func isNotFound(err error) bool {
	_, notFound := errors.AsType[*git.NotFoundError](err)
	return notFound
}

// openAt reads a folder or file as it was at a revision. If a policy does not compile, the error is a [brokenError].
func (o Opener) openAt(ctx context.Context, revision *git.Revision, path string) (*Source, error) {
	// If git fails to read an extended policy, the compiler blames the policy that extends it.
	// gitErr keeps git's own error, so that it is returned instead.
	var gitErr error
	hasPolicyFiles := false
	readPolicy := func(path string) ([]lang.Input, error) {
		inputs, err := revision.ReadPolicy(ctx, path)
		if err == nil {
			hasPolicyFiles = true
		} else if !isNotFound(err) {
			gitErr = err
		}
		return inputs, err
	}
	openFile := func(path string) (io.ReadCloser, error) {
		data, err := revision.ReadFile(ctx, path)
		return io.NopCloser(bytes.NewReader(data)), err
	}
	policy, err := o.openPath(ctx, files{policy: readPolicy, open: openFile}, path, false)
	if problems, ok := errors.AsType[lang.Problems](err); ok {
		for i := range problems {
			problems[i].Summary += " (at revision " + revision.Name() + ")"
		}
	}
	switch {
	case gitErr != nil:
		return nil, gitErr
	case err != nil && hasPolicyFiles:
		return nil, brokenError{err}
	case err != nil:
		return nil, err
	}
	policy.Name = "git:" + revision.Name() + ":" + path
	return policy, nil
}
