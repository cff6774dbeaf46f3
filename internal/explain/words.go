package explain

import (
	"fmt"

	"github.com/realmc/realmc/bundle"
)

// Person words the person of a question, as the subject of a sentence.
func Person(q bundle.Question) string {
	hasRole := q.Role != "" && q.Role != bundle.Auth
	switch {
	case q.Anonymous || q.Role == bundle.Anon:
		return "Someone who is not signed in"
	case q.User != "" && hasRole:
		return fmt.Sprintf("%s, as %s,", q.User, q.Role)
	case q.User != "":
		return string(q.User)
	case hasRole && q.UserType != "":
		return fmt.Sprintf("%s, with an account of type %s,", q.Role, q.UserType)
	case hasRole:
		return string(q.Role)
	case q.Place != bundle.OnAccount && q.UserType != "":
		return fmt.Sprintf("A non-member with an account of type %s", q.UserType)
	case q.Place != bundle.OnAccount:
		return "A signed-in non-member"
	case q.UserType != "":
		return fmt.Sprintf("An account of type %s", q.UserType)
	}
	return "An account of no type"
}

// Where words the place of a question, such as "in a site of type course".
func Where(q bundle.Question) string {
	switch q.Place {
	case bundle.OnAccount:
		return "outside any site"
	case bundle.InWorkspace:
		return "in a workspace"
	case bundle.InRealm:
		return "in " + string(q.Realm)
	default:
	}
	var where string
	switch {
	case q.AnySite && q.SiteType != "":
		where = "any site of type " + string(q.SiteType)
	case q.AnySite:
		where = "any site"
	case q.Site != "":
		where = "site " + string(q.Site)
	case q.SiteType != "":
		where = "a site of type " + string(q.SiteType)
	default:
		where = "a site of no type"
	}
	if q.Group != "" {
		where = fmt.Sprintf("the group %s of %s", q.Group, where)
	} else if q.Place == bundle.InGroup {
		where = "a group of " + where
	}
	switch {
	case q.Folder != "" && q.Place == bundle.InGroup:
		return fmt.Sprintf("in the folder %q, limited to %s", q.Folder, where)
	case q.Folder != "":
		return fmt.Sprintf("in the folder %q of %s", q.Folder, where)
	case q.Page != "":
		return fmt.Sprintf("on the wiki page %q of %s", q.Page, where)
	}
	return "in " + where
}
