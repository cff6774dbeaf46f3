package git

import (
	"context"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"strings"

	"github.com/realmc/realmc/lang"
)

// maxLinks is how many links in a row are followed.
const maxLinks = 16

// maxFileSize is the limit for a file that is not a policy, such as a dump.
const maxFileSize = 1 << 30

// NotFoundError says that a path holds nothing to read at a revision.
type NotFoundError struct{ Path, Revision string }

func (e *NotFoundError) Error() string {
	return fmt.Sprintf("there is nothing to read at %s in revision %s", e.Path, e.Revision)
}

// Has reports whether a path of the work tree exists at the revision.
func (r *Revision) Has(ctx context.Context, name string) bool {
	rel, inside := asWritten(r.root, name)
	entries, err := r.list(ctx, rel)
	return inside && err == nil && len(entries) > 0
}

// ReadPolicy is [lang.Read] at the revision.
func (r *Revision) ReadPolicy(ctx context.Context, name string) ([]lang.Input, error) {
	return r.read(ctx, name, lang.MaxFileSize)
}

// ReadFile returns the content of one file at the revision.
func (r *Revision) ReadFile(ctx context.Context, name string) ([]byte, error) {
	inputs, err := r.read(ctx, name, maxFileSize)
	if err != nil {
		return nil, err
	}
	return inputs[0].Data, nil
}

// read returns the file at a path, or the policy files below it. It returns at least one.
func (r *Revision) read(ctx context.Context, name string, maxSize int) ([]lang.Input, error) {
	rel, inside := asWritten(r.root, name)
	if !inside {
		return nil, fmt.Errorf("%s is outside the repository, so it has no revision %s", name, r.name)
	}
	files, err := r.collect(ctx, rel, "", 0)
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, &NotFoundError{Path: name, Revision: r.name}
	}
	for _, f := range files {
		if f.size > maxSize {
			return nil, r.tooLarge(filepath.Join(name, f.path), maxSize)
		}
	}
	contents, err := r.contents(ctx, files)
	if err != nil {
		return nil, err
	}
	inputs := make([]lang.Input, len(files))
	for i, f := range files {
		inputs[i].Name = filepath.Join(name, filepath.FromSlash(f.path))
		inputs[i].Data, err = r.resolveLFS(ctx, inputs[i].Name, contents[i], maxSize)
		if err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

func (r *Revision) tooLarge(name string, maxSize int) error {
	return fmt.Errorf("%s is too large at revision %s: the limit is %d MiB", name, r.name, maxSize>>20)
}

// collect returns the policy files at or below dir, following links. Their paths are made
// relative to dir, and put after prefix. links counts the links that have led here.
func (r *Revision) collect(ctx context.Context, dir, prefix string, links int) ([]entry, error) {
	if links > maxLinks {
		return nil, fmt.Errorf("the links at %s form a loop in revision %s", dir, r.name)
	}
	entries, err := r.list(ctx, dir)
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return r.collectBehindLink(ctx, dir, prefix, links)
	}
	var files []entry
	for _, e := range entries {
		below := e.path
		if dir != "." {
			below = strings.TrimPrefix(e.path[len(dir):], "/")
		}
		name := path.Join(prefix, below)
		switch {
		case isHidden(below): // not part of the policy
		case e.mode == modeSubmodule:
			if below == "" || r.hasPolicyOnDisk(e.path) {
				return nil, fmt.Errorf("%s is a submodule, which cannot be read at revision %s", e.path, r.name)
			}
		case e.mode == modeLink:
			linked, err := r.follow(ctx, e, "", name, links)
			if err != nil {
				return nil, err
			}
			files = append(files, linked...)
		case name == "" || lang.IsPolicyFile(name): // a file that was named itself may have any extension
			e.path = name
			files = append(files, e)
		}
	}
	return files, nil
}

// isHidden reports whether some part of a path with slashes starts with a dot.
func isHidden(name string) bool { return strings.Contains("/"+name, "/.") }

// collectBehindLink is collect for a path that git does not list, because a folder on the way to it may be a link.
func (r *Revision) collectBehindLink(ctx context.Context, dir, prefix string, links int) ([]entry, error) {
	for above := path.Dir(dir); above != "."; above = path.Dir(above) {
		entries, err := r.listTree(ctx, above)
		if err != nil {
			return nil, err
		}
		if len(entries) == 1 && entries[0].mode == modeLink {
			r.listed = append(r.listed, above)
			return r.follow(ctx, entries[0], dir[len(above)+1:], prefix, links)
		}
	}
	return nil, nil
}

// follow collects the files at a path below a link's target. The path may be empty.
func (r *Revision) follow(ctx context.Context, link entry, below, name string, links int) ([]entry, error) {
	contents, err := r.contents(ctx, []entry{link})
	if err != nil {
		return nil, err
	}
	written := string(contents[0])
	target := path.Join(path.Dir(link.path), written)
	inside := fs.ValidPath(target)
	if path.IsAbs(written) {
		target, inside = asWritten(r.root, written)
	}
	if inside {
		return r.collect(ctx, path.Join(target, below), name, links+1)
	}
	mayHoldPolicy := path.Ext(name) == "" || lang.IsPolicyFile(name)
	if mayHoldPolicy && r.hasPolicyOnDisk(path.Join(link.path, below)) {
		const message = "%s links to a place outside the repository, which has no revision %s"
		return nil, fmt.Errorf(message, link.path, r.name)
	}
	return nil, nil
}

// hasPolicyOnDisk reports whether the work tree has policy files at a path from the repository's top.
func (r *Revision) hasPolicyOnDisk(name string) bool {
	_, err := lang.Read(filepath.Join(r.root, name))
	return err == nil
}
