package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// An Audience says who holds the role of a violation.
type Audience string

// The audiences.
const (
	Anyone       Audience = "anyone"        // everyone, signed in or not
	EveryAccount Audience = "every-account" // everyone who is signed in
	Members      Audience = "members"       // the people who are counted
	Uncounted    Audience = "unknown"       // members whom the audit could not count
)

// An Item is a finding, and every realm that has it.
type Item struct {
	Finding
	Message string `json:"message"`
	// Permissions are all that a rule's message is about, or all that an extra role grants.
	Permissions bundle.Set `json:"permissions,omitempty"`
	// AccountTypes is set if a violation holds for these types of account alone.
	// The audit does not read everyone's type, so People is then an upper limit.
	AccountTypes []bundle.Type `json:"account_types,omitempty"`
	// GivenBy has the policy realms, such as the helper, whose rows cause a violation.
	GivenBy []bundle.RealmID `json:"given_by,omitempty"`

	// Audience is empty for drift. If it is Members, People counts the distinct
	// active people in all of Realms, and PeopleByRealm those in each.
	Audience      Audience `json:"audience,omitempty"`
	People        *int     `json:"people,omitempty"`
	PeopleByRealm []int    `json:"people_by_realm,omitempty"`

	// Realms is sorted. Sites has each one's site, or "" if it has none.
	Realms []bundle.RealmID `json:"realms"`
	Sites  []bundle.SiteID  `json:"sites"`
}

// Reach says in a few words whom a violation reaches. It is empty for drift.
func (item *Item) Reach() string {
	switch {
	case item.Audience == "":
		return ""
	case item.Audience == Anyone:
		return "anyone, signed in or not"
	case item.Audience == EveryAccount && item.AccountTypes != nil:
		return "every such account"
	case item.Audience == EveryAccount:
		return "every account"
	case item.People == nil:
		return "people not counted"
	case *item.People == 0:
		return "nobody at present"
	}
	count := fmt.Sprintf("%d people", *item.People)
	if *item.People == 1 {
		count = "1 person"
	}
	switch {
	case item.Of == sakaidb.OfAccount:
		return count + ", everywhere"
	case item.AccountTypes != nil:
		return "at most " + count
	}
	return count
}

// maxNamed bounds the permissions that a message names.
const maxNamed = 5

// NamedBySite reports whether people know the item's realms by their site. A group's id tells them nothing.
func (item *Item) NamedBySite() bool { return item.Of.IsSiteRealm() || item.Of == sakaidb.OfGroup }

// Abridged reports whether the message leaves out some of the Permissions.
func (item *Item) Abridged() bool {
	words := strings.FieldsFunc(item.Message, func(r rune) bool { return r == ' ' || r == ',' })
	isLeftOut := func(p bundle.Permission) bool { return !slices.Contains(words, string(p)) }
	return len(item.Permissions) > 1 && slices.ContainsFunc(item.Permissions, isLeftOut)
}

// message words the item for some of its realms.
func (item *Item) message(realms int) string {
	where := item.where(realms)
	lack := "lack"
	have := "have"
	give := "give"
	if realms == 1 {
		lack = "lacks"
		have = "has"
		give = "gives"
	}
	switch item.Kind {
	case Added:
		return fmt.Sprintf("%s gave %s %s", where, item.Role, item.Permission)
	case NotRevoked:
		return fmt.Sprintf("%s still %s %s %s", where, give, item.Role, item.Permission)
	case Removed, NotGranted:
		return fmt.Sprintf("%s %s %s for %s", where, lack, item.Permission, item.Role)
	case MissingRole:
		return fmt.Sprintf("%s %s the role %s", where, lack, item.Role)
	case ExtraRole:
		grants := cmp.Or(text.Some(item.Permissions, maxNamed), "nothing")
		return fmt.Sprintf("%s %s the extra role %s, which grants %s", where, have, item.Role, grants)
	case HeldRole:
		return fmt.Sprintf("%s %s members in the role %s, which has no rows there", where, have, item.Role)
	case OwnMembers:
		if item.Of == sakaidb.OfAccount {
			return fmt.Sprintf("%s %s the account the role %s in every site", where, give, item.Role)
		}
		return fmt.Sprintf("%s %s people the role %s", where, give, item.Role)
	case Cannot:
		return fmt.Sprintf("In %s, %s has %s%s", where, item.Role, item.Permission, item.condition())
	case Can:
		return fmt.Sprintf("In %s, %s lacks %s%s", where, item.Role, item.Permission, item.condition())
	default:
		return fmt.Sprintf("In %s: %s%s", where, item.Detail, item.condition())
	}
}

func (item *Item) where(realms int) string {
	if item.Of == sakaidb.OfWorkspace || item.Of == sakaidb.OfAccount || item.Of == sakaidb.OfOther {
		return item.Of.Count(realms)
	}
	siteType := cmp.Or(strings.TrimSpace(string(item.SiteType)), "untyped")
	return text.Count(realms, siteType+" "+string(item.Of))
}

func (item *Item) condition() string {
	if item.AccountTypes == nil {
		return ""
	}
	var names []string
	for _, t := range item.AccountTypes {
		names = append(names, cmp.Or(string(t), "untyped"))
	}
	return ", for " + text.And(names) + " accounts"
}
