package deploy

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A cell is a column and the SQL for its value.
type cell struct{ column, value string }

func join(cells []cell, format, separator string) string {
	parts := make([]string, len(cells))
	for i, c := range cells {
		parts[i] = fmt.Sprintf(format, c.column, c.value)
	}
	return strings.Join(parts, separator)
}

// key returns the columns that identify a step's row, or its role's grants.
func (w writer) key(s Step) []cell {
	realm := cell{"REALM_KEY", w.realmKey(string(s.Realm))}
	switch s.Table {
	case sakaidb.Realms:
		return []cell{{"REALM_ID", literal(w, s.Realm)}}
	case sakaidb.Grants, sakaidb.Descriptions:
		return []cell{realm, {"ROLE_KEY", w.roleKey(string(s.Role))}}
	case sakaidb.Members:
		return []cell{realm, {"USER_ID", w.userID(s)}}
	default:
		return []cell{realm, {s.Table.Columns()[1], literal(w, s.Key)}}
	}
}

func (w writer) userID(s Step) string {
	if s.ByID {
		return literal(w, s.Key)
	}
	return w.sql("(SELECT USER_ID FROM {USER_ID_MAP} WHERE EID = %s)", literal(w, s.Key))
}

func (w writer) where(s Step) string { return join(w.key(s), "%s = %s", "\n    AND ") }

var dateTime = regexp.MustCompile(`^[1-9]\d{3}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?$`)

func (w writer) cells(values sakaidb.Values) []cell {
	var cells []cell
	for _, column := range slices.Sorted(maps.Keys(values)) {
		c, value := cell{column, "NULL"}, values[column]
		switch isDate := column == "CREATEDON" || column == "MODIFIEDON"; {
		case value == nil:
		case slices.Contains(roleColumns, column):
			c.value = w.roleKey(*value)
		case isDate && dateTime.MatchString(*value):
			c.value = "TIMESTAMP '" + *value + "'"
		case isDate:
			c.value = "CURRENT_TIMESTAMP"
		default:
			c.value = literal(w, *value)
		}
		cells = append(cells, c)
	}
	return cells
}

// insert adds a row unless one with its key is there.
func (w writer) insert(t sakaidb.Table, key, rest []cell) string {
	all := slices.Concat(key, rest)
	if w.dialect == Oracle && (t == sakaidb.Realms || t == sakaidb.RoleNames || t == sakaidb.Functions) {
		all = slices.Insert(all, 0, cell{t.Columns()[0], string(t) + "_SEQ.NEXTVAL"})
	}
	return fmt.Sprintf("INSERT INTO %s (%s)\n  SELECT %s\n  FROM DUAL WHERE NOT EXISTS (SELECT 1 FROM %[1]s WHERE %[4]s)",
		w.tables[t], join(all, "%[1]s", ", "), join(all, "%[2]s", ",\n    "), join(key, "%s = %s", "\n    AND "))
}

// addNames makes sure that roles and permissions have their rows.
func (w writer) addNames(n names) []string {
	var statements []string
	for _, role := range n.Roles {
		statements = append(statements, w.insert(sakaidb.RoleNames, []cell{{"ROLE_NAME", literal(w, role)}}, nil))
	}
	for _, p := range n.Functions {
		statements = append(statements, w.insert(sakaidb.Functions, []cell{{"FUNCTION_NAME", literal(w, p)}}, nil))
	}
	return statements
}

// dropNames deletes the rows of those roles and permissions that nothing uses.
func (w writer) dropNames(n names) []string {
	var statements []string
	if len(n.Roles) > 0 {
		unused := w.sql("NOT EXISTS (SELECT 1 FROM {REALM} x WHERE x.MAINTAIN_ROLE = {REALM_ROLE}.ROLE_KEY)")
		for _, t := range []sakaidb.Table{sakaidb.Grants, sakaidb.Members, sakaidb.Descriptions} {
			if w.tables.Has(t) {
				unused = w.sql("%s\n  AND NOT EXISTS (SELECT 1 FROM %s x WHERE x.ROLE_KEY = {REALM_ROLE}.ROLE_KEY)", unused, w.tables[t])
			}
		}
		statements = append(statements, w.sql("DELETE FROM {REALM_ROLE} WHERE %s\n  AND %s", oneOf(w, "ROLE_NAME", n.Roles), unused))
	}
	if len(n.Functions) > 0 {
		statements = append(statements, w.sql("DELETE FROM {REALM_FUNCTION} WHERE %s\n  AND NOT EXISTS (SELECT 1 FROM {REALM_RL_FN} x WHERE x.FUNCTION_KEY = {REALM_FUNCTION}.FUNCTION_KEY)",
			oneOf(w, "FUNCTION_NAME", n.Functions)))
	}
	return statements
}

// statements carry out a step. Running them again changes nothing.
func (w writer) statements(s Step) []string {
	table := w.tables[s.Table]
	switch {
	case s.Table == sakaidb.Grants:
		return w.grantStatements(s)
	case s.Unsure && s.Before == nil && !isBlank(s.After):
		s.Unsure = false
		return append(w.statements(s), fmt.Sprintf("UPDATE %s SET %s\n  WHERE %s", table, join(w.cells(s.After), "%s = %s", ", "), w.where(s)))
	case s.Before == nil:
		return []string{w.insert(s.Table, w.key(s), w.cells(s.After))}
	case s.After == nil && s.Unsure && isBlank(s.Before):
		return []string{fmt.Sprintf("DELETE FROM %s WHERE %s\n    AND %s", table, w.where(s), blankRow)}
	case s.After == nil:
		return []string{fmt.Sprintf("DELETE FROM %s WHERE %s", table, w.where(s))}
	}
	return []string{fmt.Sprintf("UPDATE %s SET %s\n  WHERE %s", table, join(w.cells(s.After), "%s = %s", ", "), w.where(s))}
}

const blankRow = "COALESCE(LENGTH(DESCRIPTION), 0) = 0 AND COALESCE(PROVIDER_ONLY, '0') <> '1'"

func (w writer) grantStatements(s Step) []string {
	var statements []string
	realm, role := literal(w, s.Realm), literal(w, s.Role)
	if len(s.Add) > 0 {
		statements = append(statements, w.sql(`INSERT INTO {REALM_RL_FN} (REALM_KEY, ROLE_KEY, FUNCTION_KEY)
  SELECT r.REALM_KEY, o.ROLE_KEY, f.FUNCTION_KEY FROM {REALM} r, {REALM_ROLE} o, {REALM_FUNCTION} f
  WHERE r.REALM_ID = %s AND o.ROLE_NAME = %s
    AND %s
    AND NOT %s`, realm, role, oneOf(w, "f.FUNCTION_NAME", s.Add), w.hasGrant()))
	}
	if len(s.Remove) > 0 {
		statements = append(statements, w.sql("DELETE FROM {REALM_RL_FN} WHERE %s\n    AND %s", w.where(s), w.functionIn(s.Remove)))
	}
	return statements
}

// hasGrant is true if the realm r gives the role o the permission f.
func (w writer) hasGrant() string {
	return w.sql("EXISTS (SELECT 1 FROM {REALM_RL_FN} g WHERE g.REALM_KEY = r.REALM_KEY AND g.ROLE_KEY = o.ROLE_KEY AND g.FUNCTION_KEY = f.FUNCTION_KEY)")
}

// rowsOfRole is true if a table has a row for the role and realm of the aliases.
func (writer) rowsOfRole(table, realm, role, more string) string {
	return fmt.Sprintf("EXISTS (SELECT 1 FROM %s z WHERE z.REALM_KEY = %s.REALM_KEY AND z.ROLE_KEY = %s.ROLE_KEY%s)", table, realm, role, more)
}

// hasRole is true if the realm has the role, with or without permissions.
func (w writer) hasRole(realm, role string) string {
	return "(" + w.rowsOfRole(w.tables[sakaidb.Grants], realm, role, "") + "\n      OR " + w.rowsOfRole(w.tables[sakaidb.Descriptions], realm, role, "") + ")"
}

// inUse is true if somebody holds the role in the realm, or will on creating or joining the site.
func (w writer) inUse(realm, role string) string {
	return w.sql("%s\n    OR %s.MAINTAIN_ROLE = %s.ROLE_KEY\n    OR EXISTS (SELECT 1 FROM {SITE} js JOIN {REALM_ROLE} jr ON jr.ROLE_NAME = js.JOIN_ROLE"+
		" WHERE js.SITE_ID = SUBSTR(%[2]s.REALM_ID, 7) AND jr.ROLE_KEY = %[3]s.ROLE_KEY)", w.rowsOfRole(w.tables[sakaidb.Members], realm, role, ""), realm, role)
}

func (w writer) functionIn(permissions bundle.Set) string {
	return w.sql("FUNCTION_KEY IN (SELECT FUNCTION_KEY FROM {REALM_FUNCTION} WHERE %s)", oneOf(w, "FUNCTION_NAME", permissions))
}

// isBefore returns a condition that holds if the step's row, or its whole role, is as the step finds it.
func (w writer) isBefore(s Step) string {
	if s.Table == sakaidb.Grants {
		return w.roleIs(s, s.Keep.Union(s.Remove))
	}
	query := fmt.Sprintf("SELECT 1 FROM %s WHERE %s", w.tables[s.Table], w.where(s))
	if s.Unsure && isBlank(s.Before) {
		return fmt.Sprintf("NOT EXISTS (%s\n    AND NOT (%s))", query, blankRow)
	} else if s.Before == nil {
		return "NOT EXISTS (" + query + ")"
	}
	conditions := []string{query}
	for _, c := range w.cells(s.Before) {
		switch {
		case s.Table == sakaidb.Realms && c.column != "MAINTAIN_ROLE", slices.Contains(sakaidb.Attached, s.Table):
		case c.value == "NULL":
			conditions = append(conditions, c.column+" IS NULL")
		case c.column == "DESCRIPTION" && w.dialect == Oracle:
			// Oracle cannot compare a CLOB as it is.
			conditions = append(conditions, fmt.Sprintf("CAST(SUBSTR(DESCRIPTION, 1, 900) AS VARCHAR2(4000)) = SUBSTR(%s, 1, 900)", c.value))
		case c.column == "DESCRIPTION":
			conditions = append(conditions, fmt.Sprintf("HEX(CONVERT(DESCRIPTION USING utf8mb4)) = HEX(%s)", c.value))
		default:
			conditions = append(conditions, c.column+" = "+c.value)
		}
	}
	return "EXISTS (" + strings.Join(conditions, "\n    AND ") + ")"
}

func (w writer) isAfter(s Step) string { return w.isBefore(reverse([]Step{s})[0]) }

// roleIs is true if the step's role has exactly the given permissions: each of them counts 1, and any other too much.
func (w writer) roleIs(s Step, permissions bundle.Set) string {
	return w.sql("%d = (SELECT COALESCE(SUM(CASE WHEN %s THEN 1 ELSE %d END), 0)\n    FROM {REALM_RL_FN} JOIN {REALM_FUNCTION} USING (FUNCTION_KEY) WHERE %s)",
		len(permissions), oneOf(w, "FUNCTION_NAME", permissions), len(permissions)+1, w.where(s))
}

// isHeld is true if somebody holds the step's role, other than those whom the steps move out of it.
func (w writer) isHeld(s Step, steps []Step) string {
	conditions := []string{w.where(s)}
	for _, other := range steps {
		if other.Table == sakaidb.Members && other.Realm == s.Realm && other.Before.Text("ROLE_KEY") == string(s.Role) {
			conditions = append(conditions, "USER_ID <> "+w.userID(other))
		}
	}
	return w.sql("EXISTS (SELECT 1 FROM {REALM_RL_GR} WHERE %s)", strings.Join(conditions, "\n    AND "))
}
