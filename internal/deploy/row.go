package deploy

import (
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// now stands for the current time in a date column.
const now = ""

func newRealmRow() sakaidb.Values {
	return sakaidb.Values{
		"CREATEDBY":  new("admin"),
		"MODIFIEDBY": new("admin"),
		"CREATEDON":  new(now),
		"MODIFIEDON": new(now),
	}
}

// ownMembership is the flags of a member who is active, and not provided by the student system.
func ownMembership() sakaidb.Values {
	return sakaidb.Values{"ACTIVE": new("1"), "PROVIDED": new("0")}
}

// withRole returns a copy of a row, with a role's name in a column. An empty name is NULL.
func withRole(row sakaidb.Values, column string, role bundle.RoleName) sakaidb.Values {
	return overlay(row, sakaidb.Values{column: nullable(string(role))})
}

func nullable(s string) *string {
	if s == "" {
		return nil
	}
	return &s
}

// BlankDescription returns the row of SAKAI_REALM_ROLE_DESC that only says that a role exists.
func BlankDescription() sakaidb.Values {
	return sakaidb.Values{"DESCRIPTION": nil, "PROVIDER_ONLY": new("0")}
}

// IsBlank reports whether a row of role description, which may be nil, says nothing.
func IsBlank(described sakaidb.Values) bool {
	return described.Text("DESCRIPTION") == "" && described.Text("PROVIDER_ONLY") != "1"
}

// describe returns a row of role description with what the role states written over old.
func describe(old sakaidb.Values, role bundle.Role) sakaidb.Values {
	row := overlay(BlankDescription(), old)
	if role.Description != nil && *role.Description != old.Text("DESCRIPTION") {
		row["DESCRIPTION"] = nullable(*role.Description)
	}
	wasProviderOnly := old.Text("PROVIDER_ONLY") == "1"
	switch {
	case role.ProviderOnly == nil || *role.ProviderOnly == wasProviderOnly:
	case *role.ProviderOnly:
		row["PROVIDER_ONLY"] = new("1")
	default:
		row["PROVIDER_ONLY"] = new("0")
	}
	return row
}

// BearsOnAccess is false for the columns that a step carries only so that a deleted row can be restored.
func BearsOnAccess(t sakaidb.Table, column string) bool {
	if t == sakaidb.Realms {
		return column == "MAINTAIN_ROLE"
	}
	return !slices.Contains(sakaidb.Attached, t)
}

// sameMeaning reports whether two rows of a table, of which either may be nil, are equal in all that matters.
// Sakai writes a blank description for every role at each save, so that counts as none.
func sameMeaning(t sakaidb.Table, a, b sakaidb.Values) bool {
	if t == sakaidb.Descriptions {
		sameFlag := (a.Text("PROVIDER_ONLY") == "1") == (b.Text("PROVIDER_ONLY") == "1")
		return sameFlag && a.Text("DESCRIPTION") == b.Text("DESCRIPTION")
	}
	for column := range a {
		if BearsOnAccess(t, column) && a.Text(column) != b.Text(column) {
			return false
		}
	}
	return (a == nil) == (b == nil)
}

func sameRow(a, b sakaidb.Values) bool {
	return (a == nil) == (b == nil) && maps.EqualFunc(a, b, sameValue)
}

func sameValue(a, b *string) bool {
	if a == nil || b == nil {
		return a == b
	}
	return *a == *b
}
