package source

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/realmc/realmc/internal/source/dump"
	"github.com/realmc/realmc/internal/source/sqlscript"
	"github.com/realmc/realmc/internal/text"
)

// readSQL reads a file as a dump, and runs it as a script if it turns out to be one.
func (o Opener) readSQL(ctx context.Context, from files, path string) (*Source, error) {
	open := dump.File(func() (io.ReadCloser, error) { return o.openText(from, path) })
	reader := &dump.Reader{
		File:     open,
		Database: o.Database,
		Notify:   func(note string) { o.Notify(path + ": " + note) },
	}
	state, err := reader.Read(ctx, o.Selection)
	switch {
	case errors.Is(err, dump.ErrScript):
		return o.runScript(ctx, open, path)
	case errors.Is(err, dump.ErrNotWhole):
		return nil, withThenHint(path, err)
	case err != nil:
		return nil, inFile(path, err)
	}
	s, err := o.fromState(path, state)
	s.reader = reader
	s.usesDatabase = reader.Picked()
	return s, err
}

func withThenHint(path string, err error) error {
	const hint = "To see what a script would do to an installation: realmc diff SOURCE --then "
	return fmt.Errorf("%s: %w\n%s", path, err, hint+path)
}

// runScript runs an install script on an empty database, and reads the result.
func (o Opener) runScript(ctx context.Context, open dump.File, path string) (*Source, error) {
	r, err := open()
	if err != nil {
		return nil, err
	}
	content, err := text.ReadAll(r, sqlscript.MaxSize)
	err = errors.Join(err, r.Close())
	if err != nil {
		return nil, fmt.Errorf("%s computes its rows, so it is run as a script, but: %w", path, err)
	}
	result, err := sqlscript.Run(ctx, path, content)
	if errors.Is(err, sqlscript.ErrUpgrade) {
		return nil, withThenHint(path, err)
	}
	if err != nil {
		return nil, inFile(path, err)
	}
	s, err := o.fromScript(ctx, path, result)
	if err != nil || !o.keepOpen {
		result.Close()
		return s, err
	}
	s.reader = result.Session()
	s.closeReader = result.Close
	return s, nil
}

func (o Opener) fromScript(ctx context.Context, path string, result *sqlscript.Result) (*Source, error) {
	if len(result.Duplicates) > 0 {
		lines := someLines(result.Duplicates)
		o.Warn(fmt.Sprintf("%s inserts a duplicate row, which is kept once, at line %s", path, lines))
	}
	o.tellLeftOut(path, result.Report)
	if len(result.Failed) > 0 && !o.KeepFailed {
		return nil, result.Failed.Err()
	}
	state, err := result.Read(ctx, o.Selection)
	if err != nil {
		return nil, inFile(path, err)
	}
	if len(state.Realms) == 0 && len(result.Failed) == 0 {
		return nil, fmt.Errorf("%s makes no policy realms", path)
	}
	s, err := o.fromState(path, state)
	s.Failed = result.Failed
	return s, err
}
