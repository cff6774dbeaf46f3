package audit

import (
	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// A Finding is what is wrong with one role. It does not name the realms; an [Item] does.
type Finding struct {
	Kind Kind       `json:"kind"`
	Of   sakaidb.Of `json:"of"`
	// SiteType is that of the realms' sites.
	SiteType   bundle.Type       `json:"site_type"`
	Role       bundle.RoleName   `json:"role"`
	Permission bundle.Permission `json:"permission,omitempty"`
	// Name is that of the assert, the lint rule or the existing_sites block; Detail is the rule's message.
	Name   string `json:"name,omitempty"`
	Detail string `json:"detail,omitempty"`
}

// A Kind is a sort of finding.
type Kind string

// The kinds.
const (
	Added       Kind = "added"        // the role has a permission that its template does not give
	Removed     Kind = "removed"      // it lacks one that its template gives
	MissingRole Kind = "missing-role" // the realm lacks a role of its template
	ExtraRole   Kind = "extra-role"   // it has a role that its template lacks
	HeldRole    Kind = "held-role"    // members of a site or group hold a role that has no rows there
	OwnMembers  Kind = "own-members"  // a realm that is no site or group gives people a role
	NotRevoked  Kind = "not-revoked"  // the role has a permission that an existing_sites block revokes
	NotGranted  Kind = "not-granted"  // it lacks one that such a block grants
	Cannot      Kind = "assert-cannot"
	Can         Kind = "assert-can"
	Lint        Kind = "lint"
)

// IsViolation reports whether the finding breaks an assert or a rule. If not, it is drift.
func (f Finding) IsViolation() bool { return f.Kind == Cannot || f.Kind == Can || f.Kind == Lint }

// GivesTooMuch reports whether the finding is a violation in which a role has too much access, and not too little.
func (f Finding) GivesTooMuch() bool {
	if f.Kind == Lint {
		return f.Name == learnerRule || f.Name == publicRule
	}
	return f.Kind == Cannot
}

// Breaks names the assert or the rule of a violation.
func (f Finding) Breaks() string {
	if f.Kind == Lint {
		return "the rule " + f.Name
	}
	return `the assert "` + f.Name + `"`
}

// Heading names the assert or the rule that the finding breaks, or its sort of drift.
func (f Finding) Heading() string {
	switch f.Kind {
	case Can, Cannot, Lint:
		return "Breaks " + f.Breaks()
	case NotRevoked, NotGranted:
		return `Differs from the block "` + f.Name + `"`
	case MissingRole:
		return "Missing roles"
	case ExtraRole:
		return "Roles that the template lacks"
	case HeldRole:
		return "Roles that are held but have no rows"
	case OwnMembers:
		return "Members outside sites and groups"
	default:
		return "Drift from the templates"
	}
}
