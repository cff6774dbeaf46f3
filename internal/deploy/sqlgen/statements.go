package sqlgen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/sakaidb"
)

// Statements carry out a step. Running them again changes nothing.
func (w Writer) Statements(s deploy.Step) []string {
	switch {
	case s.Table == sakaidb.Grants:
		return w.grantStatements(s)
	case s.Before == nil && s.Unsure && !deploy.IsBlank(s.After):
		// There may be a blank row, and then the insert adds none.
		return []string{w.insert(s.Table, w.key(s), w.Cells(s.After)), w.update(s)}
	case s.Before == nil:
		return []string{w.insert(s.Table, w.key(s), w.Cells(s.After))}
	case s.After == nil && s.Unsure && deploy.IsBlank(s.Before):
		return []string{w.delete(s.Table, And(w.Where(s), blankRow))}
	case s.After == nil:
		return []string{w.delete(s.Table, w.Where(s))}
	default:
		return []string{w.update(s)}
	}
}

// insert adds a row unless one with its key is there.
func (w Writer) insert(t sakaidb.Table, key, rest Cells) string {
	all := slices.Concat(w.generatedKey(t), key, rest)
	return fmt.Sprintf("INSERT INTO %s (%s)\n  SELECT %s\n  FROM DUAL WHERE NOT EXISTS (SELECT 1 FROM %[1]s WHERE %[4]s)",
		w.Tables[t], all.Columns(), strings.Join(all.values(), ",\n    "), And(key.equations()...))
}

func (w Writer) update(s deploy.Step) string {
	assignments := strings.Join(w.Cells(s.After).equations(), ", ")
	return fmt.Sprintf("UPDATE %s SET %s\n  WHERE %s", w.Tables[s.Table], assignments, w.Where(s))
}

func (w Writer) delete(t sakaidb.Table, condition string) string {
	return fmt.Sprintf("DELETE FROM %s WHERE %s", w.Tables[t], condition)
}

func (w Writer) grantStatements(s deploy.Step) []string {
	var statements []string
	if len(s.Add) > 0 {
		statements = append(statements, w.InsertGrants(And(
			fmt.Sprintf("r.REALM_ID = %s AND o.ROLE_NAME = %s", Literal(w, s.Realm), Literal(w, s.Role)),
			OneOf(w, "f.FUNCTION_NAME", s.Add),
		)))
	}
	if len(s.Remove) > 0 {
		statements = append(statements, w.delete(sakaidb.Grants, And(w.Where(s), w.FunctionIn(s.Remove))))
	}
	return statements
}

// InsertGrants adds the missing grants for each realm r, role o and permission f that meet a condition.
func (w Writer) InsertGrants(condition string) string {
	return w.SQL(`INSERT INTO {REALM_RL_FN} (REALM_KEY, ROLE_KEY, FUNCTION_KEY)
  SELECT r.REALM_KEY, o.ROLE_KEY, f.FUNCTION_KEY FROM {REALM} r, {REALM_ROLE} o, {REALM_FUNCTION} f
  WHERE %s`, And(condition, "NOT "+w.HasGrant()))
}

// AddNames makes sure that roles and permissions have their rows.
func (w Writer) AddNames(n deploy.Names) []string {
	var statements []string
	for _, role := range n.Roles {
		statements = append(statements, w.insert(sakaidb.RoleNames, Cells{{"ROLE_NAME", Literal(w, role)}}, nil))
	}
	for _, p := range n.Functions {
		statements = append(statements, w.insert(sakaidb.Functions, Cells{{"FUNCTION_NAME", Literal(w, p)}}, nil))
	}
	return statements
}

// DropNames deletes the rows of those roles and permissions that nothing uses.
func (w Writer) DropNames(n deploy.Names) []string {
	var statements []string
	if len(n.Roles) > 0 {
		unused := w.SQL("NOT EXISTS (SELECT 1 FROM {REALM} x WHERE x.MAINTAIN_ROLE = {REALM_ROLE}.ROLE_KEY)")
		for _, t := range []sakaidb.Table{sakaidb.Grants, sakaidb.Members, sakaidb.Descriptions} {
			if w.Tables.Has(t) {
				unused += w.SQL("\n  AND NOT EXISTS (SELECT 1 FROM %s x WHERE x.ROLE_KEY = {REALM_ROLE}.ROLE_KEY)", w.Tables[t])
			}
		}
		statements = append(statements, w.delete(sakaidb.RoleNames, OneOf(w, "ROLE_NAME", n.Roles)+"\n  AND "+unused))
	}
	if len(n.Functions) > 0 {
		unused := w.SQL("NOT EXISTS (SELECT 1 FROM {REALM_RL_FN} x WHERE x.FUNCTION_KEY = {REALM_FUNCTION}.FUNCTION_KEY)")
		statements = append(statements, w.delete(sakaidb.Functions, OneOf(w, "FUNCTION_NAME", n.Functions)+"\n  AND "+unused))
	}
	return statements
}
