package compile

import (
	"cmp"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/schema"
	"github.com/realmc/realmc/lang"
	"github.com/realmc/realmc/policies"
)

// buildCatalog takes the release's catalog and adds the permission blocks of the base and of this policy.
func (c *compiler) buildCatalog() {
	var inherited bundle.Catalog
	if c.policy.Base != nil {
		inherited = c.policy.Base.Bundle.Catalog
	}
	stated, _ := c.text(c.settings.Catalog)
	catalog, err := policies.Complete(inherited, cmp.Or(bundle.Release(stated.Text), inherited.Release))
	if err != nil {
		c.fail(stated.At, "Unknown catalog", sentence(err))
		catalog, _ = policies.Complete(inherited, "")
	}
	c.policy.Bundle.Catalog = catalog
	c.wildcards = &wildcards{catalog, map[string]bundle.Set{}}

	// All names first, so that a wildcard in one block matches those of the others.
	c.policy.Declared = make(map[bundle.Permission]lang.Range, len(c.source.Permissions))
	for _, decl := range c.source.Permissions {
		valid := c.checkName(decl.Name, permissionName)
		if valid && schema.IsWildcard(decl.Name.Text) {
			c.fail(decl.Name.At, "A permission's name cannot hold *", "Declare each permission in a block of its own.")
		}
		p := bundle.Permission(decl.Name.Text)
		entry := catalog.Permissions[p]
		entry.Declared = true
		entry.Status = bundle.StatusCurrent
		entry.ReplacedBy = nil
		if entry.Tool == "" {
			entry.Tool, _, _ = strings.Cut(decl.Name.Text, ".")
		}
		catalog.Permissions[p] = entry
		c.policy.Declared[p] = decl.At
	}
	for _, decl := range c.source.Permissions {
		p := bundle.Permission(decl.Name.Text)
		catalog.Permissions[p] = c.amendEntry(catalog.Permissions[p], decl)
	}
}

// amendEntry overrides what the block states, and keeps the rest.
func (c *compiler) amendEntry(entry bundle.Entry, decl *lang.Permission) bundle.Entry {
	description, ok := c.text(decl.Description)
	if ok {
		entry.Description = strings.TrimSpace(description.Text)
	}
	access := c.choice(decl.Access, "access level", schema.AccessLevels)
	scope := c.choice(decl.Scope, "scope", schema.Scopes)
	entry.Access = cmp.Or(bundle.Access(access), entry.Access)
	entry.Scope = cmp.Or(bundle.Scope(scope), entry.Scope)

	relate := func(others *bundle.Set, e *lang.Expr) {
		if e != nil {
			*others = setOf(c.permissions(e)).Minus(bundle.Set{bundle.Permission(decl.Name.Text)})
		}
	}
	relate(&entry.Requires, decl.Requires)
	relate(&entry.RequiresAny, decl.RequiresAny)
	relate(&entry.Implies, decl.Implies)
	relate(&entry.Conflicts, decl.Conflicts)
	return entry
}
