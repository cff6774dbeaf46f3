package sakaidb

import (
	"errors"
	"fmt"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// Stages groups the tables in the order in which they are read.
// Which rows of a stage are wanted depends on the rows of the stages before it.
var Stages = [][]Table{
	{Realms, RoleNames, Functions, Sites, SiteGroups, SiteProperties},
	{Grants, Descriptions, Members, Properties, Providers, Locks},
	{UserIDs},
	{Users},
}

// realmRowsStage is the stage of the tables whose rows each belong to one realm.
const realmRowsStage = 1

// A Collector keeps the rows that a selection wants, and drops the rest as they pass.
type Collector struct {
	Selection
	// wanted has the realms that the selection names.
	wanted map[bundle.RealmID]bool
	// logins has the selected logins, as [text.Fold] returns them.
	logins map[string]bool

	// These three are indexed by the database's keys.
	realms    map[int64]*realmRows
	roles     map[int64]string
	functions map[int64]string

	sites          map[bundle.SiteID]Site
	groupTitles    map[bundle.GroupID]string
	plusSites      map[bundle.SiteID]bool
	siteProperties map[bundle.SiteID]map[string]string
	collations     Collations

	missingSiteColumns map[string]bool

	// loginOf maps the user id of each member and selected account to its login, which is "" until it is read.
	loginOf map[string]bundle.Login
	// typeOf maps a user id to the type of the account.
	typeOf map[string]bundle.Type
	// owners has the user ids of the surveyed realms /user/ID.
	owners map[string]bool

	// people and personOf give each active member of a surveyed realm a number.
	people   []bundle.UserID
	personOf map[string]Person

	// A role's permissions are stored as bits, so that a survey of every site stays small.
	// bitOf gives the bit of each FUNCTION_KEY, and bitKeys the key of each bit.
	bitOf   map[int64]int
	bitKeys []int64
	// last caches the realm of lastKey, since the grants of one realm come together.
	lastKey int64
	last    *realmRows

	// interned has one copy of each text that many rows repeat, such as the type of a site.
	interned map[string]string
}

// NewCollector returns an empty collector.
func NewCollector(s Selection) *Collector {
	c := &Collector{
		Selection:          s,
		wanted:             map[bundle.RealmID]bool{},
		logins:             map[string]bool{},
		realms:             map[int64]*realmRows{},
		roles:              map[int64]string{},
		functions:          map[int64]string{},
		sites:              map[bundle.SiteID]Site{},
		groupTitles:        map[bundle.GroupID]string{},
		plusSites:          map[bundle.SiteID]bool{},
		siteProperties:     map[bundle.SiteID]map[string]string{},
		collations:         Collations{},
		missingSiteColumns: map[string]bool{},
		loginOf:            map[string]bundle.Login{},
		typeOf:             map[string]bundle.Type{},
		owners:             map[string]bool{},
		personOf:           map[string]Person{},
		bitOf:              map[int64]int{},
		interned:           map[string]string{},
	}
	for _, id := range c.extraRealms() {
		c.wanted[id] = true
	}
	for _, login := range s.Logins {
		c.logins[text.Fold(string(login))] = true
	}
	return c
}

// Forget drops what was kept of a stage after the first, so that it can be read again.
func (c *Collector) Forget(stage int) {
	if stage != realmRowsStage {
		return // the later stages only set logins and types, which does no harm twice
	}
	for _, realm := range c.realms {
		realm.roles = nil
		realm.members = nil
		if realm.detail != nil {
			clear(realm.detail.rows)
		}
	}
}

// Add takes one row. It does not keep the row's memory.
func (c *Collector) Add(t Table, row Row) error {
	switch t {
	case Grants:
		realm, realmErr := parseKey(row[0])
		role, roleErr := parseKey(row[1])
		function, functionErr := parseKey(row[2])
		c.addGrant(realm, role, function)
		if realmErr != nil || roleErr != nil || functionErr != nil {
			return errNoKey
		}
		return nil
	case Realms:
		return c.addRealm(row, c.inFull(bundle.RealmID(row[1])))
	case RoleNames:
		return addName(c.roles, row)
	case Functions:
		return addName(c.functions, row)
	case Sites:
		return c.addSite(row)
	case SiteGroups:
		return c.addGroup(row)
	case SiteProperties:
		return c.addSiteProperty(row)
	case UserIDs:
		return c.addLogin(row)
	case Users:
		c.addAccountType(row)
		return nil
	default:
		return c.addToRealm(t, row)
	}
}

func errKeyTaken[S ~string](key int64, first, second S) error {
	return fmt.Errorf("the key %d stands for both %q and %q: does the file hold two databases?", key, first, second)
}

// addName takes a row that has a key and then a name.
func addName(names map[int64]string, row Row) error {
	k, err := parseKey(row[0])
	name := string(row[1])
	if old, taken := names[k]; taken && old != name {
		return errKeyTaken(k, old, name)
	}
	names[k] = name
	return errors.Join(err, checkText(row))
}

// wantLogin asks for the login of a user id, which a later stage reads.
func (c *Collector) wantLogin(user string) {
	if _, wanted := c.loginOf[user]; !wanted {
		c.loginOf[user] = ""
	}
}

// addLogin keeps the logins of members, of the selected accounts, and of the built-in superusers.
func (c *Collector) addLogin(row Row) error {
	user := row[0]
	login := row[1]
	_, isMember := c.loginOf[string(user)]
	selected := len(c.logins) > 0 && c.logins[text.Fold(string(login))]
	if !isMember && !selected && !bundle.UserID(user).BuiltInSuperuser() {
		return nil
	}
	c.loginOf[string(user)] = bundle.Login(login)
	return checkText(row)
}

// addAccountType keeps the type of an account whose login was kept, or whose own realm is surveyed.
func (c *Collector) addAccountType(row Row) {
	user := row[0]
	if c.loginOf[string(user)] != "" || c.owners[string(user)] {
		c.typeOf[string(user)] = bundle.Type(row[1])
	}
}

func (c *Collector) intern(value []byte) string {
	s, ok := c.interned[string(value)]
	if !ok {
		s = string(value)
		c.interned[s] = s
	}
	return s
}
