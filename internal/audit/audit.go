// Package audit checks every existing site and group against a policy.
package audit

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A Report is the outcome of an audit.
type Report struct {
	Sites      int `json:"sites"`
	Groups     int `json:"groups"`
	Workspaces int `json:"workspaces"`
	// Violations are failed asserts and lint findings; Drift is every other difference.
	Violations []*Item  `json:"violations"`
	Drift      []*Item  `json:"drift"`
	Notes      []string `json:"notes"`
}

// Empty reports whether every site is as the policy would have it.
func (r *Report) Empty() bool { return len(r.Violations)+len(r.Drift) == 0 }

// A Finding is what is amiss with one role, in whichever realms.
type Finding struct {
	Kind Kind `json:"kind"`
	// Of is "site", "group" or "workspace"; SiteType is that of the sites.
	Of         string            `json:"of"`
	SiteType   bundle.Type       `json:"site_type"`
	Role       bundle.RoleName   `json:"role"`
	Permission bundle.Permission `json:"permission,omitempty"`
	// Name is that of the assert or the lint rule; Detail is the rule's message.
	Name   string `json:"name,omitempty"`
	Detail string `json:"detail,omitempty"`
}

// A Kind is a sort of finding.
type Kind string

// The kinds.
const (
	Added       Kind = "added"        // the role has a permission that its template does not give
	Removed     Kind = "removed"      // it lacks one that its template gives
	MissingRole Kind = "missing-role" // the realm lacks a role of its template
	ExtraRole   Kind = "extra-role"   // it has a role that its template lacks
	Cannot      Kind = "assert-cannot"
	Can         Kind = "assert-can"
	Lint        Kind = "lint"
)

// An Item is a finding, and every realm that has it.
type Item struct {
	Finding
	Message string `json:"message"`
	// Realms are those of sites or of groups; Sites has each one's site.
	Realms []bundle.RealmID `json:"realms"`
	Sites  []bundle.SiteID  `json:"sites"`
}

// Run audits the sites that a state has surveyed. The templates, catalog and
// asserts are the policy's. The helper and the account templates are the state's,
// as those decide what holds now.
func Run(policy *compile.Policy, state *sakaidb.State) (*Report, error) {
	if state == nil || !state.Tables.Has(sakaidb.Sites) {
		return nil, errors.New("an audit needs a database, or a dump that has the table SAKAI_SITE")
	}
	a := &auditor{
		policy:            policy,
		judgeOfPolicy:     bundle.NewJudge(policy.Bundle),
		workspaceTemplate: policy.Bundle.Effective(bundle.WorkspaceContext).Template,
		types:             policy.Bundle.Types(bundle.SiteContext),
		report:            &Report{Violations: []*Item{}, Drift: []*Item{}, Notes: []string{}},
		cases:             map[roleCase]*caseRealms{},
		siteRoles:         map[bundle.SiteID]*siteRoles{},
		roleLists:         map[string]*siteRoles{},
	}
	// Sites first, as a group is judged with its site's roles.
	orphans := 0
	for _, groups := range []bool{false, true} {
		for realm := range state.Surveyed {
			if realm.IsGroup != groups {
				continue
			}
			if realm.Orphan {
				orphans++
			}
			a.file(realm)
		}
	}
	if orphans > 0 {
		a.report.Notes = append(a.report.Notes, fmt.Sprintf("%s with no site in %s: taken to be of no type.", text.Count(orphans, "realm"), sakaidb.Sites))
	}
	if err := a.judge(state.Bundle()); err != nil {
		return nil, err
	}
	return a.report, nil
}

type auditor struct {
	policy            *compile.Policy
	judgeOfPolicy     *bundle.Judge
	workspaceTemplate bundle.RealmID
	types             []bundle.Type

	report *Report
	cases  map[roleCase]*caseRealms

	// siteRoles has each site's roles, for its groups. Sites with the same roles share one of roleLists.
	siteRoles map[bundle.SiteID]*siteRoles
	roleLists map[string]*siteRoles
}

// judge turns the cases into the report's items, the most widespread first.
func (a *auditor) judge(live *bundle.Bundle) error {
	items := map[Finding]*Item{}
	note := func(c roleCase, f Finding) {
		f.Of, f.SiteType, f.Role = c.of, c.siteType, c.role
		if items[f] == nil {
			items[f] = &Item{Finding: f}
		}
		items[f].Realms = append(items[f].Realms, a.cases[c].realms...)
	}
	cases := slices.Collect(maps.Keys(a.cases))
	for _, c := range cases {
		a.drift(c, note)
	}
	if err := a.violations(cases, live, note); err != nil {
		return err
	}
	for _, item := range items {
		slices.Sort(item.Realms)
		item.Realms = slices.Compact(item.Realms)
		item.Sites = make([]bundle.SiteID, len(item.Realms))
		for i, id := range item.Realms {
			item.Sites[i], _, _ = sakaidb.SiteOf(id)
		}
		if item.Message = item.message(); item.Name != "" {
			a.report.Violations = append(a.report.Violations, item)
		} else {
			a.report.Drift = append(a.report.Drift, item)
		}
	}
	for _, list := range [][]*Item{a.report.Violations, a.report.Drift} {
		slices.SortFunc(list, func(x, y *Item) int {
			return cmp.Or(cmp.Compare(x.Kind.rank(), y.Kind.rank()), cmp.Compare(x.Name, y.Name), cmp.Compare(len(y.Realms), len(x.Realms)), cmp.Compare(x.Message, y.Message))
		})
	}
	return nil
}

func (k Kind) rank() int {
	return map[Kind]int{Lint: 1, MissingRole: 1, ExtraRole: 2}[k]
}

func (a *auditor) drift(c roleCase, note func(roleCase, Finding)) {
	expected, inTemplate := a.policy.Bundle.Realms[c.template].Roles[c.role]
	exists := c.realm.own != absent
	// Since 22 a group has the roles of its site, whatever its template has.
	fitted := c.of == "group" && !a.policy.Bundle.Catalog.Release.Legacy()
	inSite := c.site.own != absent
	switch actual := a.cases[c].roles[c.role].Permissions; {
	case c.template == "", !exists && !inTemplate:
	case !exists && (!fitted || inSite):
		note(c, Finding{Kind: MissingRole})
	case !inTemplate && (!fitted || !inSite):
		note(c, Finding{Kind: ExtraRole})
	case exists && inTemplate:
		for _, p := range actual.Minus(expected.Permissions) {
			note(c, Finding{Kind: Added, Permission: p})
		}
		for _, p := range expected.Permissions.Minus(actual) {
			note(c, Finding{Kind: Removed, Permission: p})
		}
	}
}

func (item *Item) message() string {
	n := len(item.Realms)
	where := text.Count(n, strings.TrimSpace(string(item.SiteType)+" "+item.Of))
	if item.SiteType == "" && item.Of != "workspace" {
		where = text.Count(n, "untyped "+item.Of)
	}
	lack, have := "lack", "have"
	if n == 1 {
		lack, have = "lacks", "has"
	}
	return map[Kind]string{
		Added:       fmt.Sprintf("%s gave %s %s", where, item.Role, item.Permission),
		Removed:     fmt.Sprintf("%s %s %s for %s", where, lack, item.Permission, item.Role),
		MissingRole: fmt.Sprintf("%s %s the role %s", where, lack, item.Role),
		ExtraRole:   fmt.Sprintf("%s %s the extra role %s", where, have, item.Role),
		Cannot:      fmt.Sprintf("In %s, %s has %s", where, item.Role, item.Permission),
		Can:         fmt.Sprintf("In %s, %s lacks %s", where, item.Role, item.Permission),
		Lint:        fmt.Sprintf("In %s: %s", where, item.Detail),
	}[item.Kind]
}
