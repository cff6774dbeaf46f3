// Package source opens anything that holds Sakai permissions, by how it is written
// on the command line.
package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/lang"
)

// An Opener holds what opening a source may need from the outside.
type Opener struct {
	Stdin io.Reader
	// Notify receives what the user should know, though the source could be read.
	Notify func(message string)
}

// files is where a source's files are: on disk, or at a git revision.
type files struct {
	policy func(path string) ([]lang.Input, error)
	open   func(path string) (io.ReadCloser, error)
}

var disk = files{
	policy: lang.Read,
	open:   func(path string) (io.ReadCloser, error) { return os.Open(path) },
}

// Open reads a source.
func (o Opener) Open(ctx context.Context, spec string) (*compile.Policy, error) {
	switch {
	case spec == "":
		return nil, errors.New("a source cannot be an empty string: name a folder, file or release")
	case spec == "-":
		return o.readBundle("standard input", o.Stdin)
	case strings.HasPrefix(spec, "sakai:"):
		return compile.Load(spec)
	case strings.HasPrefix(spec, "git:"):
		return o.openGit(ctx, spec)
	}
	info, err := os.Stat(spec)
	if err != nil {
		return nil, cannotRead(err)
	}
	var policy *compile.Policy
	if info.IsDir() {
		policy, err = compile.Load(spec)
	} else {
		policy, err = o.openPath(disk, spec, true)
	}
	return policy, cannotRead(err)
}

// openPath goes by the name's ending. If isFile is false, path may be a folder.
func (o Opener) openPath(from files, path string, isFile bool) (*compile.Policy, error) {
	var read func(name string, r io.Reader) (*compile.Policy, error)
	switch ending := strings.ToLower(filepath.Ext(path)); {
	case ending == ".json":
		read = o.readBundle
	case ending == ".hcl" || !isFile:
		return compile.LoadWith(from.policy, path)
	default:
		return nil, fmt.Errorf("cannot tell what %s holds: the name of a source ends in .hcl or .json", path)
	}
	f, err := from.open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(path, f)
}

// cannotRead words an error of the file system for people.
func cannotRead(err error) error {
	if pathErr, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapped one has its wording already
		return fmt.Errorf("cannot read %s: %w", pathErr.Path, pathErr.Err)
	}
	return err
}
