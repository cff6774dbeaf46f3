package deploy

import (
	"regexp"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A Backfill carries changes of templates into the realms that were copied from them.
// Journals store it as JSON.
type Backfill struct {
	Classes []*Class `json:"classes"`
	// Types are the types that have a template on either side. Any other falls back.
	Types     []bundle.Type `json:"types"`
	SkipSites []string      `json:"skip_sites"`
	// Own are the sites and groups that the policy states itself.
	Own []bundle.RealmID `json:"own"`

	// Counts is nil until the sites have been looked at.
	Counts *Counts `json:"-"`
	// skip and own are SkipSites and Own in a form for matching, made on first use.
	skip []*regexp.Regexp
	own  map[string]bool
}

// A Kind is a sort of realm that is copied from a template.
type Kind string

// The kinds.
const (
	Site      Kind = "site"
	Group     Kind = "group"
	Workspace Kind = "workspace"
)

// A Class is the realms of one kind and type. The empty type is all those that are not among [Backfill.Types].
type Class struct {
	Kind  Kind        `json:"kind"`
	Type  bundle.Type `json:"type,omitempty"`
	Moves []*Move     `json:"moves"`
}

// A Move is the change to one role of a template.
type Move struct {
	Role   bundle.RoleName `json:"role"`
	Add    bundle.Set      `json:"add"`
	Remove bundle.Set      `json:"remove"`
	// New, for a role that the template gains, is its row of role description.
	New sakaidb.Values `json:"new,omitzero"`

	// Risk is the highest of what the move does in existing sites. Journals do not keep it.
	Risk diff.Assessment `json:"-"`
}

// Carries reports whether there is a change of a template to carry. It may be called on nil.
func (b *Backfill) Carries() bool { return b != nil && len(b.Classes) > 0 }

func (b *Backfill) idle() bool {
	return !b.Carries() || b.Counts != nil && b.Counts.Rows == Rows{}
}

// Moves yields every move. It may be called on nil.
func (b *Backfill) Moves(yield func(*Move) bool) {
	if b == nil {
		return
	}
	for _, class := range b.Classes {
		for _, move := range class.Moves {
			if !yield(move) {
				return
			}
		}
	}
}

// Whole reports whether a backfill that was read from a file has all its parts. It may be called on nil.
func (b *Backfill) Whole() bool {
	damaged := func(c *Class) bool { return c == nil || slices.Contains(c.Moves, nil) }
	return b == nil || !slices.ContainsFunc(b.Classes, damaged)
}

// TellsPlusSites reports whether Sakai Plus sites follow another template than their type's. It may be called on nil.
func (b *Backfill) TellsPlusSites() bool {
	return b.Carries() && slices.Contains(b.Types, sakaidb.PlusType)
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
		return "groups of " + sites
	case Workspace:
		return "workspaces"
	default:
		return sites
	}
}

// Survey returns what must be read of the sites to work out the backfill.
func (b *Backfill) Survey() sakaidb.Survey {
	survey := sakaidb.Survey{Roles: []bundle.RoleName{}}
	for move := range b.Moves {
		if !slices.Contains(survey.Roles, move.Role) {
			survey.Roles = append(survey.Roles, move.Role)
		}
		// For a new role it matters only whether the name is taken.
		if move.New == nil {
			survey.Permissions = survey.Permissions.Union(move.Add).Union(move.Remove)
		}
	}
	return survey
}

// classOf returns the class of an existing realm, or nil if its template does not change.
func (b *Backfill) classOf(realm sakaidb.SiteRealm) *Class {
	kind := Site
	if realm.IsGroup {
		kind = Group
	} else if realm.IsWorkspace() {
		kind = Workspace
	}
	siteType := realm.TemplateType(b.Types)
	if !slices.Contains(b.Types, siteType) || realm.IsWorkspace() {
		siteType = ""
	}
	for _, class := range b.Classes {
		if class.Kind == kind && class.Type == siteType {
			return class
		}
	}
	return nil
}

// patterns returns SkipSites, to be matched against folded ids: MySQL ignores their letter case and accents.
func (b *Backfill) patterns() []*regexp.Regexp {
	for _, glob := range b.SkipSites[len(b.skip):] {
		quoted := regexp.QuoteMeta(text.Fold(strings.ToValidUTF8(glob, "?")))
		pattern := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(quoted)
		b.skip = append(b.skip, regexp.MustCompile("(?s)^"+pattern+"$"))
	}
	return b.skip
}

func (b *Backfill) skips(site bundle.SiteID) bool {
	for _, pattern := range b.patterns() {
		if pattern.MatchString(text.Fold(string(site))) {
			return true
		}
	}
	return false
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
