package deploy

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/existing"
	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A Backfill is what a plan does to existing sites. It carries changes of templates into the realms
// that were copied from them, and holds sites to the existing_sites blocks. Journals store it as JSON.
type Backfill struct {
	Classes []*Class `json:"classes"`
	// Types are the site types that have a template before or after the plan. Any other gets the default template.
	Types     []bundle.Type `json:"types"`
	SkipSites []string      `json:"skip_sites"`
	// Own are the realms of sites that the policy states itself.
	Own []bundle.RealmID `json:"own"`
	// Blocks override the classes for the permissions that they grant or revoke.
	Blocks []*Block `json:"existing_sites,omitempty"`
	// BlocksOnly is true if no change of a template was asked for.
	BlocksOnly bool `json:"blocks_only,omitempty"`

	// Counts is nil until the sites have been looked at.
	Counts *Counts `json:"-"`
	// skip and own are SkipSites and Own in a form for matching, made on first use.
	skip *existing.Matcher
	own  map[string]bool
}

// A Kind is a sort of existing realm.
type Kind string

// The kinds.
const (
	Site      Kind = "site"
	Group     Kind = "group"
	Workspace Kind = "workspace"
	Folder    Kind = "folder" // has no template, and so no class
)

// A Class is the existing realms of one kind and site type, which all follow one template.
// The empty type stands for every type that is not in [Backfill.Types].
type Class struct {
	Kind  Kind        `json:"kind"`
	Type  bundle.Type `json:"type,omitempty"`
	Moves []*Move     `json:"moves"`
	// Former, if set, is a block that has been removed from the policy. The class then covers only
	// that block's sites, and its moves set the block's permissions back to those of the template.
	Former *Selector `json:"former,omitempty"`
}

// A Move is the change to one role: from a changed template, or from a block's grants and revokes.
type Move struct {
	Role   bundle.RoleName `json:"role"`
	Add    bundle.Set      `json:"add"`
	Remove bundle.Set      `json:"remove"`
	// New is set if the template gains the role. It is the role's row of SAKAI_REALM_ROLE_DESC.
	New sakaidb.Values `json:"new,omitzero"`

	// Risk is the highest of what the move does in existing sites. Journals do not keep it.
	Risk diff.Assessment `json:"-"`
}

// Carries reports whether the backfill has a template's change or a block to apply. It may be called on nil.
func (b *Backfill) Carries() bool { return b != nil && len(b.Classes)+len(b.Blocks) > 0 }

// HasBlocks reports whether the backfill applies or ends an existing_sites block. It may be called on nil.
func (b *Backfill) HasBlocks() bool { return b != nil && len(b.selectors()) > 0 }

func (b *Backfill) selectors() []*Selector {
	var selectors []*Selector
	for _, block := range b.Blocks {
		selectors = append(selectors, &block.Selector)
	}
	for _, class := range b.Classes {
		if class.Former != nil {
			selectors = append(selectors, class.Former)
		}
	}
	return selectors
}

// revokes reports whether any block takes something away, and so reaches groups and folders.
func (b *Backfill) revokes() bool { return slices.ContainsFunc(b.Blocks, (*Block).Revokes) }

// idle reports whether the backfill is known to change no row. It may be called on nil.
func (b *Backfill) idle() bool {
	if !b.Carries() {
		return true
	}
	return b.Counts != nil && b.Counts.Rows == Rows{}
}

// Moves yields every move, those of the blocks last. It may be called on nil.
func (b *Backfill) Moves(yield func(*Move) bool) {
	if b == nil {
		return
	}
	var moves []*Move
	for _, class := range b.Classes {
		moves = append(moves, class.Moves...)
	}
	for _, block := range b.Blocks {
		moves = append(moves, block.Moves...)
	}
	slices.Values(moves)(yield)
}

// Whole reports whether a backfill that was read from a file has all its parts. It may be called on nil.
func (b *Backfill) Whole() bool {
	if b == nil {
		return true
	}
	return !slices.Contains(b.Classes, nil) && !slices.Contains(b.Blocks, nil) &&
		!slices.Contains(slices.Collect(b.Moves), nil)
}

// TellsPlusSites reports whether the backfill must tell Sakai Plus sites apart, because they follow
// the lti template and not that of their type. It may be called on nil.
func (b *Backfill) TellsPlusSites() bool {
	return b != nil && len(b.Classes) > 0 && slices.Contains(b.Types, sakaidb.PlusType)
}

// Describe names the realms of a class, in the plural.
func (b *Backfill) Describe(c *Class) string {
	sites := "sites"
	if c.Type != "" {
		sites = string(c.Type) + " sites"
	} else if len(b.Types) > 0 {
		sites = "sites of any type but " + text.And(b.Types)
	}
	switch c.Kind {
	case Group:
		sites = "groups of " + sites
	case Workspace:
		sites = "workspaces"
	default:
	}
	if c.Former != nil {
		return fmt.Sprintf("%s that existing_sites %q selected", sites, c.Former.Name)
	}
	return sites
}

// Survey returns what must be read of the sites to work out the backfill.
func (b *Backfill) Survey() sakaidb.Survey {
	survey := sakaidb.Survey{Roles: []bundle.RoleName{}, Folders: b.revokes()}
	for move := range b.Moves {
		survey.Roles = lists.AppendNew(survey.Roles, move.Role)
		// For a new role it matters only whether the name is taken.
		if move.New == nil {
			survey.Permissions = survey.Permissions.Union(move.Add).Union(move.Remove)
		}
	}
	properties := map[string][]string{}
	for _, s := range b.selectors() {
		maps.Copy(properties, s.Properties)
	}
	survey.Properties = slices.Sorted(maps.Keys(properties))
	return survey
}

// SweepSurvey is [Backfill.Survey] for the run that follows the plan.
//
// If there are only blocks, it leaves out the sites that the plan found no block to select. A block is
// a standing rule, so the next plan finds a site that has come within its reach since. A template's
// change gets no second chance, so then the run looks at every site again.
func (b *Backfill) SweepSurvey() sakaidb.Survey {
	survey := b.Survey()
	if len(b.Classes) == 0 && b.Counts != nil {
		survey.Except = b.Counts.unselected
	}
	return survey
}

// MostRows returns the most grants that the backfill can change in one realm.
func (b *Backfill) MostRows() int {
	byRole := map[bundle.RoleName]bundle.Set{}
	for move := range b.Moves {
		byRole[move.Role] = byRole[move.Role].Union(move.Add).Union(move.Remove)
	}
	rows := 0
	for _, permissions := range byRole {
		rows += len(permissions)
	}
	return rows
}

// kindOf returns "" for a realm that no plan changes, such as a channel's.
func kindOf(realm sakaidb.SiteRealm) Kind {
	switch {
	case realm.Kind == bundle.KindGroup:
		return Group
	case realm.Kind == bundle.KindFolder:
		return Folder
	case realm.Kind != bundle.KindSite:
		return ""
	case realm.IsWorkspace():
		return Workspace
	}
	return Site
}

// templateType returns the type of the template that a realm was copied from.
// It is "" for the default template, and for a workspace.
func templateType(realm sakaidb.SiteRealm, known []bundle.Type) bundle.Type {
	siteType := realm.TemplateType(known)
	if !slices.Contains(known, siteType) || realm.IsWorkspace() {
		return ""
	}
	return siteType
}

// classesOf returns the classes that an existing realm is in. At most one has no former block.
func (b *Backfill) classesOf(realm sakaidb.SiteRealm) []*Class {
	if len(b.Classes) == 0 {
		return nil
	}
	kind := kindOf(realm)
	siteType := templateType(realm, b.Types)
	var classes []*Class
	for _, class := range b.Classes {
		if class.Kind != kind || class.Type != siteType {
			continue
		}
		inScope := class.Former == nil || (!b.owns(realm.SiteID.Realm()) && class.Former.selects(realm))
		if inScope {
			classes = append(classes, class)
		}
	}
	return classes
}

// skipPattern returns a pattern of SkipSites as a block would write it. In SkipSites, a backslash is no escape.
func skipPattern(glob string) string {
	return strings.ReplaceAll(strings.ToValidUTF8(glob, "?"), `\`, `\\`)
}

// skipped returns SkipSites as a selector.
func (b *Backfill) skipped() bundle.SiteSelector {
	var selector bundle.SiteSelector
	for _, glob := range b.SkipSites {
		selector.IDs = append(selector.IDs, skipPattern(glob))
	}
	return selector
}

// skips ignores letter case and accents, as MySQL does.
func (b *Backfill) skips(site bundle.SiteID) bool {
	if len(b.SkipSites) == 0 {
		return false
	}
	if b.skip == nil {
		b.skip = existing.NewMatcher(b.skipped(), false)
	}
	return b.skip.Selects(existing.Site{ID: site})
}

func (b *Backfill) owns(id bundle.RealmID) bool {
	if len(b.Own) == 0 {
		return false
	}
	if b.own == nil {
		b.own = map[string]bool{}
		for _, own := range b.Own {
			b.own[text.Fold(string(own))] = true
		}
	}
	return b.own[text.Fold(string(id))]
}
