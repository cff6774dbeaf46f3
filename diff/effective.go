package diff

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/mapkeys"
)

// compareEffective compares every context that either side knows. It runs after
// the stored changes are listed, and marks those that come to nothing.
func (c *comparison) compareEffective() {
	contexts := slices.Concat(c.from.Contexts(), c.to.Contexts())
	slices.Sort(contexts)
	felt := map[int]bool{}
	for _, context := range slices.Compact(contexts) {
		from, to := table(c.from, context), table(c.to, context)
		renames := c.renamesIn(context, from, to)
		renamedAway := slices.Collect(maps.Values(renames))
		for _, role := range mapkeys.Union(from.Roles, to.Roles) {
			if slices.Contains(renamedAway, role) {
				continue
			}
			oldName := role
			if name, ok := renames[role]; ok {
				oldName = name
			}
			before, after := from.Roles[oldName], to.Roles[role]
			if slices.Equal(before, after) {
				continue
			}
			for _, p := range before.Union(after) {
				if before.Has(p) != after.Has(p) {
					c.addEffect(Effect{Op: opFor(after.Has(p)), Context: context, Role: role, Permission: p}, oldName, from, to, felt)
				}
			}
		}
	}
	for i := range c.report.Changes {
		if change := &c.report.Changes[i]; change.Kind == KindPermission && !felt[i] {
			c.markNoEffect(change)
		}
	}
}

// table is what holds in a context. A site that the bundle lacks has no roles,
// where a type or a folder falls back.
func table(b *bundle.Bundle, context bundle.Context) bundle.Table {
	t := b.Effective(context)
	if _, isSite := bundle.RealmID(context).Site(); isSite && t.Template == "" {
		return bundle.Table{}
	}
	t.Roles = t.All()
	return t
}

// renamesIn returns the renames that show in a context, by new name.
func (c *comparison) renamesIn(context bundle.Context, from, to bundle.Table) map[bundle.RoleName]bundle.RoleName {
	renames := map[bundle.RoleName]bundle.RoleName{}
	taken := map[bundle.RoleName]bool{}
	for _, id := range c.to.Consulted(context) {
		for name, oldName := range c.renames[id] {
			_, wasThere := from.Roles[name]
			_, oldWasThere := from.Roles[oldName]
			_, isThere := to.Roles[name]
			_, stillThere := to.Roles[oldName]
			if oldWasThere && isThere && !wasThere && !stillThere && renames[name] == "" && !taken[oldName] {
				renames[name], taken[oldName] = oldName, true
			}
		}
	}
	return renames
}

// addEffect records an effect, and in felt the stored changes that bring it about.
func (c *comparison) addEffect(e Effect, oldName bundle.RoleName, from, to bundle.Table, felt map[int]bool) {
	side, role, realm := c.to, e.Role, to.Template
	if e.Op == Remove {
		side, role, realm = c.from, oldName, from.Template
	}
	_, existed := from.Roles[oldName]
	_, exists := to.Roles[e.Role]
	e.WholeRole = existed != exists && !e.Role.Public()
	e.Assessment = c.assessEffect(e)
	e.Reach = Immediate
	kind, _ := e.Context.Split()
	if kind == bundle.SiteContext || kind == bundle.GroupContext || kind == bundle.WorkspaceContext {
		e.Reach = NewOnly
	}
	sources := side.Sources(e.Context, role, e.Permission)
	// A typed account template adds to the base; others take the place of the default.
	switched := from.Template != to.Template && from.Template != "" && to.Template != "" && kind != bundle.UserContext
	e.Cause = ByTemplate
	if !slices.ContainsFunc(sources, func(g bundle.Grant) bool { return g.Permission == e.Permission }) {
		e.Cause = ByImplication
		// If no row changed, the catalog did, and Sakai's code applies to old sites too.
		if !switched && !slices.ContainsFunc(sources, func(g bundle.Grant) bool { _, changed := c.rows[row{g.Realm, g.Role, g.Permission}]; return changed }) {
			e.Reach = Immediate
		}
	}
	for _, source := range sources {
		i, changed := c.rows[row{source.Realm, source.Role, source.Permission}]
		if !changed {
			continue
		}
		change := &c.report.Changes[i]
		felt[i] = true
		if change.Reach == Immediate {
			e.Reach = Immediate
		}
		switch {
		case source.Permission != e.Permission || e.Cause == "" || switched && source.Realm == realm:
		case source.Route == bundle.ViaSiteCopy:
			e.Cause = ByGroupCopy
		default:
			e.Cause = ""
		}
		if source.Role == role && !change.Risk.AtLeast(e.Risk) {
			change.Risk, change.Reason = e.Risk, e.Reason
		}
	}
	c.report.Effective = append(c.report.Effective, e)
}

// markNoEffect looks for what stands in for a permission that comes or goes.
// Nothing is claimed for the helper: older sites may differ from their templates.
func (c *comparison) markNoEffect(change *Change) {
	context, ok := change.Realm.Context()
	if !ok {
		return
	}
	other, wording := c.to, "still given by %s"
	if change.Op == Add {
		other, wording = c.from, "already given by %s"
	}
	if _, holds := table(other, context).Roles[change.Role]; !holds {
		return
	}
	sources := other.Sources(context, change.Role, change.Permission)
	if len(sources) == 0 {
		return
	}
	source := sources[0]
	giver := string(source.Realm)
	if source.Role != change.Role {
		giver = fmt.Sprintf("%s in %s", source.Role, source.Realm)
	}
	if source.Permission != change.Permission {
		giver = fmt.Sprintf("%s in %s", source.Permission, source.Realm)
	}
	change.NoEffect = fmt.Sprintf(wording, giver)
	// A grant that something else gave until now still matters: it outlasts that.
	if _, existed := c.from.Realms[change.Realm]; change.Op == Remove || !existed {
		change.Risk, change.Reason = Low, ""
	}
}
