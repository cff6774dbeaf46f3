package bundle

import (
	"slices"
	"strings"
)

// A tool stands for the permissions that Sakai checks against the same set of realms.
type tool int

const (
	otherTool tool = iota
	resources
	announcements
	calendar
	assignments
	accountDetails
	toolCount
)

func toolOf(p Permission) tool {
	prefix, action, _ := strings.Cut(string(p), ".")
	switch {
	case prefix == "content":
		return resources
	case prefix == "annc":
		return announcements
	case prefix == "calendar":
		return calendar
	case prefix == "asn":
		return assignments
	case prefix == "user" && strings.HasPrefix(action, "upd."):
		return accountDetails
	}
	return otherTool
}

const allGroupsSuffix = ".all.groups"

// allGroups returns the permission that lifts the group limit for p's tool.
func allGroups(p Permission) Permission {
	prefix, _, _ := strings.Cut(string(p), ".")
	return Permission(prefix + allGroupsSuffix)
}

// outsideGroups returns the realms that a tool consults for an item that is open
// to the whole site, or where there is no site.
func (s *scene) outsideGroups(t tool) check {
	switch s.place {
	case OnAccount:
		if t == accountDetails {
			return s.account
		}
		return slices.Concat(s.account, s.helper)
	case InRealm:
		if t == s.realmTool {
			return slices.Concat(s.realm, s.site, s.helper)
		}
		return s.realm
	default:
	}
	switch t {
	case resources:
		return slices.Concat(s.content, s.site, s.helper)
	case announcements:
		return slices.Concat(s.folder, s.channel, s.site, s.helper)
	case calendar:
		return slices.Concat(s.folder, s.calendar, s.site, s.helper)
	default:
		return slices.Concat(s.folder, s.siteReference())
	}
}

// siteReference returns the realms of a check on the site itself, which is how most tools ask.
func (s *scene) siteReference() check { return slices.Concat(s.site, s.helper, s.account) }

// insideGroup returns the realms that a tool consults for an item that is limited to the group.
func (s *scene) insideGroup(t tool) check {
	switch t {
	case resources:
		return slices.Concat(s.content, s.group)
	case assignments:
		return slices.Concat(s.folder, s.group, s.helper, s.account)
	default:
		return slices.Concat(s.folder, s.group)
	}
}
