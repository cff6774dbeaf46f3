// Package sqlfile writes a plan as two scripts for a DBA: one that carries it out, and one that takes it back.
package sqlfile

import (
	"fmt"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/deploy/sqlgen"
	"github.com/realmc/realmc/internal/sakaidb"
)

// Scripts are the contents of the two files.
type Scripts struct{ Forward, Undo []byte }

// Write returns the scripts of a plan.
func Write(plan *deploy.Plan, dialect sqlgen.Dialect) Scripts {
	w := sqlgen.New(dialect, plan.Tables)
	n := newNotes(w, plan)
	return Scripts{
		Forward: []byte(w.Render(forward(n, plan))),
		Undo:    []byte(w.Render(undo(n, plan))),
	}
}

func forward(n notes, plan *deploy.Plan) *sqlgen.Script {
	s := newScript(n.Writer, plan.Steps, plan.Backfill)
	s.Title = "Deploys a realmc plan that was made against " + plan.Against
	s.Create = n.createTables()
	n.forgetEarlierRun(s)
	n.noteBackfill(s)
	n.noteLists(s)
	addSteps(n.Writer, s, plan.Steps)
	n.backfillNoted(s)
	n.rebuildLists(s)
	return s
}

func undo(n notes, plan *deploy.Plan) *sqlgen.Script {
	steps := deploy.Reverse(plan.Steps)
	s := newScript(n.Writer, steps, nil)
	s.Title = "Takes back a realmc plan that was made against " + plan.Against
	s.Create = n.createTables()
	s.CleanUp = n.dropTables()
	n.requireNotes(s)
	addSteps(n.Writer, s, steps)
	n.takeBackNoted(s)
	n.rebuildLists(s)
	n.restoreLists(s)
	s.Add("Names that the plan added, unless they have come into use", n.DropNames(plan.NewNames)...)
	return s
}

// newScript returns a script with the checks for the steps, which adds the names that they need.
func newScript(w sqlgen.Writer, steps []deploy.Step, backfill *deploy.Backfill) *sqlgen.Script {
	s := &sqlgen.Script{LastWord: deploy.ClearCaches}
	// A step about a realm's own row checks that the realm is there, or is not.
	checked := map[bundle.RealmID]bool{}
	for _, step := range steps {
		if step.Table == sakaidb.Realms {
			checked[step.Realm] = true
		}
	}
	for _, step := range steps {
		if !checked[step.Realm] {
			checked[step.Realm] = true
			require(s, w.RealmExists(step.Realm), "there is no realm %s", step.Realm)
		}
		checkStep(w, s, step, steps)
	}
	names := deploy.NeededNames(steps, backfill)
	s.Checks = append(s.Checks, w.NameChecks(names)...)
	s.Add("The names of roles and permissions", w.AddNames(names)...)
	return s
}

func require(s *sqlgen.Script, condition, otherwise string, args ...any) {
	s.Checks = append(s.Checks, sqlgen.Check{Holds: condition, Otherwise: fmt.Sprintf(otherwise, args...)})
}

func checkStep(w sqlgen.Writer, s *sqlgen.Script, step deploy.Step, steps []deploy.Step) {
	if step.Goes && w.Tables.Has(sakaidb.Members) {
		require(s, "NOT "+w.IsHeld(step, steps), "somebody holds the role %s in %s", step.Role, step.Realm)
	}
	if step.Table == sakaidb.Members && !step.ByID {
		require(s, w.UserID(step)+" IS NOT NULL", "there is no login %s", step.Key)
	}
	state := sqlgen.State{Label: step.Label(), Before: w.IsBefore(step), After: w.IsAfter(step)}
	if state.Before != state.After {
		s.States = append(s.States, state)
		return
	}
	// The source could not show this role's description. If there is one, it must not go with the role.
	grants, _ := deploy.GrantsOf(steps, step.Realm, step.Role)
	if step.Unsure && (grants.Comes || grants.Goes) {
		require(s, state.Before, "%s would be lost; plan against the database or a dump", step.Label())
	}
}

func addSteps(w sqlgen.Writer, s *sqlgen.Script, steps []deploy.Step) {
	for _, step := range steps {
		s.Add(describe(step), w.Statements(step)...)
	}
}

func describe(step deploy.Step) string {
	switch {
	case step.Table == sakaidb.Grants:
		return fmt.Sprintf("Change %s: %d added, %d removed", step.Label(), len(step.Add), len(step.Remove))
	case step.Before == nil:
		return "Add " + step.Label()
	case step.After == nil:
		return "Remove " + step.Label()
	default:
		return "Change " + step.Label()
	}
}
