// Package deploy takes a policy to Sakai's database, and back out of it.
//
// A [Plan] is data. It can be shown, written as SQL scripts, or carried out with
// a journal from which the same run is finished or undone.
package deploy

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/mapkeys"
	"github.com/realmc/realmc/internal/review"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// Options say how far a deployment goes.
type Options struct {
	// Backfill carries each template's change into existing sites.
	Backfill bool
	// Since is what the templates changed from. Nil means the database's present ones.
	Since *compile.Policy
	// SkipSites are patterns, with * and ?, of site ids that a backfill leaves alone.
	SkipSites []string
	// Prune deletes the templates that the policy lacks.
	Prune bool
}

// A Target is what a plan is made against.
type Target struct {
	*compile.Policy
	// State has the rows behind the policy. It is nil for a source that has none, such as a release.
	State *sakaidb.State
	// Live is true for a database, in which a table that is missing does not exist.
	Live bool
}

// A Plan is what it takes to make a target match a policy.
type Plan struct {
	Against string
	// Report shows exactly what Steps do, as a diff.
	Report   *diff.Report
	Steps    []Step
	Backfill *Backfill

	// Blockers are reasons why the plan cannot be carried out.
	Blockers []string
	// Notes say what is left as it is, and why.
	Notes []string

	// newNames are the roles and permissions that are known to have no row yet.
	newNames names
	tables   sakaidb.Spelling
	// result is the target's realms as the plan leaves them.
	result map[bundle.RealmID]bundle.Realm
}

// Empty reports whether there is nothing to do.
func (p *Plan) Empty() bool { return len(p.Steps) == 0 && p.Backfill.idle() }

// Blocked returns the blockers as an error, or nil.
func (p *Plan) Blocked() error {
	if len(p.Blockers) == 0 {
		return nil
	}
	return fmt.Errorf("this cannot be deployed, so nothing was written or changed:\n%s", strings.Join(p.Blockers, "\n"))
}

// Rows counts rows by what happens to them.
type Rows struct {
	Added   int `json:"added"`
	Removed int `json:"removed"`
	Changed int `json:"changed"`
}

// Rows counts the rows of the policy's own realms.
func (p *Plan) Rows() Rows { return countRows(p.Steps) }

// Selection returns what must be read of a database to plan a policy.
func Selection(policy *compile.Policy) sakaidb.Selection {
	var s sakaidb.Selection
	for _, id := range slices.Sorted(maps.Keys(policy.Bundle.Realms)) {
		s.Realms = append(s.Realms, id)
		if site, _, ok := id.Folder(); ok {
			s.Realms = append(s.Realms, site.Realm())
		}
		s.Logins = slices.AppendSeq(s.Logins, maps.Keys(policy.Bundle.Realms[id].Members))
	}
	slices.Sort(s.Logins)
	s.Logins = slices.Compact(s.Logins)
	return s
}

// Make plans a deployment. A backfill in it is not counted yet; see [Backfill.Count].
func Make(policy *compile.Policy, target Target, options Options) *Plan {
	p := &planner{Plan: &Plan{Against: target.Name}, policy: policy, target: target, options: options}
	if p.rows = target.State; p.rows == nil {
		p.rows = assumedRows(target.Bundle)
	}
	p.tables = p.rows.Tables
	if !target.Live {
		p.tables = assumedTables(p.rows.Tables)
	}
	// Both sides have the policy's catalog: a deployment changes rows, not Sakai's code.
	have := &bundle.Bundle{Catalog: policy.Bundle.Catalog, SiteTypes: policy.Bundle.SiteTypes, UserTypes: policy.Bundle.UserTypes, Realms: target.Bundle.Realms}
	want := p.desired(have)
	for _, id := range mapkeys.Union(have.Realms, want.Realms) {
		p.realmSteps(id, want)
	}
	p.result = want.Realms
	p.compare(have, want)
	if options.Backfill {
		since := have
		if options.Since != nil {
			since = options.Since.Bundle
		}
		p.planBackfill(since, want)
		p.addBackfillToVerdict()
	}
	p.checkNames()
	return p.Plan
}

// compare sets the plan's report. The plan has notes of its own on what it leaves alone.
func (p *planner) compare(have, want *bundle.Bundle) {
	learners := bundle.LearnersOf(append(p.policy.Bundles(), p.target.Bundle)...)
	p.Report = diff.CompareWith(have, want, diff.Options{Learners: learners})
	p.Report.Notes = []string{}
	p.Report.Superusers = []bundle.Login{}
	p.Report.Partial = false
	review.AddCommands(p.Report,
		review.Side{Policy: p.target.Policy, Args: []string{p.target.Name}},
		review.Side{Policy: p.policy, Args: []string{p.policy.Name}})
}

// addBackfillToVerdict allows for a backfill with Since, which changes sites though the templates stay as they are.
func (p *planner) addBackfillToVerdict() {
	for move := range p.Backfill.moves {
		if len(move.Add) > 0 {
			p.Report.Access = p.Report.Access.With(diff.Add)
		}
		if len(move.Remove) > 0 {
			p.Report.Access = p.Report.Access.With(diff.Remove)
		}
	}
}

type planner struct {
	*Plan
	policy  *compile.Policy
	target  Target
	options Options
	rows    *sakaidb.State
}

func mergeKeys[K comparable, V any](a, b map[K]V) map[K]V {
	all := map[K]V{}
	maps.Copy(all, a)
	maps.Copy(all, b)
	return all
}

func (p *planner) note(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
}

func (p *planner) block(format string, args ...any) {
	p.Blockers = append(p.Blockers, fmt.Sprintf(format, args...))
}

// assumedTables fills in the tables that a file leaves out, in the letter case of those that it has.
func assumedTables(known sakaidb.Spelling) sakaidb.Spelling {
	tables := sakaidb.Spelling{}
	for _, t := range append(slices.Concat(sakaidb.Stages...), sakaidb.SiteUsers) {
		if tables[t] = string(t); known[sakaidb.Realms] == strings.ToLower(string(sakaidb.Realms)) {
			tables[t] = strings.ToLower(string(t))
		}
	}
	maps.Copy(tables, known)
	return tables
}

// assumedRows returns the rows that a bundle stands for. It has no tables, which marks it as assumed.
func assumedRows(b *bundle.Bundle) *sakaidb.State {
	s := &sakaidb.State{Realms: map[bundle.RealmID]*sakaidb.Realm{}}
	for id, realm := range b.Realms {
		rows := &sakaidb.Realm{MaintainRole: realm.MaintainRole, Row: newRealmRow(), Roles: map[bundle.RoleName]sakaidb.Role{}}
		for name, role := range realm.Roles {
			stored := sakaidb.Role{Permissions: role.Permissions}
			if described := describe(nil, role); len(role.Permissions) == 0 || !isBlank(described) {
				stored.Described = described
			}
			rows.Roles[name] = stored
		}
		for _, login := range slices.Sorted(maps.Keys(realm.Members)) {
			rows.Members = append(rows.Members, sakaidb.Member{Login: login, Role: realm.Members[login], Flags: ownMembership()})
		}
		s.Realms[id] = rows
	}
	return s
}

// names are rows of SAKAI_REALM_ROLE and SAKAI_REALM_FUNCTION.
type names struct {
	Roles     []bundle.RoleName `json:"roles,omitempty"`
	Functions bundle.Set        `json:"permissions,omitempty"`
}

// needed returns the names that must have rows before the steps and the backfill can run.
func needed(steps []Step, backfill *Backfill) names {
	var n names
	for _, s := range steps {
		n.Functions = n.Functions.Union(s.Add)
		if len(s.Add) > 0 || s.Table == sakaidb.Descriptions && s.After != nil {
			n.Roles = append(n.Roles, s.Role)
		}
		for _, column := range roleColumns {
			if role := s.After.Text(column); role != "" {
				n.Roles = append(n.Roles, bundle.RoleName(role))
			}
		}
	}
	for move := range backfill.moves {
		n.Roles, n.Functions = append(n.Roles, move.Role), n.Functions.Union(move.Add)
	}
	slices.Sort(n.Roles)
	n.Roles = slices.Compact(n.Roles)
	return n
}

// checkNames finds the names that are new, and blocks those that MySQL would take for others.
func (p *planner) checkNames() {
	n := needed(p.Steps, p.Backfill)
	newRoles := freshNames(p, "role", n.Roles, p.rows.RoleKeys)
	newFunctions := freshNames(p, "permission", n.Functions, p.rows.FunctionKeys)
	if p.target.State != nil {
		p.newNames = names{newRoles, newFunctions}
	}
	var created []bundle.RealmID
	for _, s := range p.Steps {
		if s.Table == sakaidb.Realms && s.Before == nil {
			created = append(created, s.Realm)
		}
	}
	freshNames(p, "realm", created, p.rows.Realms)
}

func freshNames[S ~string, V any](p *planner, what string, wanted []S, existing map[S]V) []S {
	taken := make(map[string]S, len(existing))
	for name := range existing {
		taken[text.Fold(string(name))] = name
	}
	var fresh []S
	for _, name := range wanted {
		if _, ok := existing[name]; ok {
			continue
		}
		if other, ok := taken[text.Fold(string(name))]; ok {
			p.block("MySQL takes the %s %q for %q, which is there too: spell them the same, or choose another name", what, name, other)
		}
		fresh, taken[text.Fold(string(name))] = append(fresh, name), name
	}
	return fresh
}
