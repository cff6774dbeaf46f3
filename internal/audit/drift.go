package audit

import (
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// drift finds how a case differs from what the policy expects of it.
func (a *auditor) drift(c *roleCase) {
	a.driftOfMembers(c)
	c.driftFromBlocks()
	a.driftFromTemplate(c)
}

func (c *roleCase) driftFromBlocks() {
	if !c.own.role.stored() {
		return
	}
	actual := c.example().role(c.role).permissions
	for _, block := range c.statement.list() {
		edit := editIn(c.of, block, c.role)
		c.addEach(Finding{Kind: NotRevoked, Name: block.Name}, edit.Revoke.Intersect(actual))
		c.addEach(Finding{Kind: NotGranted, Name: block.Name}, edit.Grant.Minus(actual))
	}
}

// driftFromTemplate leaves out the permissions that a block grants or revokes, since a block overrides the template.
func (a *auditor) driftFromTemplate(c *roleCase) {
	expected, inTemplate := a.policy.Bundle.Realms[c.template].Roles[c.role]
	actual := c.example().role(c.role).permissions
	stated := c.statement.permissions(c.of, c.role)
	if !c.isCopy() {
		c.addEach(Finding{Kind: Added}, actual.Minus(stated))
		return
	}
	exists := c.own.role.stored()
	// Since 22 a group has the roles of its site, whatever its template has.
	fitted := c.of == sakaidb.OfGroup && !a.policy.Bundle.Catalog.Release.Legacy()
	inSite := c.shapeIn(siteSlot).stored()
	switch {
	case c.template == "":
	case exists && inTemplate:
		c.addEach(Finding{Kind: Added}, actual.Minus(expected.Permissions).Minus(stated))
		c.addEach(Finding{Kind: Removed}, expected.Permissions.Minus(actual).Minus(stated))
	case exists && fitted && inSite:
		// The group copied this role from its site. What the site has gained since is no drift of the group's.
		copied := c.example().site.own.role(c.role).permissions
		c.addEach(Finding{Kind: Added}, actual.Minus(copied).Minus(stated))
	case exists:
		c.add(&verdict{Finding: Finding{Kind: ExtraRole}, permissions: actual})
	case inTemplate && (!fitted || inSite):
		c.add(&verdict{Finding: Finding{Kind: MissingRole}})
	}
}

func (a *auditor) driftOfMembers(c *roleCase) {
	switch {
	case c.of.IsSiteRealm() || c.of == sakaidb.OfGroup:
		if c.own.role == heldOnly {
			c.add(&verdict{Finding: Finding{Kind: HeldRole}})
		}
	case !c.held:
	case c.declared && a.policy.Bundle.Realms[c.template].Members != nil:
		// The policy states the members, and plan compares them.
	case c.of != sakaidb.OfAccount || a.ownerHolds(c.example(), c.role):
		c.add(&verdict{Finding: Finding{Kind: OwnMembers}})
	}
}

// ownerHolds reports whether an account is a member of its own realm. Sakai consults that realm for nobody else.
func (a *auditor) ownerHolds(r *realm, name bundle.RoleName) bool {
	return slices.Contains(r.holders(name), a.person(r.owner.id))
}

func (c *roleCase) addEach(f Finding, permissions bundle.Set) {
	for _, p := range permissions {
		f.Permission = p
		c.add(&verdict{Finding: f})
	}
}
