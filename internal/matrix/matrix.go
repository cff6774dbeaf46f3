// Package matrix lays a source out as a table of roles by permissions.
package matrix

import (
	"cmp"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/mapkeys"
)

// Options choose what a matrix shows. With neither Realm nor SiteType it shows everything.
type Options struct {
	Realm    bundle.RealmID
	SiteType *bundle.Type
	// Effective shows all that each role may do, instead of only what its realm stores.
	Effective bool
	// Base is an earlier state, from which changes are marked.
	Base *compile.Policy
	// Doubts say why Base may not be the state that was asked for.
	Doubts []string
}

// A Matrix has a column for each role of each group, and a row for each permission that any of them has.
type Matrix struct {
	// Source is the source as the user wrote it, and Name is what a heading calls it.
	Source    string  `json:"source"`
	Name      string  `json:"-"`
	Effective bool    `json:"effective"`
	Compared  bool    `json:"compared"`
	Groups    []Group `json:"groups"`
	Rows      []Row   `json:"rows"`
	// Omitted names the existing_sites blocks. The table does not show what they change.
	Omitted []string `json:"omitted_existing_sites,omitempty"`
	// Notes are the doubts about the base. A file is read by people who did not see the command run.
	Notes []string `json:"notes,omitempty"`
}

// A Group is the roles of one realm or context.
type Group struct {
	// Realm is the realm that is shown. For a type with no template, it is the id that its template would have.
	Realm bundle.RealmID    `json:"realm"`
	Title string            `json:"title"`
	Roles []bundle.RoleName `json:"roles"`
}

// A Row is one permission. Cells has a list for each group, with a cell for each of its roles.
type Row struct {
	Permission  bundle.Permission `json:"permission"`
	Tool        string            `json:"tool"`
	Description string            `json:"description"`
	Access      bundle.Access     `json:"access"`
	Cells       [][]Cell          `json:"cells"`
}

// A Cell says whether, and how, a role has a permission.
type Cell struct {
	Mark Mark `json:"mark,omitempty"`
	// From says where a permission that is not direct comes from.
	From   string `json:"from,omitempty"`
	Change Change `json:"change,omitempty"`
}

// A Mark is the way in which a role has a permission. It is empty if the role lacks it.
type Mark string

// The marks.
const (
	Direct    Mark = "direct"    // granted to the role itself
	Inherited Mark = "inherited" // stored in the realm, through extends
	Indirect  Mark = "indirect"  // not stored in the role: through the helper, .auth, another realm or an implication
)

// A Change says how a cell differs from the base.
type Change string

// The changes.
const (
	Added   Change = "added"
	Removed Change = "removed"
)

// A section is one group of columns, with the permissions of its roles in the policy and in the base.
type section struct {
	view
	names       []bundle.RoleName
	now, before map[bundle.RoleName]bundle.Set
}

// Build returns the matrix of a source.
func Build(policy *compile.Policy, o Options) (*Matrix, error) {
	views, err := chooseViews(policy.Bundle, o)
	if err != nil {
		return nil, err
	}
	m := &Matrix{
		Source:    policy.Name,
		Name:      headingName(policy.Name),
		Effective: o.Effective,
		Compared:  o.Base != nil,
		Groups:    []Group{},
		Rows:      []Row{},
		Notes:     o.Doubts,
	}
	for _, block := range policy.Bundle.ExistingSites {
		m.Omitted = append(m.Omitted, block.Name)
	}
	base := cmp.Or(o.Base, policy)
	var sections []section
	var all bundle.Set
	for _, v := range views {
		s := section{view: v, now: v.roles(policy.Bundle), before: v.roles(base.Bundle)}
		s.names = mapkeys.Union(s.now, s.before)
		if len(s.names) == 0 {
			continue
		}
		for _, name := range s.names {
			all = all.Union(s.now[name]).Union(s.before[name])
		}
		sections = append(sections, s)
		m.Groups = append(m.Groups, Group{Realm: v.realm, Title: v.title, Roles: s.names})
	}
	for _, p := range all {
		entry := policy.Bundle.Catalog.Permissions[p]
		row := Row{
			Permission:  p,
			Tool:        cmp.Or(entry.Tool, "other"),
			Description: entry.Description,
			Access:      entry.Access,
		}
		for _, s := range sections {
			row.Cells = append(row.Cells, s.cells(policy, p))
		}
		m.Rows = append(m.Rows, row)
	}
	slices.SortStableFunc(m.Rows, func(a, b Row) int { return cmp.Compare(a.Tool, b.Tool) })
	return m, nil
}

// cells returns a cell for each role of the section.
func (s section) cells(policy *compile.Policy, p bundle.Permission) []Cell {
	cells := make([]Cell, len(s.names))
	for i, role := range s.names {
		has := s.now[role].Has(p)
		had := s.before[role].Has(p)
		if has {
			cells[i] = s.heldCell(policy, role, p)
		}
		switch {
		case has && !had:
			cells[i].Change = Added
		case had && !has:
			cells[i].Change = Removed
		}
	}
	return cells
}
