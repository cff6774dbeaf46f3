package git

import (
	"bytes"
	"context"
	"errors"
	"strings"
)

// Earlier returns the nearest ancestor that differs in a path that has been read from this
// revision. It follows only first parents, so it never enters a branch that was merged.
// It returns [ErrFirstCommit] or [ErrShallow] if there is no such ancestor.
func (r *Revision) Earlier(ctx context.Context) (*Revision, error) {
	args := []string{"rev-list", "--first-parent", "--max-count=1", r.commit, "--"}
	out, err := r.run(ctx, nil, append(args, r.listed...)...)
	if err != nil {
		return nil, err
	}
	lastChange := strings.TrimSpace(string(out))
	if lastChange == "" {
		return nil, r.endOfHistory(ctx)
	}
	out, err = r.run(ctx, nil, "rev-parse", lastChange+"^@") // its parents
	if err != nil {
		return nil, err
	}
	parents := strings.Fields(string(out))
	if len(parents) == 0 {
		return nil, r.endOfHistory(ctx)
	}
	const shortLength = 12
	return &Revision{root: r.root, name: parents[0][:shortLength], commit: parents[0]}, nil
}

// The errors of [Revision.Earlier].
var (
	ErrFirstCommit = errors.New("there is no earlier commit")
	ErrShallow     = errors.New("this shallow clone lacks the earlier commits. " + cloneInFull)
)

const cloneInFull = "In CI, clone in full: fetch-depth: 0 on GitHub, GIT_DEPTH: 0 on GitLab"

// endOfHistory returns the reason why there is no earlier commit.
func (r *Revision) endOfHistory(ctx context.Context) error {
	if r.isShallow(ctx) {
		return ErrShallow
	}
	return ErrFirstCommit
}

func (r *Revision) isShallow(ctx context.Context) bool {
	out, err := r.run(ctx, nil, "rev-parse", "--is-shallow-repository")
	return err == nil && string(bytes.TrimSpace(out)) == "true"
}
