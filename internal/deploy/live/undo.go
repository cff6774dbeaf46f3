package live

import (
	"context"
	"database/sql"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/sqlgen"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// An Undo takes back what a journal records. [PrepareUndo] changes nothing in the database.
type Undo struct {
	// Started is when the apply began; Left is what there is still to take back.
	Started time.Time
	Left    Outcome
	// Changes are the permissions that it gives and takes.
	Changes []Reversal

	*connection
	journal *journal
}

// A Reversal is what an undo does to one role: in a realm of the policy, or in a number of existing ones.
type Reversal struct {
	Realm       bundle.RealmID
	Realms      int
	Role        bundle.RoleName
	Add, Remove bundle.Set
}

// PrepareUndo locks the database and reads a journal. Unless force is set, the journal must
// be of this very database, and its changes to the policy's grants must still stand. Close the undo.
func PrepareUndo(ctx context.Context, db *sakaidb.Database, path string, force bool) (*Undo, error) {
	c, err := lock(ctx, db)
	if err != nil {
		return nil, err
	}
	j, err := openJournal(path)
	if err != nil {
		return nil, err
	}
	if j.Database != c.identity && !force {
		err = fmt.Errorf("the journal is of the database %s, and this is %s: if it is the same one on another server, add --force", j.Database, c.identity)
	} else {
		err = c.settle(ctx, j)
	}
	if err == nil && !force && !j.undoing && len(j.batches) > 0 {
		err = c.checkStanding(ctx, j.Steps)
	}
	if err != nil {
		j.close()
		return nil, err
	}
	u := &Undo{Started: j.Started, Left: *newOutcome(path), connection: c, journal: j}
	for i, b := range j.batches {
		if b.undone {
			continue
		}
		if i == 0 {
			u.Left.Policy = deploy.CountRows(deploy.Reverse(j.Steps))
			for _, s := range j.Steps {
				u.list(Reversal{s.Realm, 1, s.Role, s.Remove, s.Add})
			}
		}
		for _, c := range b.Changes {
			u.Left.count(deploy.Rows{Added: c.Rows().Removed, Removed: c.Rows().Added}, c.Realms)
			u.list(Reversal{"", len(c.Realms), c.Role, c.Remove, c.Add})
		}
	}
	return u, nil
}

func (u *Undo) list(r Reversal) {
	i := slices.IndexFunc(u.Changes, func(o Reversal) bool {
		return o.Realm == r.Realm && o.Role == r.Role && slices.Equal(o.Add, r.Add) && slices.Equal(o.Remove, r.Remove)
	})
	if i >= 0 {
		u.Changes[i].Realms += r.Realms
	} else if len(r.Add)+len(r.Remove) > 0 {
		u.Changes = append(u.Changes, r)
	}
}

// checkStanding notices a later change to the same grants. If that was an apply,
// undoing it after this one would bring back what this undo takes away.
func (c *connection) checkStanding(ctx context.Context, steps []deploy.Step) error {
	for _, s := range steps {
		if s.Table != sakaidb.Grants {
			continue
		}
		var added, removed int
		count := c.SQL("(SELECT COUNT(*) FROM {REALM_RL_FN} WHERE %s AND ", c.Where(s))
		if err := c.db.Conn.QueryRowContext(ctx, "SELECT "+count+c.FunctionIn(s.Add)+"), "+count+c.FunctionIn(s.Remove)+")").Scan(&added, &removed); err != nil {
			return err
		}
		if added < len(s.Add) || removed > 0 {
			return fmt.Errorf("%s are no longer as this apply left them, so nothing was changed: undo any later apply first, or add --force", s.Label())
		}
	}
	return nil
}

// Close closes the journal.
func (u *Undo) Close() { u.journal.close() }

// Idle reports whether there is nothing to take back.
func (u *Undo) Idle() bool { return u.journal.undone || len(u.journal.batches) == 0 }

// Run takes back the policy's realms first, so that new sites stop getting the change.
// Each transaction can be repeated, so running it again finishes an undo that was interrupted.
func (u *Undo) Run(ctx context.Context) (*Outcome, error) {
	outcome := u.Left
	if err := u.run(ctx, &outcome); err != nil {
		return nil, fmt.Errorf("%w\nThe undo is not finished. Run the same command again to finish it", interruption(ctx, err))
	}
	return &outcome, nil
}

func (u *Undo) run(ctx context.Context, outcome *Outcome) error {
	if err := u.journal.mark(markUndoing); err != nil {
		return err
	}
	bar := u.db.Progress.Start("Undoing", int64(len(u.journal.batches)))
	defer bar.Done()
	for i, b := range u.journal.batches {
		bar.Add(1)
		if b.undone {
			continue
		}
		var notes []string
		err := u.transact(ctx, func(tx *sql.Tx) (err error) {
			if i == 0 {
				notes, err = u.policyRealms(ctx, tx, b)
			} else {
				notes, err = u.backfilled(ctx, tx, b)
			}
			return err
		})
		if err == nil {
			err = u.journal.write(entry{Mark: markTakenBack, Index: i})
		}
		if err != nil {
			return err
		}
		outcome.Notes = append(outcome.Notes, notes...)
	}
	if err := u.transact(ctx, func(tx *sql.Tx) error { return execAll(ctx, tx, u.DropNames(u.journal.batches[0].Names)) }); err != nil {
		return err
	}
	return u.journal.mark(markUndone)
}

// policyRealms leaves alone, and names, what somebody has changed or come to rely on since.
func (u *Undo) policyRealms(ctx context.Context, tx *sql.Tx, b *batch) ([]string, error) {
	steps := deploy.Reverse(u.journal.Steps)
	if _, err := u.holdRealms(ctx, tx, u.realmIn(deploy.RealmsOf(steps))); err != nil {
		return nil, err
	}
	// Judged before any step runs, as one step changes what the next would see.
	obstacles := make([]string, len(steps))
	for i, step := range steps {
		var err error
		if obstacles[i], err = u.obstacle(ctx, tx, step, steps); err != nil {
			return nil, err
		}
	}
	var notes []string
	if err := execAll(ctx, tx, u.AddNames(deploy.NeededNames(steps, nil))); err != nil {
		return nil, err
	}
	for i, step := range steps {
		if step.Table == sakaidb.Realms && step.After == nil && obstacles[i] == "" {
			if inUse, err := holds(ctx, tx, u.hasRows(step)); err != nil {
				return nil, err
			} else if inUse {
				obstacles[i] = "it has gained other rows since"
			}
		}
		if obstacles[i] != "" {
			notes = append(notes, fmt.Sprintf("Left alone: %s, as %s.", step.Label(), obstacles[i]))
		} else if err := execAll(ctx, tx, u.Statements(step)); err != nil {
			return nil, err
		}
	}
	return notes, u.rebuildLists(ctx, tx, deploy.ListedRealms(steps), b.Stale)
}

// obstacle says why a step cannot be taken back, or returns "".
func (u *Undo) obstacle(ctx context.Context, tx *sql.Tx, s deploy.Step, steps []deploy.Step) (string, error) {
	var checks []sqlgen.Check
	if !slices.ContainsFunc(steps, func(r deploy.Step) bool {
		return r.Table == sakaidb.Realms && r.Realm == s.Realm && (r.Before == nil || r.After == nil)
	}) {
		checks = append(checks, sqlgen.Check{Holds: u.RealmKey(s.Realm) + " IS NOT NULL", Otherwise: "the realm is gone"})
	}
	role := slices.IndexFunc(steps, func(g deploy.Step) bool { return g.Table == sakaidb.Grants && g.Realm == s.Realm && g.Role == s.Role })
	if role >= 0 && steps[role].Goes && u.Tables.Has(sakaidb.Members) {
		checks = append(checks, sqlgen.Check{Holds: "NOT " + u.IsHeld(steps[role], steps), Otherwise: "somebody has come to hold the role"})
	}
	if s.Table != sakaidb.Grants {
		checks = append(checks, sqlgen.Check{Holds: u.IsBefore(s) + " OR " + u.IsAfter(s), Otherwise: "it has been changed since"})
	} else if !s.Comes && !s.Goes && len(s.Keep) > 0 {
		checks = append(checks, sqlgen.Check{Holds: "NOT (" + u.RoleIs(s, nil) + ")", Otherwise: "the role has been emptied or removed since"})
	}
	for _, c := range checks {
		if ok, err := holds(ctx, tx, c.Holds); err != nil || !ok {
			return c.Otherwise, err
		}
	}
	return "", nil
}

// hasRows is true if any table has a row of the step's realm.
func (u *Undo) hasRows(s deploy.Step) string {
	conditions := []string{"1 = 0"}
	for _, t := range sakaidb.Stages[1] {
		if u.Tables.Has(t) {
			conditions = append(conditions, fmt.Sprintf("EXISTS (SELECT 1 FROM %s WHERE REALM_KEY = %s)", u.Tables[t], u.RealmKey(s.Realm)))
		}
	}
	return text.Join(conditions, " OR ")
}

// backfilled takes back one batch, in those of its very realms that still exist.
func (u *Undo) backfilled(ctx context.Context, tx *sql.Tx, b *batch) ([]string, error) {
	keys, err := u.holdRealms(ctx, tx, u.realmIn(b.realms()))
	if err != nil {
		return nil, err
	}
	var notes []string
	var listed []bundle.RealmID
	for _, c := range b.Changes {
		ids := map[int64]bundle.RealmID{}
		for i, id := range c.Realms {
			if key, exists := keys[id]; exists && key == c.Keys[i] {
				ids[key] = id
			}
		}
		if deploy.ChangesListing(c.Add, c.Remove) {
			listed = slices.AppendSeq(listed, maps.Values(ids))
		}
		if c.New {
			var key int64
			query := u.SQL("SELECT r.REALM_KEY FROM {REALM} r, {REALM_ROLE} o WHERE r.REALM_KEY IN (%s) AND o.ROLE_NAME = %s AND (%s OR %s) ORDER BY 1", sakaidb.List(slices.Sorted(maps.Keys(ids))),
				sqlgen.Literal(u.Writer, c.Role), u.InUse(sqlgen.Joined), u.HasOthers(sqlgen.Joined, c.Add))
			err := sakaidb.Each(ctx, tx, query, nil, []any{&key}, func() error {
				notes = append(notes, fmt.Sprintf("Left alone: the role %s in %s, as it has come into use or gained a permission.", c.Role, ids[key]))
				delete(ids, key)
				return nil
			})
			if err != nil {
				return nil, err
			}
		}
		if err := execAll(ctx, tx, u.revert(c, sakaidb.List(slices.Sorted(maps.Keys(ids))))); err != nil {
			return nil, err
		}
	}
	return notes, u.rebuildLists(ctx, tx, listed, b.Stale)
}

// revert gives back a permission only where the role is still there, lest it bring a deleted role back.
func (u *Undo) revert(c *change, realms string) []string {
	var statements []string
	where := fmt.Sprintf("REALM_KEY IN (%s) AND ROLE_KEY = %s", realms, u.RoleKey(c.Role))
	if len(c.Remove) > 0 {
		statements = append(statements, u.SQL("INSERT INTO {REALM_RL_FN} (REALM_KEY, ROLE_KEY, FUNCTION_KEY) SELECT r.REALM_KEY, o.ROLE_KEY, f.FUNCTION_KEY"+
			" FROM {REALM} r, {REALM_ROLE} o, {REALM_FUNCTION} f WHERE r.REALM_KEY IN (%s) AND o.ROLE_NAME = %s AND %s AND %s AND NOT %s",
			realms, sqlgen.Literal(u.Writer, c.Role), sqlgen.OneOf(u.Writer, "f.FUNCTION_NAME", c.Remove), u.Exists(sqlgen.Joined), u.HasGrant()))
	}
	if len(c.Add) > 0 {
		statements = append(statements, u.SQL("DELETE FROM {REALM_RL_FN} WHERE %s AND %s", where, u.FunctionIn(c.Add)))
	}
	if c.Described != nil {
		statements = append(statements, u.SQL("DELETE FROM {REALM_ROLE_DESC} WHERE %s", where))
	}
	return statements
}
