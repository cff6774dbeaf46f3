package sqlfile

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/sqlgen"
)

// notes are the tables in which a script records what only shows when it runs: the rows
// that its backfill changes, and the rows of site lists that were out of step. The undo
// script goes by these tables, and drops them.
type notes struct {
	sqlgen.Writer
	backfill *deploy.Backfill
	// own are the site realms of the policy whose lists change.
	own []bundle.RealmID
	// The tables' names are equal for equal plans, so that a script can be run again.
	rowsTable, listTable string
}

func newNotes(w sqlgen.Writer, plan *deploy.Plan) notes {
	content, _ := json.Marshal([]any{plan.Steps, plan.Backfill}) // plain data always encodes
	prefix := fmt.Sprintf("REALMC_%.5X", sha256.Sum256(content))
	return notes{
		Writer:    w,
		backfill:  plan.Backfill,
		own:       deploy.ListedRealms(plan.Steps),
		rowsTable: prefix + "_ROWS",
		listTable: prefix + "_LIST",
	}
}

func (n notes) tableNames() []string {
	var names []string
	if n.backfill.Carries() {
		names = append(names, n.rowsTable)
	}
	if n.listedRealms() != "" {
		names = append(names, n.listTable)
	}
	return names
}

func (n notes) createTables() []string {
	var statements []string
	if n.backfill.Carries() {
		statements = append(statements, "CREATE TABLE IF NOT EXISTS "+n.rowsTable+
			" (OP CHAR(1) NOT NULL, REALM_KEY INTEGER NOT NULL, ROLE_KEY INTEGER NOT NULL,"+
			" FUNCTION_KEY INTEGER NOT NULL, PRIMARY KEY (REALM_KEY, ROLE_KEY, FUNCTION_KEY, OP))")
	}
	if n.listedRealms() != "" {
		// The columns are copied, so that they compare as the site list's own do.
		statements = append(statements, n.SQL("CREATE TABLE IF NOT EXISTS %s AS"+
			" SELECT SITE_ID, USER_ID, PERMISSION, PERMISSION AS DERIVED FROM {SITE_USER} WHERE 1 = 0", n.listTable))
	}
	return statements
}

func (n notes) dropTables() []string {
	var statements []string
	for _, name := range n.tableNames() {
		statements = append(statements, "DROP TABLE "+name)
	}
	return statements
}

// forgetEarlierRun is for a plan that has run before, and was reversed by other means than its undo script.
func (n notes) forgetEarlierRun(s *sqlgen.Script) {
	var statements []string
	for _, table := range n.tableNames() {
		statements = append(statements, fmt.Sprintf("DELETE FROM %s WHERE %s", table, n.FoundAsBefore()))
	}
	s.Add("If the realms are as the plan found them, any notes are out of date", statements...)
}

// requireNotes stops an undo script that has no notes to go by, unless the plan has been taken back already.
func (n notes) requireNotes(s *sqlgen.Script) {
	if !n.backfill.Carries() {
		return
	}
	condition := n.TableExists(n.rowsTable)
	if len(s.States) > 0 {
		condition += "\n  OR " + s.States[0].After
	}
	require(s, condition, "the table %s is missing; without it the backfill cannot be taken back", n.rowsTable)
}
