// Package diff reports what changed between two bundles: what Sakai would store
// differently, what people could do differently, when, and at what risk.
package diff

import (
	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/mapkeys"
)

// A Report is the difference between two bundles. Its lists are sorted, and never nil.
type Report struct {
	// Changes are the stored differences. A realm or role that comes or goes is
	// listed, and so is each of its permissions.
	Changes []Change `json:"changes"`
	// Effective are the differences in what holds.
	Effective []Effect `json:"effective"`

	// Gaps and Notes inform a reviewer, and are not differences.
	Gaps  []Gap    `json:"upgrade_gaps"`
	Notes []string `json:"notes"`
	// Superusers are those whom the new side lists while the old side states no
	// members at all. Whether they are new cannot be told, so they count as high risk.
	Superusers []bundle.Login `json:"unverified_superusers"`
}

// Empty reports whether the two sides are the same.
func (r *Report) Empty() bool { return len(r.Changes) == 0 && len(r.Effective) == 0 }

// Risk returns the highest risk in the report, or "" if there is none.
func (r *Report) Risk() Risk {
	var highest Risk
	if len(r.Superusers) > 0 {
		return High
	}
	for _, c := range r.Changes {
		highest = highest.max(c.Risk)
	}
	for _, e := range r.Effective {
		highest = highest.max(e.Risk)
	}
	return highest
}

// Op says what happens to a thing.
type Op string

// The operations.
const (
	Add    Op = "add"
	Remove Op = "remove"
	Modify Op = "change"
	Rename Op = "rename"
)

// Kind says what sort of thing a change is about.
type Kind string

// The kinds. The last three are not stored in realms.
const (
	KindRealm        Kind = "realm"
	KindRole         Kind = "role"
	KindPermission   Kind = "permission"
	KindMaintainRole Kind = "maintain_role"
	KindMember       Kind = "member"
	KindDescription  Kind = "description"
	KindProviderOnly Kind = "provider_only"
	KindSiteType     Kind = "site_type"
	KindJoinerRole   Kind = "joiner_role"
	KindWikiLimit    Kind = "wiki_limit"
)

// Reach says when a change is felt.
type Reach string

// The reaches.
const (
	Immediate Reach = "immediate" // as soon as it is deployed
	NewOnly   Reach = "new-only"  // only in sites, groups and workspaces made afterwards
)

// reachOf returns the reach of a change to a realm.
func reachOf(id bundle.RealmID) Reach {
	kind, _ := id.Template()
	if kind == bundle.SiteTemplate || kind == bundle.GroupTemplate || id == bundle.WorkspaceTemplate || id == bundle.RoleTemplate {
		return NewOnly
	}
	return Immediate
}

// A Change is one stored difference.
type Change struct {
	Op    Op             `json:"op"`
	Kind  Kind           `json:"kind"`
	Realm bundle.RealmID `json:"realm"`
	// Role is the role's new name, if it is renamed.
	Role       bundle.RoleName   `json:"role,omitempty"`
	Permission bundle.Permission `json:"permission,omitempty"`
	Member     bundle.Login      `json:"member,omitempty"`
	Page       string            `json:"page,omitempty"`

	// From and To are the old and new value of whatever is changed or renamed.
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`

	Reach Reach `json:"reach"`
	Assessment

	// NoEffect, if not empty, says why nobody's access changes.
	NoEffect string `json:"no_effect,omitempty"`
	// Like is set for a new role that is close to another.
	Like *Likeness `json:"like,omitempty"`
}

// A Likeness describes a new role by one that the reviewer has seen, as that is on the new side.
type Likeness struct {
	Realm bundle.RealmID  `json:"realm"`
	Role  bundle.RoleName `json:"role"`
	Plus  bundle.Set      `json:"plus"`
	Minus bundle.Set      `json:"minus"`
}

// An Effect is a permission that a role gains or loses in a context.
type Effect struct {
	Op         Op                `json:"op"`
	Context    bundle.Context    `json:"context"`
	Role       bundle.RoleName   `json:"role"`
	Permission bundle.Permission `json:"permission"`

	Reach Reach `json:"reach"`
	Assessment

	// Cause is empty if a stored change to the same permission shows the effect.
	Cause Cause `json:"cause,omitempty"`
	// WholeRole is true if the context has the role on one side only.
	WholeRole bool `json:"whole_role,omitempty"`
}

// A Cause says how an effect comes about that no stored change shows.
type Cause string

// The causes.
const (
	ByTemplate    Cause = "template"    // another template is chosen, or groups are made differently
	ByImplication Cause = "implication" // another permission implies it
	ByGroupCopy   Cause = "group-copy"  // new groups copy the role from their site
)

// Compare returns what it takes to get from one bundle to another.
func Compare(from, to *bundle.Bundle) *Report {
	c := &comparison{
		from: from, to: to,
		report:  &Report{Changes: []Change{}, Effective: []Effect{}, Gaps: []Gap{}, Notes: []string{}, Superusers: []bundle.Login{}},
		renames: map[bundle.RealmID]map[bundle.RoleName]bundle.RoleName{},
		rows:    map[row]int{},
		access:  map[bundle.Permission]bundle.Access{},
	}
	for _, id := range mapkeys.Union(from.Realms, to.Realms) {
		c.compareRealm(id)
	}
	c.findLikenesses()
	c.compareEffective()
	c.compareCatalogs()
	c.findGaps()
	return c.report
}

// A comparison is the state of one Compare.
type comparison struct {
	from, to *bundle.Bundle
	report   *Report

	// renames maps each realm's new role names to the old ones.
	renames map[bundle.RealmID]map[bundle.RoleName]bundle.RoleName
	// rows has the index in report.Changes of each permission that comes or goes.
	rows   map[row]int
	access map[bundle.Permission]bundle.Access
}

type row struct {
	realm      bundle.RealmID
	role       bundle.RoleName
	permission bundle.Permission
}
