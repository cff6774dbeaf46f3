package source

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/realmc/realmc/internal/sakaidb/dburl"
	"github.com/realmc/realmc/lang"
)

// files reads a source's files, either from disk or from a git revision.
type files struct {
	policy func(path string) ([]lang.Input, error)
	open   func(path string) (io.ReadCloser, error)
}

// openFile opens a file on disk, unless it is an output of the run.
func (o Opener) openFile(path string) (io.ReadCloser, error) {
	if err := dburl.Refuse("a file", path); err != nil {
		return nil, err
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if err := o.Guard.Input(path); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// readPolicy is [lang.Read], but fails if one of the files is an output of the run.
func (o Opener) readPolicy(path string) ([]lang.Input, error) {
	inputs, err := lang.Read(path)
	if err != nil {
		return nil, err
	}
	for _, input := range inputs {
		if err := o.Guard.Input(input.Name); err != nil {
			return nil, err
		}
	}
	return inputs, nil
}

// cannotRead rewords an error of the file system for the user. Any other error, or nil, is returned unchanged.
func cannotRead(err error) error {
	if pathErr, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapped one has its wording already
		return fmt.Errorf("cannot read %s: %w", pathErr.Path, pathErr.Err)
	}
	return err
}

// inFile puts the path before an error, unless the error is from the file system and so names the path already.
func inFile(path string, err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return err
	}
	return fmt.Errorf("%s: %w", path, err)
}
