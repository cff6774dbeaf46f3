// Package sakaidb knows Sakai's realm tables, and reads them into memory by name.
//
// Rows reach a [Collector] from SQL queries or from a dump; both end as a [State].
package sakaidb

import (
	"slices"
	"strings"

	"github.com/agext/levenshtein"

	"github.com/realmc/realmc/bundle"
)

// A Table is one of Sakai's tables, by its upper-case name.
type Table string

// The tables.
const (
	Realms         Table = "SAKAI_REALM"
	RoleNames      Table = "SAKAI_REALM_ROLE"
	Functions      Table = "SAKAI_REALM_FUNCTION"
	Grants         Table = "SAKAI_REALM_RL_FN"
	Members        Table = "SAKAI_REALM_RL_GR"
	Descriptions   Table = "SAKAI_REALM_ROLE_DESC"
	Properties     Table = "SAKAI_REALM_PROPERTY"
	Providers      Table = "SAKAI_REALM_PROVIDER"
	Locks          Table = "SAKAI_REALM_LOCKS"
	Sites          Table = "SAKAI_SITE"
	SiteUsers      Table = "SAKAI_SITE_USER"
	SiteGroups     Table = "SAKAI_SITE_GROUP"
	SiteProperties Table = "SAKAI_SITE_PROPERTY"
	Events         Table = "SAKAI_EVENT"
	UserIDs        Table = "SAKAI_USER_ID_MAP"
	Users          Table = "SAKAI_USER"
)

// Required lists the tables without which there are no realms. The others may be missing.
var Required = []Table{Realms, RoleNames, Functions, Grants}

// Attached lists the tables whose rows belong to a realm, but do not affect access.
var Attached = []Table{Properties, Providers, Locks}

// layouts has each table's columns in Sakai's order, up to the last one that realmc reads.
// A column that realmc does not read, such as a password, is "".
var layouts = map[Table][]string{
	Realms: {
		"REALM_KEY", "REALM_ID", "PROVIDER_ID", "MAINTAIN_ROLE", "CREATEDBY", "MODIFIEDBY", "CREATEDON", "MODIFIEDON",
	},
	RoleNames:    {"ROLE_KEY", "ROLE_NAME"},
	Functions:    {"FUNCTION_KEY", "FUNCTION_NAME"},
	Grants:       {"REALM_KEY", "ROLE_KEY", "FUNCTION_KEY"},
	Members:      {"REALM_KEY", "USER_ID", "ROLE_KEY", "ACTIVE", "PROVIDED"},
	Descriptions: {"REALM_KEY", "ROLE_KEY", "DESCRIPTION", "PROVIDER_ONLY"},
	Properties:   {"REALM_KEY", "NAME", "VALUE"},
	Providers:    {"REALM_KEY", "PROVIDER_ID"},
	Locks:        {"REALM_KEY", "REFERENCE", "LOCK_MODE"},
	Sites: {
		"SITE_ID", "TITLE", "TYPE", "", "", "", "", "", "PUBLISHED", "JOINABLE",
		"", "JOIN_ROLE", "", "", "CREATEDON", "", "", "", "", "IS_SOFTLY_DELETED",
	},
	SiteGroups:     {"GROUP_ID", "SITE_ID", "TITLE"},
	SiteUsers:      {"SITE_ID", "USER_ID", "PERMISSION"},
	SiteProperties: {"SITE_ID", "NAME", "VALUE"},
	Events:         {"EVENT_ID"},
	UserIDs:        {"USER_ID", "EID"},
	Users:          {"USER_ID", "", "", "", "", "TYPE"},
}

// A Sakai Plus site has this property and value. Whatever its type, its realm is a copy of the template of PlusType.
const (
	OriginProperty             = "original-site-id"
	PlusOrigin                 = "!plussite"
	PlusType       bundle.Type = "lti"
)

// stateColumns are the columns of SAKAI_SITE that tell a site's state. Old releases lack IS_SOFTLY_DELETED.
var stateColumns = []string{"PUBLISHED", "IS_SOFTLY_DELETED"}

// TableNamed returns the table of a name in any letter case.
func TableNamed(name string) (Table, bool) {
	t := Table(strings.ToUpper(name))
	return t, layouts[t] != nil
}

// Layout returns the table's columns by position, for rows that come without names.
func (t Table) Layout() []string { return layouts[t] }

// Columns returns the columns that are read, in the order of a [Row].
func (t Table) Columns() []string {
	return slices.DeleteFunc(slices.Clone(layouts[t]), func(name string) bool { return name == "" })
}

// Essential reports whether a column decides access. Other columns may be missing from a source.
func (t Table) Essential(column string) bool {
	optional := []string{
		"CREATEDBY", "MODIFIEDBY", "CREATEDON", "MODIFIEDON", "JOINABLE", "JOIN_ROLE", "PROVIDER_ONLY", "TITLE",
	}
	if t == Realms {
		optional = append(optional, "PROVIDER_ID")
	}
	return !slices.Contains(optional, column) && !slices.Contains(stateColumns, column)
}

// OfRealms reports whether the table is SAKAI_REALM or one of the SAKAI_REALM_… tables.
func (t Table) OfRealms() bool {
	return layouts[t] != nil && strings.HasPrefix(string(t), string(Realms))
}

// Misspells reports whether the name is not one of Sakai's tables, but differs from
// the name of a realm table by at most two letters.
func (t Table) Misspells() bool {
	if layouts[t] != nil || !strings.HasPrefix(string(t), "S") {
		return false
	}
	for known := range layouts {
		if known.OfRealms() && levenshtein.Distance(string(t), string(known), nil) <= 2 {
			return true
		}
	}
	return false
}

// Spelling maps each table that a source has to its name there, which may be in lower case.
type Spelling map[Table]string

// Has reports whether the source has the table.
func (s Spelling) Has(t Table) bool { return s[t] != "" }
