package live

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"
)

// findJournal sets the journal's path, and the journal itself if there is a run
// to finish. It reports whether the path holds a journal that must be kept.
func (r *Run) findJournal(ctx context.Context) (occupied bool, err error) {
	if r.path != "" {
		return r.consider(ctx, r.path)
	}
	paths, _ := filepath.Glob("realmc-*.journal") // the pattern is well formed
	for _, path := range paths {
		if _, err := r.consider(ctx, path); err != nil || r.journal != nil {
			r.path = path
			return false, err
		}
	}
	for moment := time.Now(); ; moment = moment.Add(time.Second) {
		r.path = moment.Format("realmc-20060102-150405.journal")
		if _, err := os.Lstat(r.path); err != nil {
			return false, nil //nolint:nilerr // the name is free, or creating the file will say why not
		}
	}
}

func (r *Run) consider(ctx context.Context, path string) (occupied bool, err error) {
	j, err := openJournal(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	defer func() {
		if r.journal == nil {
			j.close()
		}
	}()
	if j.undone || j.finished && !j.undoing || j.Database != r.identity {
		return !j.undone, nil
	}
	if err := r.settle(ctx, j); err != nil {
		return false, err
	}
	switch {
	case j.undoing:
		return false, fmt.Errorf("an undo is not finished. Finish it first, with: realmc undo %s", path)
	case len(j.batches) == 0:
		// It never changed anything.
		j.close()
		return false, os.Remove(path)
	case j.Command != r.request.command():
		return false, fmt.Errorf("an apply of another policy, or with other options, is not finished\n"+
			"Run that command again, or take it back with: realmc undo %s", path)
	}
	r.journal = j
	return false, nil
}
