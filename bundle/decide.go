package bundle

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Place is the kind of thing that a permission is checked on.
type Place int

// The places.
const (
	InSite      Place = iota // a site, one of its folders or one of its wiki pages
	InGroup                  // an item limited to a group that the person belongs to
	InWorkspace              // a person's workspace
	OnAccount                // no site at all, as when creating one
)

// A Question asks whether a person has a permission in some place. With only
// Permission set, it is about a signed-in non-member in a site of no type.
type Question struct {
	Permission Permission

	// Role is the person's role in the site, if any.
	Role RoleName
	// User adds the roles that this login holds as a member.
	User     Login
	UserType Type
	// Anonymous is for someone who is not signed in. So is the Role [Anon].
	Anonymous bool

	Place Place
	// Site names a site that the bundle holds. Without it, the question is
	// about a new site of type SiteType.
	Site     SiteID
	SiteType Type
	// Folder is a path in the site's Resources; "/" is the top folder.
	Folder string
	// Page names a page of the site's wiki.
	Page string
}

// A Decision is the answer to a [Question], with its reasons.
type Decision struct {
	Allowed bool

	// Grants lists every stored row that gives the permission. It is empty for
	// Sakai's two built-in superusers, and may be filled in a denial by a wiki page.
	Grants []Grant

	// Realms and Roles are what was consulted.
	Realms []RealmID
	Roles  []RoleName

	// Superuser is true for a person who may do anything anywhere.
	Superuser bool

	// AllGroups lists the rows that give the tool's all.groups permission in the
	// site. If there are any, a question about a group was decided as in the site.
	AllGroups []Grant

	// PageLimits lists the roles whose limit on the wiki page overrides Grants.
	PageLimits []RoleName
}

// Errors that [Bundle.Decide] wraps, so that a misspelled name is never a "no".
var (
	ErrNoSite = errors.New("no such site")
	ErrNoRole = errors.New("no such role")
)

// Decide answers a question as Sakai's security service would. It does not
// apply the catalog's prerequisites: each tool tests those for itself.
func (b *Bundle) Decide(q Question) (Decision, error) {
	if q.Anonymous && q.Role == "" {
		q.Role = Anon
	}
	if err := q.validate(); err != nil {
		return Decision{}, err
	}
	site, siteType, err := b.locate(q)
	if err != nil {
		return Decision{}, err
	}

	var d Decision
	c := b.checkFor(q, site)
	d.Roles = q.roles(c)
	if q.Place == InGroup {
		d.AllGroups = c.grants(b.Catalog, d.Roles, allGroups(q.Permission))
		if len(d.AllGroups) == 0 {
			c = b.groupCheck(site, siteType)
			d.Roles = q.roles(slices.Concat(b.layer(site, ViaSite), c))
		}
	}
	d.Realms = c.realmIDs()
	d.Grants = c.grants(b.Catalog, d.Roles, q.Permission)
	d.Allowed = len(d.Grants) > 0
	if page, ok := b.Sites[q.Site].WikiPages[q.Page]; ok && d.Allowed {
		d.PageLimits = page.limits(d, q.Permission)
		d.Allowed = len(d.PageLimits) == 0
	}

	super := b.superuserGrants(q)
	d.Superuser = len(super) > 0 || q.User.BuiltInSuperuser()
	d.Allowed = d.Allowed || d.Superuser
	d.Grants = append(d.Grants, super...)
	return d, nil
}

func (q Question) validate() error {
	switch {
	case q.Permission == "":
		return errors.New("the question names no permission")
	case q.Anonymous && q.Role != Anon, q.Role == Anon && (q.User != "" || q.UserType != ""):
		return errors.New("someone who is not signed in has no role, login or account type")
	case q.Site != "" && q.SiteType != "":
		return errors.New("ask about a site or a site type, not both")
	case q.Place != InSite && q.Place != InGroup && (q.Site != "" || q.SiteType != ""):
		return errors.New("an account or a workspace has no site or site type")
	case q.Place == OnAccount && q.Role != "" && !q.Role.Public():
		return errors.New("a role is held in a site, not on an account")
	case q.Folder != "" && q.Page != "":
		return errors.New("ask about a folder or a wiki page, not both")
	case (q.Folder != "" || q.Page != "") && q.Site == "":
		return errors.New("a folder or wiki page belongs to one site: name the site")
	case (q.Folder != "" || q.Page != "") && q.Place != InSite:
		return errors.New("a folder or wiki page cannot be combined with a group")
	case strings.Contains("/"+q.Folder+"/", "/../") || strings.HasPrefix(q.Folder, folderPrefix):
		return errors.New(`name a folder from the top of the site's Resources, like "Labs/Week 1"`)
	}
	return nil
}

// locate returns the realm that stands for the question's site, and that site's type.
func (b *Bundle) locate(q Question) (RealmID, Type, error) {
	var id RealmID
	siteType := q.SiteType
	switch {
	case q.Place == OnAccount:
		return "", "", nil
	case q.Place == InWorkspace:
		id = b.workspaceTemplate()
	case q.Site != "":
		id, siteType = q.Site.Realm(), b.Sites[q.Site].Type
		if _, ok := b.Realms[id]; !ok {
			return "", "", fmt.Errorf("%w: %q", ErrNoSite, q.Site)
		}
	default:
		id = b.Template(SiteTemplate, q.SiteType)
	}
	if q.Role != "" && !q.Role.Public() && !b.Realms[id].HasRole(q.Role) {
		if id == "" {
			return "", "", fmt.Errorf("%w: %q, as there is no template for such a site", ErrNoRole, q.Role)
		}
		return "", "", fmt.Errorf("%w: %q in %s", ErrNoRole, q.Role, id)
	}
	return id, siteType, nil
}

// checkFor returns the realms consulted for a question, groups aside.
func (b *Bundle) checkFor(q Question, site RealmID) check {
	switch {
	case q.Place == OnAccount:
		return append(b.accountTemplates(q.UserType), b.layer(Helper, ViaHelper)...)
	case q.Folder != "":
		return append(b.folders(q.Site.FolderRealm(q.Folder)), b.siteCheck(site)...)
	}
	return append(b.siteCheck(site), b.accountTemplates(q.UserType)...)
}

// roles returns the role names that the person has in a check, the most specific first.
func (q Question) roles(c check) []RoleName {
	roles := q.Role.WithPublic()
	if q.User == "" {
		return roles
	}
	held := slices.DeleteFunc(c.memberRoles(q.User), func(n RoleName) bool { return slices.Contains(roles, n) })
	return slices.Insert(roles, slices.Index(roles, Auth), held...)
}

// superuserGrants reads /site/!admin alone: the helper makes nobody a superuser.
func (b *Bundle) superuserGrants(q Question) []Grant {
	if q.Role == Anon {
		return nil // Sakai refuses a missing user id before it looks at the realm.
	}
	if q.Site.Realm() != AdminSite {
		q.Role = ""
	}
	c := b.layer(AdminSite, ViaSuperuser)
	return c.grants(b.Catalog, q.roles(c), "site.upd")
}

// allGroups returns the permission that lifts the group limit for p's tool.
func allGroups(p Permission) Permission {
	tool, _, _ := strings.Cut(string(p), ".")
	return Permission(tool + ".all.groups")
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
