package deploy

import (
	"fmt"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// LeftAlone starts each note about a row that an undo or a repair does not change.
const LeftAlone = "Left alone"

// An Obstacle is the reason why something is left as it is, in words that follow "as".
type Obstacle string

// The obstacles.
const (
	RealmGone    Obstacle = "the realm is gone"
	RealmChanged Obstacle = "it has been changed since"
	RowChanged   Obstacle = "somebody has changed it since"
	RoleGone     Obstacle = "the role has been emptied or removed since"
	RoleGained   Obstacle = "it has gained a permission"
	RoleInUse    Obstacle = "it has come into use"
	RoleChanged  Obstacle = "its description has been changed since"
	CreatedAgain Obstacle = "it has been created again"
)

// A Reconciliation says what becomes of steps that were planned earlier, given the rows of today.
// A realm or role that the steps add or remove is added or removed whole, or not at all.
type Reconciliation struct {
	// Do are the steps to run now. Once they have run, none of them is pending.
	Do []Step
	// Left are the indexes of the given steps that are left alone. Notes say why.
	Left  []int
	Notes []string
	// Done are the indexes of the steps that have had all or part of their effect already.
	Done []int
}

// A Purpose says why the steps of a journal are being run.
type Purpose int

// The purposes.
const (
	// Undoing runs steps for the first time. A realm or role that they add, and that exists, is somebody else's.
	Undoing Purpose = iota
	// Repairing runs steps again. A realm or role that they add, and that exists, is their own.
	Repairing
)

// Reconcile works out how far steps can be carried out. The state must hold their [SelectionFor].
func Reconcile(steps []Step, state *sakaidb.State, purpose Purpose) Reconciliation {
	r := &reconciler{steps: steps, state: state, purpose: purpose, left: map[int]bool{}}
	for _, id := range RealmsOf(steps) {
		r.judgeRealm(id)
	}
	for i, s := range steps {
		if r.left[i] {
			r.Left = append(r.Left, i)
			continue
		}
		rest, pending := s.Pending(state)
		partlyDone := !pending || len(rest.Add) < len(s.Add) || len(rest.Remove) < len(s.Remove)
		if partlyDone && !s.OnlyBlankDescription() {
			r.Done = append(r.Done, i)
		}
		blankRowDiffers := s.Table == sakaidb.Descriptions && IsBlank(s.After) &&
			(rest.Before == nil) != (s.After == nil)
		if pending {
			r.Do = append(r.Do, rest)
		} else if blankRowDiffers {
			r.tidy(rest)
		}
	}
	r.Do = append(r.Do, groupRemovals(r.Do, state)...)
	return r.Reconciliation
}

type reconciler struct {
	Reconciliation
	steps   []Step
	state   *sakaidb.State
	purpose Purpose
	left    map[int]bool
}

// tidy adds or deletes a blank description, but only if the role's permissions change too.
// A role with no permissions exists only through that row.
func (r *reconciler) tidy(blank Step) {
	grants, _ := GrantsOf(r.steps, blank.Realm, blank.Role)
	if _, pending := grants.Pending(r.state); pending && grants.Table == sakaidb.Grants {
		r.Do = append(r.Do, blank)
	}
}

// leave sets aside a realm's matching steps, with a note. It does nothing if they are all done already.
func (r *reconciler) leave(id bundle.RealmID, matches func(Step) bool, what string, why Obstacle) {
	var places []int
	anyPending := false
	for i, s := range r.steps {
		if s.Realm == id && matches(s) {
			_, pending := s.Pending(r.state)
			anyPending = anyPending || pending
			places = append(places, i)
		}
	}
	if !anyPending {
		return
	}
	for _, i := range places {
		r.left[i] = true
	}
	r.Notes = append(r.Notes, fmt.Sprintf("%s: %s, as %s.", LeftAlone, what, why))
}

// stepsOf returns the steps of a realm that have not been set aside.
func (r *reconciler) stepsOf(id bundle.RealmID) []Step {
	var steps []Step
	for i, s := range r.steps {
		if s.Realm == id && !r.left[i] {
			steps = append(steps, s)
		}
	}
	return steps
}

func (r *reconciler) judgeRealm(id bundle.RealmID) {
	steps := r.stepsOf(id)
	exists := r.state.Realms[id] != nil
	creates := slices.ContainsFunc(steps, Step.CreatesRealm)
	deletes := slices.ContainsFunc(steps, Step.DeletesRealm)
	whole := func(why Obstacle) { r.leave(id, func(Step) bool { return true }, "the realm "+string(id), why) }
	switch {
	case !exists && (creates || deletes):
	case !exists:
		whole(RealmGone)
	case deletes && r.outlasts(id):
		whole(RealmChanged)
	case deletes:
	case creates && r.purpose == Undoing:
		whole(CreatedAgain)
	default:
		r.judgeParts(id)
	}
}

// outlasts reports whether a realm has a row that its steps would not delete, or that has changed since the plan.
func (r *reconciler) outlasts(id bundle.RealmID) bool {
	rows := r.state.Realms[id]
	deleted := map[sakaidb.Table]int{}
	for _, s := range r.stepsOf(id) {
		if s.Table == sakaidb.Grants {
			continue
		}
		if r.conflicting(s) {
			return true
		}
		if s.current(r.state) != nil {
			deleted[s.Table]++
		}
	}
	for name := range rows.Roles {
		grants, known := GrantsOf(r.steps, id, name)
		if !known || r.outgrown(grants) != "" {
			return true
		}
	}
	for _, t := range sakaidb.Attached {
		if len(rows.Attached[t]) > deleted[t] {
			return true
		}
	}
	return len(rows.Members) > deleted[sakaidb.Members]
}

// conflicting reports whether somebody has changed a step's row: it matches neither Before nor After.
func (r *reconciler) conflicting(s Step) bool {
	current := s.current(r.state)
	return !sameMeaning(s.Table, current, s.Before) && !sameMeaning(s.Table, current, s.After)
}

// judgeParts is for a realm that stays. Whether a role may go depends on the members and the maintain role, so
// those come first.
func (r *reconciler) judgeParts(id bundle.RealmID) {
	for _, s := range r.stepsOf(id) {
		grants, _ := GrantsOf(r.steps, id, s.Role)
		partOfRole := s.Table == sakaidb.Descriptions && (grants.Comes || grants.Goes)
		if s.Table == sakaidb.Grants || partOfRole {
			continue
		}
		same := func(other Step) bool { return other.Table == s.Table && other.Role == s.Role && other.Key == s.Key }
		_, hasRole := findRole(r.state, id, s.Role)
		if s.Table == sakaidb.Descriptions && !hasRole {
			r.leave(id, same, s.Label(), RoleGone)
		} else if r.conflicting(s) {
			r.leave(id, same, s.Label(), RowChanged)
		}
	}
	for _, s := range r.stepsOf(id) {
		if s.Table != sakaidb.Grants {
			continue
		}
		if why := r.roleObstacle(s); why != "" {
			ofRole := func(other Step) bool { return other.Role == s.Role }
			r.leave(id, ofRole, fmt.Sprintf("the role %s in %s", s.Role, id), why)
		}
	}
}

func (r *reconciler) roleObstacle(s Step) Obstacle {
	role, exists := findRole(r.state, s.Realm, s.Role)
	switch {
	case s.Goes && exists && r.inUse(s):
		return RoleInUse
	case s.Goes:
		return r.outgrown(s)
	case s.Comes && exists && r.purpose == Undoing:
		return CreatedAgain
	case s.Comes:
		return ""
	case !exists, len(s.Keep) > 0 && len(role.Permissions) == 0:
		return RoleGone
	}
	return ""
}

// outgrown returns an obstacle if a role that is to be removed has gained a permission or a description.
func (r *reconciler) outgrown(grants Step) Obstacle {
	role, _ := findRole(r.state, grants.Realm, grants.Role)
	if len(role.Permissions.Minus(grants.Remove)) > 0 {
		return RoleGained
	}
	known := func(s Step) bool {
		return s.Table == sakaidb.Descriptions && s.Role == grants.Role && !r.conflicting(s)
	}
	if !IsBlank(role.Described) && !slices.ContainsFunc(r.stepsOf(grants.Realm), known) {
		return RoleChanged
	}
	return ""
}

// inUse reports whether a role has members, or is the maintain or joiner role, once the other steps have run.
func (r *reconciler) inUse(grants Step) bool {
	rows := r.state.Realms[grants.Realm]
	maintainRole := rows.MaintainRole
	holders := map[bundle.Login]bundle.RoleName{}
	for _, m := range rows.Members {
		holders[m.Login] = m.Role
	}
	for _, s := range r.stepsOf(grants.Realm) {
		if s.Table == sakaidb.Realms {
			maintainRole = bundle.RoleName(s.After.Text("MAINTAIN_ROLE"))
		} else if m, ok := findMember(r.state, s.Realm, s); ok && s.Table == sakaidb.Members {
			holders[m.Login] = bundle.RoleName(s.After.Text("ROLE_KEY"))
		}
	}
	for _, role := range holders {
		if role == grants.Role {
			return true
		}
	}
	site, isSite := grants.Realm.Site()
	isJoinerRole := isSite && r.state.Sites[site].JoinerRole == grants.Role
	return maintainRole == grants.Role || isJoinerRole
}
