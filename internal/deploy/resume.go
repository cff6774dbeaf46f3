package deploy

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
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
	case j.Command != r.command():
		return false, fmt.Errorf("an apply of another policy, or with other options, is not finished\nRun that command again, or take it back with: realmc undo %s", path)
	}
	r.journal = j
	return false, nil
}

// settle asks the database whether the transaction in doubt was committed. Others
// may have changed a few of its rows since, so it goes by the greater part.
func (c *connection) settle(ctx context.Context, j *journal) error {
	if j.doubt == nil {
		return nil
	}
	var done, notDone int
	err := c.transact(ctx, func(tx *sql.Tx) error {
		done, notDone = 0, 0
		for _, tally := range c.evidence(j) {
			var count int
			if err := tx.QueryRowContext(ctx, "SELECT "+tally.count).Scan(&count); err != nil {
				return err
			}
			if !tally.ifDone {
				count = tally.of - count
			}
			done, notDone = done+count, notDone+tally.of-count
		}
		return nil
	}, nil)
	if err != nil {
		return err
	}
	if done < notDone {
		return j.mark(markAborted)
	}
	return j.mark(markCommitted)
}

// A tally is SQL that counts rows, of which there are all or none after a commit.
type tally struct {
	count  string
	of     int
	ifDone bool
}

func (c *connection) evidence(j *journal) []tally {
	var tallies []tally
	add := func(ifDone bool, of int, table sakaidb.Table, condition string) {
		if of > 0 {
			tallies = append(tallies, tally{fmt.Sprintf("COUNT(*) FROM %s WHERE %s", c.tables[table], condition), of, ifDone})
		}
	}
	changes := j.doubt.Changes
	if len(j.batches) == 0 {
		add(true, len(j.doubt.Names.Roles), sakaidb.RoleNames, oneOf(c.writer, "ROLE_NAME", j.doubt.Names.Roles))
		add(true, len(j.doubt.Names.Functions), sakaidb.Functions, oneOf(c.writer, "FUNCTION_NAME", j.doubt.Names.Functions))
		for _, s := range j.Steps {
			if s.Table == sakaidb.Grants {
				changes = append(changes, &change{edit: edit{Role: s.Role, Add: s.Add, Remove: s.Remove}, Realms: []bundle.RealmID{s.Realm}})
			} else {
				tallies = append(tallies, tally{"CASE WHEN " + c.isAfter(s) + " THEN 1 ELSE 0 END", 1, true})
			}
		}
	}
	for _, ch := range changes {
		role := c.sql("REALM_KEY IN (SELECT REALM_KEY FROM {REALM} WHERE %s) AND ROLE_KEY = %s", oneOf(c.writer, "REALM_ID", ch.Realms), c.roleKey(string(ch.Role)))
		add(true, len(ch.Realms)*len(ch.Add), sakaidb.Grants, role+" AND "+c.functionIn(ch.Add))
		add(false, len(ch.Realms)*len(ch.Remove), sakaidb.Grants, role+" AND "+c.functionIn(ch.Remove))
		if ch.Described != nil {
			add(true, len(ch.Realms), sakaidb.Descriptions, role)
		}
	}
	return tallies
}
