package audit

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// blocks returns the revocations so far. Those of one role share a block if their sites and reasons are the same.
func (m *mender) blocks() []Block {
	taken := map[string]bool{}
	for _, block := range m.before.policy.Bundle.ExistingSites {
		taken[text.Fold(block.Name)] = true
	}
	byName := func(x, y grant) int {
		return cmp.Or(cmp.Compare(x.role, y.role), cmp.Compare(x.permission, y.permission))
	}
	var blocks []Block
	places := map[[3]string]int{}
	for _, g := range slices.SortedFunc(maps.Keys(m.revocations), byName) {
		v := m.revocations[g]
		selector := m.selector(v.sites)
		reason := "Breaks " + text.And(slices.Sorted(slices.Values(v.broken)))
		key := [3]string{string(g.role), reason, strings.Join(selector.IDs, "\x00")}
		if _, known := places[key]; !known {
			places[key] = len(blocks)
			blocks = append(blocks, Block{ExistingSites: bundle.ExistingSites{
				Name:         freeName(g, taken),
				SiteSelector: selector,
				Reason:       reason,
				Roles:        map[bundle.RoleName]bundle.RoleEdit{},
			}})
		}
		block := &blocks[places[key]]
		block.Roles[g.role] = bundle.RoleEdit{Revoke: block.Roles[g.role].Revoke.Union(bundle.Set{g.permission})}
		for _, template := range slices.Sorted(slices.Values(v.templates)) {
			const remark = "The policy's %s gives %s too, so new sites or groups will have it."
			block.Remarks = append(block.Remarks, fmt.Sprintf(remark, template, g.permission))
		}
	}
	return blocks
}

// selector names the sites' types beside their ids, so that lint and asserts judge the block for those types alone.
func (m *mender) selector(sites map[bundle.SiteID]*site) bundle.SiteSelector {
	known := m.before.policy.Bundle.Types(bundle.SiteContext)
	var s bundle.SiteSelector
	for id, site := range sites {
		s.IDs = append(s.IDs, existing.Quote(string(id)))
		t := bundle.Type(strings.TrimRight(string(site.siteType), " "))
		if !m.before.rules.exact {
			t = sakaidb.MatchType(known, t)
		}
		s.Types = lists.AppendNew(s.Types, t)
	}
	slices.Sort(s.IDs)
	slices.Sort(s.Types)
	// In a policy, "default" stands for no type.
	unwritable := func(t bundle.Type) bool { return t == "default" || (t != "" && !writable(string(t))) }
	if slices.ContainsFunc(s.Types, unwritable) {
		s.Types = nil
	}
	return s
}

var notInNames = text.Regexp(`[^a-z0-9]+`)

// freeName returns a name like "revoke-student-asn-grade" that is not taken, and takes it.
func freeName(g grant, taken map[string]bool) string {
	words := text.Fold(fmt.Sprintf("revoke %s %s", g.role, g.permission))
	stem := strings.Trim(notInNames().ReplaceAllString(words, "-"), "-")
	name := stem
	for n := 2; taken[name]; n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	taken[name] = true
	return name
}

// remarkOnSoundRows names the groups and folders that lose a row which broke nothing. No block can spare them.
func (m *mender) remarkOnSoundRows(blocks []Block) {
	sound := map[string][]bundle.RealmID{}
	// A rehearsal has the same realms, in the same order.
	for i, r := range m.before.realms {
		for _, block := range m.after.realms[i].statement.list() {
			for name, edit := range block.Roles {
				isSound := func(p bundle.Permission) bool { return !m.faulty[row{r.id, grant{name, p}}] }
				if slices.ContainsFunc(edit.Revoke.Intersect(r.role(name).permissions), isSound) {
					sound[block.Name] = append(sound[block.Name], r.id)
				}
			}
		}
	}
	for i, block := range blocks {
		if ids := sound[block.Name]; len(ids) > 0 {
			const remark = "A revoke reaches a whole site, so this also removes rows that break nothing, from %s."
			blocks[i].Remarks = append(blocks[i].Remarks, fmt.Sprintf(remark, text.Some(ids, 3)))
		}
	}
}
