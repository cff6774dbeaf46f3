package bundle

import (
	"errors"
	"slices"

	"github.com/realmc/realmc/internal/lists"
)

// A Decision is the answer to a [Question], with its reasons.
type Decision struct {
	Allowed bool

	// Checked is the permission that Sakai looks for. It is the one asked about,
	// except that another replaces site.visit in an unpublished or softly deleted site.
	Checked Permission

	// Grants lists every stored row that gives the permission. It is empty for
	// Sakai's two built-in superusers. If a wiki page denies the permission, Grants
	// still lists the rows that the page overrides.
	Grants []Grant

	// Realms and Roles are what was consulted.
	Realms []RealmID
	Roles  []RoleName

	// Superuser is true for a person who may do anything anywhere.
	Superuser bool

	// AllGroups lists the rows that give the tool's all.groups permission in the
	// site. If there are any, a question about a group was decided as in the site;
	// for an assignment, the group's own grants count as well.
	AllGroups []Grant

	// PageLimits lists the roles whose limit on the wiki page overrides Grants.
	PageLimits []RoleName
}

// Errors that [Bundle.Decide] wraps, so that a misspelled name is never a "no".
var (
	ErrNoSite  = errors.New("no such site")
	ErrNoRole  = errors.New("no such role")
	ErrNoGroup = errors.New("no such group")
	ErrNoRealm = errors.New("no such realm")
)

// Decide answers a question as Sakai's security service would, asked by the tool
// that the permission belongs to. It does not apply the catalog's prerequisites:
// each tool tests those for itself.
func (b *Bundle) Decide(q Question) (Decision, error) {
	if q.Permission == "" {
		return Decision{}, errors.New("the question names no permission")
	}
	s, err := NewJudge(b).Standing(q)
	if err != nil {
		return Decision{}, err
	}
	return s.Decide(q.Permission), nil
}

// Decide answers for one permission, as [Bundle.Decide] does.
func (s *Standing) Decide(p Permission) Decision {
	d := Decision{Checked: s.checked(p), Superuser: s.superuser}
	if s.passesGroups(p) {
		d.AllGroups = s.allGroupsLookup().grants(allGroups(p))
	}
	for _, l := range s.lookupsFor(p) {
		if l != nil {
			d.Realms = lists.AppendNew(d.Realms, l.check.realmIDs()...)
			d.Roles = lists.AppendNew(d.Roles, l.roles...)
			d.Grants = lists.AppendNew(d.Grants, l.grants(d.Checked)...)
		}
	}
	d.Allowed = len(d.Grants) > 0
	if d.Allowed {
		d.PageLimits = s.page.limits(d, p)
		d.Allowed = len(d.PageLimits) == 0
	}
	if s.superuser {
		d.Allowed = true
		d.Grants = append(d.Grants, s.superuserGrants...)
	}
	return d
}

// limits returns the roles whose limit on the page denies what the site allows.
// A limit on the person's own role always does. One on Auth or Anon only voids
// that role's grants, so closing a page to the public leaves it open to members.
func (page WikiPage) limits(d Decision, p Permission) []RoleName {
	if own := d.Roles[0]; page.Revoked[own].Has(p) {
		return []RoleName{own}
	}
	var limits []RoleName
	for _, grant := range d.Grants {
		if !page.Revoked[grant.Role].Has(p) {
			return nil
		}
		limits = append(limits, grant.Role)
	}
	slices.Sort(limits)
	return slices.Compact(limits)
}
