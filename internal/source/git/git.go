// Package git reads files at a revision by running git. It never touches the work tree.
package git

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
)

// A Revision is one commit of a repository.
type Revision struct {
	root   string
	name   string // as the user wrote it
	commit string
	// listed has the paths that have been looked up, from the repository's top.
	listed []string
	// doubt and reading are set only for a name with a date. See [Revision.Doubt] and [Revision.Reading].
	doubt, reading string
}

// Split cuts REV:PATH at the colon. As in git, a colon between braces is
// part of the revision, such as in main@{2027-01-05 09:30}.
func Split(spec string) (revision, path string) {
	depth := 0
	for i, c := range spec {
		switch {
		case c == '{':
			depth++
		case c == '}' && depth > 0:
			depth--
		case c == ':' && depth == 0:
			return spec[:i], spec[i+1:]
		}
	}
	return spec, ""
}

// Open finds a revision in the repository that holds path.
func Open(ctx context.Context, path, name string) (*Revision, error) {
	r := &Revision{root: Root(path), name: name}
	switch {
	case r.root == "":
		return nil, fmt.Errorf("cannot read revision %s: %s is not in a git repository", name, RealPath(path))
	case name == "" || strings.HasPrefix(name, "-"):
		return nil, fmt.Errorf("%q is not a git revision: name a branch, tag or commit", name)
	}
	// The name is resolved before ^{commit} is added. In a name such as ":/words",
	// git would take that suffix for a part of the words to search for.
	object, err := r.resolveDated(ctx)
	if err != nil {
		return nil, err
	}
	r.commit, err = r.resolve(ctx, object+"^{commit}")
	if err != nil {
		return nil, err
	}
	return r, nil
}

// resolve returns the hash of the object with a name.
func (r *Revision) resolve(ctx context.Context, name string) (string, error) {
	out, err := r.run(ctx, nil, "rev-parse", "--verify", "--quiet", "--end-of-options", name)
	exit, failed := errors.AsType[*exec.ExitError](err)
	// For a number past the end of the reflog, as in main@{99}, git exits 128 and says nothing.
	if failed && (exit.ExitCode() == 1 || datedName().MatchString(name)) {
		return "", r.missing(ctx)
	}
	return strings.TrimSpace(string(out)), err
}

// Root returns the top of the revision's work tree.
func (r *Revision) Root() string { return r.root }

// Name returns a name for the revision that can stand before a colon and a path.
// That is the name as the user wrote it or, if [Split] would cut that name, the commit's hash.
func (r *Revision) Name() string {
	if beforeColon, _ := Split(r.name); beforeColon != r.name {
		return r.commit
	}
	return r.name
}

// missing returns the error for a name that git does not know.
func (r *Revision) missing(ctx context.Context) error {
	if r.isShallow(ctx) {
		return fmt.Errorf("the revision %s is not in this shallow clone\n"+
			"Fetch it with: git fetch --unshallow origin '+refs/heads/*:refs/remotes/origin/*'\n"+
			cloneInFull, r.name)
	}
	return fmt.Errorf("git knows no revision %s: check the name, or run git fetch", r.name)
}

func (r *Revision) command(ctx context.Context, args ...string) *exec.Cmd {
	return exec.CommandContext(ctx, "git", append([]string{"-C", r.root, "--literal-pathspecs"}, args...)...)
}

// run runs git in the repository, and returns its standard output.
func (r *Revision) run(ctx context.Context, stdin []byte, args ...string) ([]byte, error) {
	cmd := r.command(ctx, args...)
	var stderr bytes.Buffer
	cmd.Stdin = bytes.NewReader(stdin)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return nil, fmt.Errorf("cannot read revision %s: git is not installed", r.name)
	case err != nil:
		return nil, fmt.Errorf("git %s: %s (%w)", args[0], bytes.TrimSpace(stderr.Bytes()), err)
	}
	return out, nil
}
