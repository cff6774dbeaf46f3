package deploy

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/atomicfile"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A script is the parts of an SQL file, before they are framed for a dialect.
type script struct {
	writer
	title string
	// Every check must pass, and the states must be all before or all after.
	checks []check
	states []state
	// tables is run before the transaction, body in it, and cleanUp after it.
	create, body, cleanUp []string
}

type check struct{ holds, otherwise string }

type state struct{ label, before, after string }

func (s *script) say(what string, statements ...string) {
	if len(statements) > 0 {
		statements[0] = "\n" + comment(what) + "\n" + statements[0]
		s.body = append(s.body, statements...)
	}
}

// WriteScripts writes SQL that carries out the plan, and SQL that takes it back. Either path may be empty.
func (p *Plan) WriteScripts(dialect Dialect, forwardPath, undoPath string) error {
	if forwardPath == "" && undoPath == "" {
		return nil
	}
	forward, undo := p.scripts(dialect)
	// The way back is written first: there must never be a new script with an old undo.
	if undoPath != "" {
		if err := atomicfile.WriteBytes(undoPath, []byte(undo)); err != nil {
			return err
		}
	}
	if forwardPath == "" {
		return nil
	}
	return atomicfile.WriteBytes(forwardPath, []byte(forward))
}

func (p *Plan) scripts(dialect Dialect) (forward, undo string) {
	w := writer{dialect, p.tables}
	content, _ := json.Marshal([]any{p.Steps, p.Backfill}) // plain data always encodes
	m := memory{writer: w, backfill: p.Backfill, own: listedRealms(p.Steps), prefix: fmt.Sprintf("REALMC_%.5X", sha256.Sum256(content))}

	do := newScript(w, "Deploys a realmc plan that was made against "+p.Against, p.Steps, needed(p.Steps, p.Backfill))
	do.create = m.createTables()
	m.record(do)
	do.addSteps(p.Steps)
	m.carryOut(do)

	back := newScript(w, "Takes back a realmc plan that was made against "+p.Against, reverse(p.Steps), needed(reverse(p.Steps), nil))
	back.create, back.cleanUp = m.createTables(), m.dropTables()
	if m.backfill.Carries() {
		noted := check{m.kept(), "the table " + m.rowsTable() + " is missing; without it the backfill cannot be taken back"}
		if len(back.states) > 0 {
			noted.holds += "\n  OR " + back.states[0].after // taken back already
		}
		back.checks = append(back.checks, noted)
	}
	back.addSteps(reverse(p.Steps))
	m.takeBack(back)
	back.say("Names that the plan added, unless they have come into use", w.dropNames(p.newNames)...)

	if dialect == Oracle {
		return do.forOracle(), back.forOracle()
	}
	return do.forMySQL(), back.forMySQL()
}

func newScript(w writer, title string, steps []Step, n names) *script {
	s := &script{writer: w, title: title}
	checked := map[bundle.RealmID]bool{}
	for _, step := range steps {
		checked[step.Realm] = checked[step.Realm] || step.Table == sakaidb.Realms
	}
	for _, step := range steps {
		if !checked[step.Realm] {
			checked[step.Realm] = true
			s.checks = append(s.checks, check{w.realmKey(string(step.Realm)) + " IS NOT NULL", "there is no realm " + string(step.Realm)})
		}
		if step.Goes && w.tables.Has(sakaidb.Members) {
			s.checks = append(s.checks, check{"NOT " + w.isHeld(step, steps), fmt.Sprintf("somebody holds the role %s in %s", step.Role, step.Realm)})
		}
		if step.Table == sakaidb.Members && !step.ByID {
			s.checks = append(s.checks, check{w.userID(step) + " IS NOT NULL", "there is no login " + step.Key})
		}
		switch before, after := w.isBefore(step), w.isAfter(step); {
		case before != after:
			s.states = append(s.states, state{step.label(), before, after})
		case step.Unsure && slices.ContainsFunc(steps, func(g Step) bool { return (g.Goes || g.Comes) && g.Realm == step.Realm && g.Role == step.Role }):
			s.checks = append(s.checks, check{before, step.label() + " would be lost; plan against the database or a dump"})
		}
	}
	if w.dialect == MySQL {
		s.checks = append(s.checks, slices.Concat(spelledAs(w, sakaidb.RoleNames, n.Roles), spelledAs(w, sakaidb.Functions, n.Functions))...)
	}
	s.say("The names of roles and permissions", w.addNames(n)...)
	return s
}

// spelledAs checks that no name would be taken for another that differs in case or accents.
func spelledAs[S ~string](w writer, t sakaidb.Table, list []S) []check {
	if len(list) == 0 {
		return nil
	}
	column := t.Columns()[1]
	return []check{{
		fmt.Sprintf("NOT EXISTS (SELECT 1 FROM %s WHERE %s\n    AND NOT (%s))", w.tables[t], oneOf(w, column, list), oneOf(w, "CAST(CONVERT("+column+" USING utf8mb4) AS BINARY)", list)),
		"a name in " + string(t) + " differs from a planned one only in case or accents",
	}}
}

func (s *script) addSteps(steps []Step) {
	for _, step := range steps {
		what := "Change " + step.label()
		switch {
		case step.Table == sakaidb.Grants:
			what += fmt.Sprintf(": %d added, %d removed", len(step.Add), len(step.Remove))
		case step.Before == nil:
			what = "Add " + step.label()
		case step.After == nil:
			what = "Remove " + step.label()
		}
		s.say(what, s.statements(step)...)
	}
}

const (
	scriptPromise = "-- It is safe to run twice. It changes nothing unless all that it is about to change is\n-- as the plan found it, or all is as the plan leaves it.\n"
	// ClearCaches is the last word of every deployment.
	ClearCaches = "Sakai caches decisions, by default for 10 minutes. To end that sooner, use Reset All Caches in the Memory tool, on each server"
)

// reason fits a message into an error that the server raises.
func (s *script) reason(message string) string {
	runes := []rune("realmc changed nothing: " + strings.ReplaceAll(text.Visible(message), ",", ";"))
	return literal(s.writer, string(runes[:min(len(runes), 190)]))
}

func terminated(statements []string) string {
	if len(statements) == 0 {
		return ""
	}
	return strings.Join(statements, ";\n") + ";\n"
}

// forMySQL needs no stored routine. A failed check raises an error, and also makes the
// session read-only, for clients that carry on after errors.
func (s *script) forMySQL() string {
	var b strings.Builder
	b.WriteString(comment(s.title) + "\n" + scriptPromise + "-- Run it with: mysql DATABASE < FILE\n\n")
	b.WriteString("SET NAMES utf8mb4;\nSET SESSION sql_mode = 'STRICT_ALL_TABLES';\n")
	b.WriteString("SET @seen = NULL, @stop = CASE WHEN GET_LOCK(" + lockName + ", 10) = 1 THEN NULL ELSE " + s.reason("another realmc is at work") + " END;\n")
	for _, c := range s.checks {
		fmt.Fprintf(&b, "\n%s\nSET @stop = COALESCE(@stop, CASE WHEN %s\n  THEN NULL ELSE %s END);\n", comment("Stop if "+c.otherwise), c.holds, s.reason(c.otherwise))
	}
	for _, st := range s.states {
		fmt.Fprintf(&b, "\n%s\nSET @state = CASE\n  WHEN %s THEN 1\n  WHEN %s THEN 2\n  ELSE 0 END;\n", comment("Check "+st.label), st.before, st.after)
		fmt.Fprintf(&b, "SET @seen = COALESCE(@seen, @state);\nSET @stop = COALESCE(@stop, CASE WHEN @state = 0 OR @state <> @seen THEN %s END);\n", s.reason("not as planned: "+st.label))
	}
	b.WriteString(`
-- If a check has failed, refuse all writes, and show why as an error.
SET @guard = CASE WHEN @stop IS NULL THEN 'SET SESSION TRANSACTION READ WRITE' ELSE 'SET SESSION TRANSACTION READ ONLY' END;
PREPARE guard FROM @guard;
EXECUTE guard;
SET SESSION sql_mode = COALESCE(@stop, 'STRICT_ALL_TABLES');

`)
	b.WriteString(terminated(s.create) + "START TRANSACTION;\n" + terminated(s.body) + "\nCOMMIT;\n" + terminated(s.cleanUp))
	b.WriteString("DO RELEASE_LOCK(" + lockName + ");\n" + comment(ClearCaches) + "\n")
	return b.String()
}

// forOracle writes PL/SQL blocks for SQL*Plus or SQLcl. The checks and the changes are one block.
func (s *script) forOracle() string {
	var checks strings.Builder
	stop := func(condition, reason string) {
		fmt.Fprintf(&checks, "IF %s THEN\n  RAISE_APPLICATION_ERROR(-20001, %s);\nEND IF;\n", condition, s.reason(reason))
	}
	stop("LENGTH('é') <> 1", "this file is UTF-8; set NLS_LANG=.AL32UTF8")
	for _, c := range s.checks {
		fmt.Fprintf(&checks, "\n%s\nSELECT CASE WHEN %s THEN 1 ELSE 0 END INTO state FROM DUAL;\n", comment("Stop if "+c.otherwise), c.holds)
		stop("state = 0", c.otherwise)
	}
	for _, st := range s.states {
		fmt.Fprintf(&checks, "\n%s\nSELECT CASE\n  WHEN %s THEN 1\n  WHEN %s THEN 2\n  ELSE 0 END INTO state FROM DUAL;\nseen := NVL(seen, state);\n", comment("Check "+st.label), st.before, st.after)
		stop("state = 0 OR state <> seen", "not as planned: "+st.label)
	}
	block := func(body string) string {
		return "DECLARE\n  state INTEGER;\n  seen INTEGER;\nBEGIN\n" + body + "END;\n/\n"
	}

	var b strings.Builder
	b.WriteString(comment(s.title) + "\n" + scriptPromise + "-- Run it in SQL*Plus or SQLcl, with NLS_LANG=.AL32UTF8.\n\n")
	b.WriteString("SET DEFINE OFF\nSET SQLBLANKLINES ON\nWHENEVER SQLERROR EXIT FAILURE ROLLBACK\n\n")
	if len(s.create) > 0 {
		b.WriteString("-- Creating a table commits, so the checks come before that too.\n" + block(checks.String()))
	}
	for _, create := range s.create {
		// A table that cannot be made is missed by the next block.
		fmt.Fprintf(&b, "BEGIN\n  EXECUTE IMMEDIATE '%s';\nEXCEPTION WHEN OTHERS THEN NULL;\nEND;\n/\n", strings.Replace(create, " IF NOT EXISTS", "", 1))
	}
	b.WriteString(block(checks.String() + terminated(s.body) + "\nCOMMIT;\n"))
	for _, drop := range s.cleanUp {
		b.WriteString(drop + "\n/\n")
	}
	return b.String() + comment(ClearCaches) + "\n"
}
