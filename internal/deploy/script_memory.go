package deploy

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A memory is the tables in which a script notes what only shows when it runs:
// the rows that its backfill changes, and the site-list rows that were out of
// step. The undo script goes by them, and drops them.
type memory struct {
	writer
	prefix   string
	backfill *Backfill
	// own are the site realms of the policy whose lists change.
	own []bundle.RealmID
}

// What a row of the backfill's table stands for.
const (
	opAdded   = "A" // a grant
	opRemoved = "R" // a grant
	opNewRole = "N" // the description row of a new role
	opKept    = "K" // the description row that keeps an emptied role
	opDone    = "D" // a realm that has had its backfill: what happens to it afterwards stays
	opInUse   = "U" // a new role that the undo leaves alone
)

func (m memory) rowsTable() string { return m.prefix + "_ROWS" }
func (m memory) listTable() string { return m.prefix + "_LIST" }

// listedRealms returns the condition on r for the realms whose lists are rebuilt, or "".
func (m memory) listedRealms() string {
	var conditions []string
	if len(m.own) > 0 {
		conditions = append(conditions, oneOf(m.writer, "r.REALM_ID", m.own))
	}
	if slices.ContainsFunc(slices.Collect(m.backfill.moves), func(move *Move) bool { return movesListing(move.Add, move.Remove) }) {
		conditions = append(conditions, m.sql("r.REALM_KEY IN (SELECT t.REALM_KEY FROM %s t JOIN {REALM_FUNCTION} n ON n.FUNCTION_KEY = t.FUNCTION_KEY WHERE %s)",
			m.rowsTable(), oneOf(m.writer, "n.FUNCTION_NAME", listing)))
	}
	if !m.tables.Has(sakaidb.SiteUsers) || !m.tables.Has(sakaidb.Sites) {
		return ""
	}
	return strings.Join(conditions, " OR ")
}

func (m memory) createTables() []string {
	var statements []string
	if m.backfill.Carries() {
		statements = append(statements, "CREATE TABLE IF NOT EXISTS "+m.rowsTable()+" (OP CHAR(1) NOT NULL, REALM_KEY INTEGER NOT NULL, ROLE_KEY INTEGER NOT NULL,"+
			" FUNCTION_KEY INTEGER NOT NULL, PRIMARY KEY (REALM_KEY, ROLE_KEY, FUNCTION_KEY, OP))")
	}
	if m.listedRealms() != "" {
		// Copied, so that the columns compare as the table's own do.
		statements = append(statements, m.sql("CREATE TABLE IF NOT EXISTS %s AS SELECT SITE_ID, USER_ID, PERMISSION, PERMISSION AS DERIVED FROM {SITE_USER} WHERE 1 = 0", m.listTable()))
	}
	return statements
}

func (m memory) tableNames() []string {
	var names []string
	if m.backfill.Carries() {
		names = append(names, m.rowsTable())
	}
	if m.listedRealms() != "" {
		names = append(names, m.listTable())
	}
	return names
}

func (m memory) dropTables() []string {
	statements := m.tableNames()
	for i, name := range statements {
		statements[i] = "DROP TABLE " + name
	}
	return statements
}

// classRealms returns the FROM and WHERE for the realms r of a class, and one role o.
func (m memory) classRealms(c *Class, role bundle.RoleName, more string) string {
	site, shape := "SUBSTR(r.REALM_ID, 7)", "r.REALM_ID LIKE '/site/%'"
	if c.Kind == Group {
		site, shape = "SUBSTR(r.REALM_ID, 7, INSTR(SUBSTR(r.REALM_ID, 7), '/') - 1)", "r.REALM_ID LIKE '/site/%/group/%'"
	}
	conditions := []string{"o.ROLE_NAME = " + literal(m.writer, role), shape, "s.SITE_ID = " + site, "s.SITE_ID NOT LIKE '!%' AND s.SITE_ID NOT LIKE '%/%' AND s.SITE_ID <> 'mercury'"}
	fallsBack := "(s.TYPE IS NULL OR NOT (" + oneOf(m.writer, "s.TYPE", m.backfill.Types) + "))"
	switch {
	case c.Kind == Workspace:
		conditions = append(conditions, "s.SITE_ID LIKE '~%'")
	case c.Type != "":
		conditions = append(conditions, "s.SITE_ID NOT LIKE '~%' AND s.TYPE = "+literal(m.writer, c.Type))
	case c.Kind == Group:
		conditions = append(conditions, "(s.SITE_ID LIKE '~%' OR "+fallsBack+")")
	default:
		conditions = append(conditions, "s.SITE_ID NOT LIKE '~%' AND "+fallsBack)
	}
	if len(m.backfill.Own) > 0 {
		conditions = append(conditions, "NOT ("+oneOf(m.writer, "r.REALM_ID", m.backfill.Own)+")")
	}
	for _, glob := range m.backfill.SkipSites {
		pattern := strings.NewReplacer("*", "%", "?", "_").Replace(sakaidb.EscapeLike(strings.ToUpper(glob)))
		conditions = append(conditions, "UPPER(s.SITE_ID) NOT LIKE "+literal(m.writer, pattern)+" ESCAPE '|'")
	}
	return m.sql("FROM {REALM} r, {SITE} s, {REALM_ROLE} o%s\n  WHERE %s", more, strings.Join(conditions, "\n    AND "))
}

// note returns a statement that notes a row for each realm that meets a condition, and for each of the permissions.
func (m memory) note(op string, c *Class, move *Move, permissions bundle.Set, condition string) []string {
	function, more := "0", ""
	if op == opAdded || op == opRemoved {
		if len(permissions) == 0 {
			return nil
		}
		function, more = "f.FUNCTION_KEY", m.sql(", {REALM_FUNCTION} f")
		condition = oneOf(m.writer, "f.FUNCTION_NAME", permissions) + "\n    AND " + condition
	}
	return []string{fmt.Sprintf("INSERT INTO %s (OP, REALM_KEY, ROLE_KEY, FUNCTION_KEY)\n  SELECT '%s', r.REALM_KEY, o.ROLE_KEY, %s %s\n    AND %s\n    AND NOT %s",
		m.rowsTable(), op, function, m.classRealms(c, move.Role, more), condition, m.done("r"))}
}

// done is true if an earlier run of the script has dealt with the realm.
func (m memory) done(realm string) string {
	return fmt.Sprintf("EXISTS (SELECT 1 FROM %s z WHERE z.REALM_KEY = %s.REALM_KEY AND z.ROLE_KEY = 0 AND z.OP = '%s')", m.rowsTable(), realm, opDone)
}

// kept is true if the table of the backfill's notes exists.
func (m memory) kept() string {
	if m.dialect == Oracle {
		return fmt.Sprintf("EXISTS (SELECT 1 FROM USER_TABLES WHERE TABLE_NAME = '%s')", m.rowsTable())
	}
	return fmt.Sprintf("EXISTS (SELECT 1 FROM information_schema.TABLES WHERE TABLE_SCHEMA = DATABASE() AND UPPER(TABLE_NAME) = '%s')", m.rowsTable())
}

// record notes everything before anything is changed.
func (m memory) record(s *script) {
	// The same plan may have run before, and been reversed by other means than its undo.
	var forget []string
	for _, table := range m.tableNames() {
		forget = append(forget, fmt.Sprintf("DELETE FROM %s WHERE %s = 1", table, map[Dialect]string{MySQL: "@seen", Oracle: "seen"}[m.dialect]))
	}
	s.say("If the realms are as the plan found them, any notes are out of date", forget...)
	if m.backfill.Carries() {
		for _, c := range m.backfill.Classes {
			for _, move := range c.Moves {
				s.say(fmt.Sprintf("Note the rows to backfill for %s in %s", move.Role, m.backfill.Describe(c)), m.noteMove(c, move)...)
			}
		}
	}
	if realms := m.listedRealms(); realms != "" {
		noted := fmt.Sprintf("NOT EXISTS (SELECT 1 FROM %s n WHERE n.SITE_ID = w.SITE_ID AND n.USER_ID = w.USER_ID)", m.listTable())
		s.say("Note the rows of site lists that are out of step already, for the undo",
			m.sql("INSERT INTO %s SELECT w.SITE_ID, w.USER_ID, COALESCE(u.PERMISSION, %d), w.PERMISSION FROM (%s) w\n  LEFT JOIN {SITE_USER} u ON u.SITE_ID = w.SITE_ID AND u.USER_ID = w.USER_ID\n  WHERE COALESCE(u.PERMISSION, %[2]d) <> w.PERMISSION AND %[4]s",
				m.listTable(), unlisted, m.levels(realms), noted),
			m.sql("INSERT INTO %s SELECT w.SITE_ID, w.USER_ID, w.PERMISSION, %d FROM %s a JOIN {SITE_USER} w ON w.SITE_ID = a.SITE_ID\n  WHERE NOT EXISTS (SELECT 1 FROM {REALM_RL_GR} m WHERE m.REALM_KEY = a.REALM_KEY AND m.USER_ID = w.USER_ID AND m.ACTIVE = '1')\n    AND %s",
				m.listTable(), unlisted, m.sitesOf(realms), noted))
	}
}

func (m memory) noteMove(c *Class, move *Move) []string {
	if move.New != nil {
		lacks := "NOT " + m.hasRole("r", "o")
		return slices.Concat(m.note(opAdded, c, move, move.Add, lacks), m.note(opNewRole, c, move, nil, lacks))
	}
	statements := slices.Concat(
		m.note(opAdded, c, move, move.Add, m.hasRole("r", "o")+"\n    AND NOT "+m.hasGrant()),
		m.note(opRemoved, c, move, move.Remove, m.hasGrant()))
	if len(move.Add) > 0 {
		return statements
	}
	grants := m.tables[sakaidb.Grants]
	others := " AND NOT (z." + m.functionIn(move.Remove) + ")"
	emptied := fmt.Sprintf("%s\n    AND NOT %s\n    AND NOT %s",
		m.rowsOfRole(grants, "r", "o", ""), m.rowsOfRole(grants, "r", "o", others), m.rowsOfRole(m.tables[sakaidb.Descriptions], "r", "o", ""))
	return append(statements, m.note(opKept, c, move, nil, emptied)...)
}

// noted is a query for the noted rows t of one kind, in realms that still exist.
func (m memory) noted(columns, op, more string) string {
	return m.sql("SELECT %s FROM %s t JOIN {REALM} r ON r.REALM_KEY = t.REALM_KEY WHERE t.OP = '%s'%s", columns, m.rowsTable(), op, more)
}

const grantColumns = "t.REALM_KEY, t.ROLE_KEY, t.FUNCTION_KEY"

func (m memory) insertGrants(op, more string) string {
	absent := "\n    AND NOT " + m.rowsOfRole(m.tables[sakaidb.Grants], "t", "t", " AND z.FUNCTION_KEY = t.FUNCTION_KEY")
	return m.sql("INSERT INTO {REALM_RL_FN} (REALM_KEY, ROLE_KEY, FUNCTION_KEY)\n  %s", m.noted(grantColumns, op, absent+more))
}

func (m memory) deleteGrants(op, more string) string {
	return m.deleteJoined(sakaidb.Grants, m.noted(grantColumns, op, more), "REALM_KEY", "ROLE_KEY", "FUNCTION_KEY")
}

func (m memory) carryOut(s *script) {
	if m.backfill.Carries() {
		var statements []string
		for _, c := range m.backfill.Classes {
			for _, move := range c.Moves {
				if move.New == nil && len(move.Add) > 0 {
					continue
				}
				cells := m.cells(mergeKeys(describe(nil, bundle.Role{}), move.New))
				statements = append(statements, m.sql("INSERT INTO {REALM_ROLE_DESC} (REALM_KEY, ROLE_KEY, %s)\n  SELECT r.REALM_KEY, o.ROLE_KEY, %s %s\n    AND %s\n    AND NOT %s\n    AND NOT %s",
					join(cells, "%[1]s", ", "), join(cells, "%[2]s", ", "), m.classRealms(c, move.Role, ""),
					m.rowsOfRole(m.rowsTable(), "r", "o", " AND z.FUNCTION_KEY = 0"), m.rowsOfRole(m.tables[sakaidb.Descriptions], "r", "o", ""), m.done("r")))
			}
		}
		fresh := "NOT " + m.done("t")
		s.say("Backfill the rows that were noted", append(statements, m.insertGrants(opAdded, "\n    AND "+fresh), m.deleteGrants(opRemoved, "\n    AND "+fresh),
			fmt.Sprintf("INSERT INTO %s (OP, REALM_KEY, ROLE_KEY, FUNCTION_KEY)\n  SELECT DISTINCT '%s', t.REALM_KEY, 0, 0 FROM %[1]s t WHERE %[3]s", m.rowsTable(), opDone, fresh))...)
	}
	m.relist(s)
}

func (m memory) relist(s *script) {
	if realms := m.listedRealms(); realms != "" {
		s.say("Rebuild the lists of the sites that changed",
			m.deleteJoined(sakaidb.SiteUsers, "SELECT a.SITE_ID FROM "+m.sitesOf(realms)+" a", "SITE_ID"),
			m.sql("INSERT INTO {SITE_USER} (SITE_ID, USER_ID, PERMISSION)\n  SELECT w.SITE_ID, w.USER_ID, w.PERMISSION FROM (%s) w WHERE w.PERMISSION <> %d", m.levels(realms), unlisted))
	}
}

func (m memory) takeBack(s *script) {
	if m.backfill.Carries() {
		unnoted := m.rowsOfRole(m.tables[sakaidb.Grants], "t", "t", fmt.Sprintf(
			"\n      AND NOT EXISTS (SELECT 1 FROM %s a WHERE a.REALM_KEY = z.REALM_KEY AND a.ROLE_KEY = z.ROLE_KEY AND a.FUNCTION_KEY = z.FUNCTION_KEY)", m.rowsTable()))
		s.say("A new role stays where it has come into use, or has gained a permission", fmt.Sprintf("INSERT INTO %s (OP, REALM_KEY, ROLE_KEY, FUNCTION_KEY)\n  %s",
			m.rowsTable(), m.noted("'"+opInUse+"', t.REALM_KEY, t.ROLE_KEY, 0", opNewRole, "\n    AND ("+m.inUse("r", "t")+"\n    OR "+unnoted+")")))
		notHeld := "\n    AND NOT " + m.rowsOfRole(m.rowsTable(), "t", "t", " AND z.OP = '"+opInUse+"'")
		s.say("Take back the rows that the backfill noted",
			m.insertGrants(opRemoved, "\n    AND "+m.hasRole("t", "t")), m.deleteGrants(opAdded, notHeld),
			m.deleteJoined(sakaidb.Descriptions, m.noted("t.REALM_KEY, t.ROLE_KEY", opNewRole, notHeld), "REALM_KEY", "ROLE_KEY"),
			m.deleteJoined(sakaidb.Descriptions, m.noted("t.REALM_KEY, t.ROLE_KEY", opKept, ""), "REALM_KEY", "ROLE_KEY"))
	}
	m.relist(s)
	if m.listedRealms() != "" {
		s.say("Put back the rows of site lists that were out of step, unless the member has changed since",
			m.sql("DELETE FROM %s WHERE DERIVED <> COALESCE((SELECT u.PERMISSION FROM {SITE_USER} u WHERE u.SITE_ID = %[1]s.SITE_ID AND u.USER_ID = %[1]s.USER_ID), %d)", m.listTable(), unlisted),
			m.deleteJoined(sakaidb.SiteUsers, "SELECT SITE_ID, USER_ID FROM "+m.listTable(), "SITE_ID", "USER_ID"),
			m.sql("INSERT INTO {SITE_USER} (SITE_ID, USER_ID, PERMISSION)\n  SELECT n.SITE_ID, n.USER_ID, n.PERMISSION FROM %s n JOIN {SITE} s ON s.SITE_ID = n.SITE_ID WHERE n.PERMISSION <> %d", m.listTable(), unlisted))
	}
}
