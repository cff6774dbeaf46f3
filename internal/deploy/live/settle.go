package live

import (
	"context"
	"database/sql"
	"fmt"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/sqlgen"
	"github.com/realmc/realmc/internal/sakaidb"
)

// settle asks the database whether the transaction in doubt was committed. Others
// may have changed a few of its rows since, so it goes by the majority.
func (c *connection) settle(ctx context.Context, j *journal) error {
	if j.doubt == nil {
		return nil
	}
	var asCommitted, all int
	err := c.transact(ctx, func(tx *sql.Tx) error {
		asCommitted = 0
		all = 0
		for _, t := range c.evidence(j) {
			var count int
			if err := tx.QueryRowContext(ctx, t.query).Scan(&count); err != nil {
				return err
			}
			if !t.written {
				count = t.rows - count
			}
			asCommitted += count
			all += t.rows
		}
		return nil
	})
	if err != nil {
		return err
	}
	if 2*asCommitted < all {
		return j.mark(markAborted)
	}
	return j.mark(markCommitted)
}

// A tally counts rows that a transaction has all written, or all deleted.
type tally struct {
	query   string
	rows    int
	written bool
}

// evidence returns the tallies of the transaction in doubt.
func (c *connection) evidence(j *journal) []tally {
	var tallies []tally
	for _, ch := range j.doubt.Changes {
		tallies = append(tallies, c.editTallies(ch.Edit, ch.Realms)...)
	}
	if len(j.batches) > 0 {
		return tallies
	}
	// The first transaction is that of the policy's realms.
	names := j.doubt.Names
	roles := sqlgen.OneOf(c.Writer, "ROLE_NAME", names.Roles)
	functions := sqlgen.OneOf(c.Writer, "FUNCTION_NAME", names.Functions)
	tallies = append(tallies,
		tally{query: c.countQuery(sakaidb.RoleNames, roles), rows: len(names.Roles), written: true},
		tally{query: c.countQuery(sakaidb.Functions, functions), rows: len(names.Functions), written: true})
	for _, s := range j.Steps {
		if s.Table == sakaidb.Grants {
			edit := deploy.Edit{Role: s.Role, Add: s.Add, Remove: s.Remove}
			tallies = append(tallies, c.editTallies(edit, []bundle.RealmID{s.Realm})...)
		} else {
			query := "SELECT CASE WHEN " + c.IsAfter(s) + " THEN 1 ELSE 0 END"
			tallies = append(tallies, tally{query: query, rows: 1, written: true})
		}
	}
	return tallies
}

func (c *connection) editTallies(e deploy.Edit, realms []bundle.RealmID) []tally {
	role := c.SQL("REALM_KEY IN (SELECT REALM_KEY FROM {REALM} WHERE %s) AND ROLE_KEY = %s",
		c.realmIn(realms), c.RoleKey(e.Role))
	grants := func(permissions bundle.Set) string {
		return c.countQuery(sakaidb.Grants, sqlgen.And(role, c.FunctionIn(permissions)))
	}
	tallies := []tally{
		{query: grants(e.Add), rows: len(realms) * len(e.Add), written: true},
		{query: grants(e.Remove), rows: len(realms) * len(e.Remove)},
	}
	if e.Described != nil {
		tallies = append(tallies, tally{query: c.countQuery(sakaidb.Descriptions, role), rows: len(realms), written: true})
	}
	return tallies
}

func (c *connection) countQuery(t sakaidb.Table, condition string) string {
	return fmt.Sprintf("SELECT COUNT(*) FROM %s WHERE %s", c.Tables[t], condition)
}
