package diff

import (
	"cmp"
	"slices"

	"github.com/realmc/realmc/bundle"
)

// Risk says how closely a reviewer must look.
type Risk string

// The risks.
const (
	Low    Risk = "low"
	Medium Risk = "medium"
	High   Risk = "high"
)

// AtLeast reports whether r is level or higher.
func (r Risk) AtLeast(level Risk) bool {
	order := []Risk{Low, Medium, High}
	return slices.Index(order, r) >= slices.Index(order, level)
}

func (r Risk) max(other Risk) Risk {
	if r.AtLeast(other) {
		return r
	}
	return other
}

// An Assessment is what a reviewer needs to judge a change or an effect.
type Assessment struct {
	Risk Risk `json:"risk"`
	// Reason says why the risk is high.
	Reason string `json:"reason,omitempty"`
	// Description is that of the permission, if there is one.
	Description string `json:"description,omitempty"`
}

const (
	siteUpd        bundle.Permission = "site.upd"
	siteVisit      bundle.Permission = "site.visit"
	sectionStudent bundle.Permission = "section.role.student"

	newSuperuser = "makes a superuser"
	lockedOut    = "a site's creator cannot manage it"
)

func high(reason string) Assessment { return Assessment{Risk: High, Reason: reason} }

// accessOf takes the higher of the two sides' levels, so that a change cannot
// lower its own risk by rating the permission anew. Unrated counts as manage.
func (c *comparison) accessOf(p bundle.Permission) bundle.Access {
	access, ok := c.access[p]
	if !ok {
		access = c.from.Catalog.AccessOf(p)
		if after := c.to.Catalog.AccessOf(p); after.AtLeast(access) {
			access = after
		}
		access = cmp.Or(access, bundle.AccessManage)
		c.access[p] = access
	}
	return access
}

func (c *comparison) privileged(p bundle.Permission) bool {
	return c.accessOf(p).AtLeast(bundle.AccessManage)
}

// describe prefers the old words, which the change under review did not write.
func (c *comparison) describe(a Assessment, p bundle.Permission) Assessment {
	a.Description = cmp.Or(c.from.Catalog.Permissions[p].Description, c.to.Catalog.Permissions[p].Description)
	return a
}

func (c *comparison) assess(change Change) Assessment {
	at := row{change.Realm, change.Role, change.Permission}
	switch change.Kind {
	case KindPermission:
		if change.Op == Add {
			return c.describe(c.assessGain(at), at.permission)
		}
		return c.describe(c.assessLoss(at), at.permission)
	case KindWikiLimit:
		return c.describe(Assessment{Risk: Medium}, at.permission)
	case KindMember:
		return c.assessMember(change)
	case KindMaintainRole:
		return c.assessCreator(change.Realm)
	case KindJoinerRole:
		if slices.ContainsFunc(c.holds(c.to, change.Realm, bundle.RoleName(change.To)), c.privileged) && change.To != "" {
			return high("whoever joins can manage the site")
		}
	case KindRealm, KindRole:
		if a := c.assessCreator(change.Realm); a.Risk == High && (change.Kind == KindRealm || change.Op == Rename) {
			return a
		}
		if change.Op == Add {
			return Assessment{Risk: Low} // its permissions speak for themselves
		}
	case KindDescription:
		return Assessment{Risk: Low}
	case KindProviderOnly, KindSiteType:
	}
	return Assessment{Risk: Medium}
}

// holds returns what a role of a realm comes to hold on one side.
func (c *comparison) holds(side *bundle.Bundle, id bundle.RealmID, role bundle.RoleName) bundle.Set {
	if context, ok := id.Context(); ok {
		return side.Effective(context).Roles[role]
	}
	return side.Realms[id].Roles[role].Permissions
}

func isSiteTemplate(id bundle.RealmID) bool {
	kind, _ := id.Template()
	return kind == bundle.SiteTemplate || id == bundle.WorkspaceTemplate
}

// assessCreator is high if creators of the realm's sites could manage them before and cannot now.
func (c *comparison) assessCreator(id bundle.RealmID) Assessment {
	canManage := func(side *bundle.Bundle) bool {
		context, _ := id.Context()
		t := side.Effective(context)
		return t.Template == "" || t.Roles[side.Realms[t.Template].CreatorRole()].Has(siteUpd)
	}
	if site, isSite := id.Site(); (isSiteTemplate(id) || isSite && site[0] != '!') && canManage(c.from) && !canManage(c.to) {
		return high(lockedOut)
	}
	return Assessment{Risk: Medium}
}

func (c *comparison) assessMember(change Change) Assessment {
	gained := c.to.Realms[change.Realm].Roles[change.Role].Permissions
	switch {
	case change.Op == Remove:
	case change.Realm == bundle.AdminSite && gained.Has(siteUpd):
		return high(newSuperuser)
	case everywhere(change.Realm), isSiteTemplate(change.Realm) && slices.ContainsFunc(gained, c.privileged):
		return high("gives one person the role in every site")
	}
	return Assessment{Risk: Medium}
}

// everywhere reports whether the realm is consulted in every site.
func everywhere(id bundle.RealmID) bool {
	kind, _ := id.Template()
	return id == bundle.Helper || kind == bundle.UserTemplate
}

func (c *comparison) assessGain(at row) Assessment {
	access, privileged := c.accessOf(at.permission), c.privileged(at.permission)
	public := at.role.Public() || at.realm == bundle.RoleTemplate
	learner := c.to.IsLearner(at.realm, at.role) || c.from.IsLearner(at.realm, at.role) && at.permission != sectionStudent
	switch {
	case at.realm == bundle.AdminSite && at.permission == siteUpd:
		return high(newSuperuser)
	case public && access.AtLeast(bundle.AccessWrite):
		return high(string(access) + " access for people with no role")
	case privileged && everywhere(at.realm):
		return high(string(access) + " access in every site")
	case privileged && learner:
		return high(string(access) + " access for a learner role")
	case at.permission == sectionStudent && c.from.Realms[at.realm].HasRole(at.role) &&
		slices.ContainsFunc(c.holds(c.to, at.realm, at.role), c.privileged):
		return high("makes a learner role of one that can manage")
	case public, privileged, access == bundle.AccessWrite && everywhere(at.realm):
		return Assessment{Risk: Medium}
	}
	return Assessment{Risk: Low}
}

func (c *comparison) assessLoss(at row) Assessment {
	realm, remains := c.to.Realms[at.realm]
	if !remains {
		realm = c.from.Realms[at.realm]
	}
	_, isSite := at.realm.Site()
	switch {
	case at.permission == siteVisit && (isSite || everywhere(at.realm) || isSiteTemplate(at.realm)):
		return high("the role cannot enter the site")
	case at.permission == siteUpd && at.role == realm.CreatorRole() && (isSite || isSiteTemplate(at.realm)):
		return high("the maintain role cannot manage the site")
	case at.permission == sectionStudent && c.to.Realms[at.realm].HasRole(at.role):
		return high("the role stops counting as a learner, here and in lint")
	case c.privileged(at.permission):
		return Assessment{Risk: Medium}
	}
	return Assessment{Risk: Low}
}

// assessEffect judges an effect as if it were stored in the context's realm.
// Nobody is locked out by a role that new sites no longer have.
func (c *comparison) assessEffect(e Effect) Assessment {
	at := row{c.realmOf(e.Context), e.Role, e.Permission}
	switch {
	case e.Op == Add:
		return c.describe(c.assessGain(at), e.Permission)
	case !e.WholeRole:
		return c.describe(c.assessLoss(at), e.Permission)
	}
	return c.describe(Assessment{Risk: Low}, e.Permission)
}

// realmOf returns the realm that the new side picks for a context.
func (c *comparison) realmOf(context bundle.Context) bundle.RealmID {
	switch kind, t := context.Split(); kind {
	case bundle.SiteContext:
		return c.to.Template(bundle.SiteTemplate, t)
	case bundle.GroupContext:
		return bundle.GroupTemplate.Typed(t)
	case bundle.UserContext:
		return bundle.UserTemplate.Typed(t)
	case bundle.WorkspaceContext:
		return bundle.WorkspaceTemplate
	}
	return bundle.RealmID(context)
}
