package audit

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A noteList says what an audit did not read, or could not judge.
type noteList []string

func (n *noteList) addf(format string, args ...any) { *n = append(*n, fmt.Sprintf(format, args...)) }

func (a *auditor) notes() []string {
	var notes noteList
	notes.addf("Not audited: %s, such as the templates and %s. Run diff and lint on the database for those.",
		text.Count(len(a.state.Realms), "policy realm"), bundle.AdminSite)
	for _, sentence := range explain.MembersEverywhere(a.live) {
		notes.addf("%s.", sentence)
	}
	a.noteTables(&notes)
	a.noteRealms(&notes)
	for _, rule := range a.policy.Asserts {
		a.noteAssert(&notes, rule)
	}
	for _, block := range a.policy.Bundle.ExistingSites {
		a.noteBlock(&notes, block)
	}
	return notes
}

func (a *auditor) noteTables(notes *noteList) {
	tables := a.state.Tables
	if !tables.Has(sakaidb.Members) {
		notes.addf("%s was not read: people are not counted, and roles that are held but have no rows are not seen.",
			sakaidb.Members)
	}
	if !tables.Has(sakaidb.Descriptions) {
		notes.addf("%s was not read: roles with no permissions are not seen.", sakaidb.Descriptions)
	}
	if _, hasPlus := a.state.Sites[sakaidb.PlusOrigin]; hasPlus && !tables.Has(sakaidb.SiteProperties) {
		notes.addf("%s was not read: Sakai Plus sites are compared with the template of their type.",
			sakaidb.SiteProperties)
	}
}

func (a *auditor) noteRealms(notes *noteList) {
	var orphans, uncompared, workspaces int
	var others []bundle.RealmID
	for _, r := range a.realms {
		if r.site != nil && r.site.orphan {
			orphans++
		}
		if key := a.classify(r); key.isCopy() && key.template == "" {
			uncompared++
		}
		if r.of == sakaidb.OfWorkspace {
			workspaces++
		}
		if r.of == sakaidb.OfOther {
			others = append(others, r.id)
		}
	}
	if orphans > 0 {
		notes.addf("%s with no site in %s: assumed to have no site type.", text.Count(orphans, "realm"), sakaidb.Sites)
	}
	if uncompared > 0 {
		notes.addf("%s with no template in the policy: not checked for drift.", text.Count(uncompared, "realm"))
	}
	if workspaces > 0 && len(a.policy.Asserts) > 0 {
		const note = "%s: judged by the lint rules alone, as asserts are not about workspaces."
		notes.addf(note, sakaidb.OfWorkspace.Count(workspaces))
	}
	if len(others) > 0 {
		notes.addf("%s of no known kind (%s): checked only for granting too much. "+
			"Asserts with site_types are not checked there, and people are not counted.",
			text.Count(len(others), "realm"), text.Some(others, 2))
	}
}

// noteAssert says where an assert passes only because it checks nothing, as when a name is misspelled.
func (a *auditor) noteAssert(notes *noteList, rule compile.Assert) {
	asked, wasChecked := a.asked[rule.Name]
	if !wasChecked {
		notes.addf(`The assert "%s" applies to no audited realm, so it checked nothing here.`, rule.Name)
		return
	}
	var unmet, unknown []string
	for _, name := range rule.Roles {
		if !rule.Except && !slices.Contains(asked, bundle.RoleName(name.Text)) {
			unmet = append(unmet, name.Text)
		}
	}
	for _, name := range slices.Concat(rule.Can, rule.Cannot) {
		_, inCatalog := a.policy.Bundle.Catalog.Permissions[bundle.Permission(name.Text)]
		_, inDatabase := a.state.FunctionKeys[bundle.Permission(name.Text)]
		if !inCatalog && !inDatabase {
			unknown = append(unknown, name.Text)
		}
	}
	if len(unmet) > 0 {
		notes.addf(`The assert "%s" was not checked for %s: no realm that it covers has such a role.`,
			rule.Name, text.And(unmet))
	}
	if len(unknown) > 0 {
		notes.addf(`The assert "%s" names %s, which neither the catalog nor the database has.`,
			rule.Name, text.And(unknown))
	}
}

func (a *auditor) noteBlock(notes *noteList, block bundle.ExistingSites) {
	selected := 0
	lacking := map[bundle.RoleName]int{}
	isBlock := func(other bundle.ExistingSites) bool { return other.Name == block.Name }
	for _, r := range a.realms {
		if !r.of.IsSiteRealm() || !slices.ContainsFunc(r.statement.list(), isBlock) {
			continue
		}
		selected++
		for name := range block.Roles {
			if !r.role(name).shape.stored() {
				lacking[name]++
			}
		}
	}
	if selected == 0 {
		notes.addf(`The block "%s" selects no site.`, block.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(lacking)) {
		notes.addf(`The block "%s" skips %s without the role %s.`, block.Name, text.Count(lacking[name], "site"), name)
	}
}
