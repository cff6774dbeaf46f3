package sakaidb

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// Stages orders the tables: which rows of one stage are wanted depends on those of the stages before.
var Stages = [][]Table{
	{Realms, RoleNames, Functions, Sites, SiteGroups, SiteProperties},
	{Grants, Descriptions, Members, Properties, Providers, Locks},
	{UserIDs},
	{Users},
}

// A Collector keeps the rows that a selection wants, and drops the rest as they pass.
type Collector struct {
	Selection
	wanted map[bundle.RealmID]bool
	logins map[string]bool

	realms          map[int64]*realmRows
	roles, function map[int64]string
	sites           map[bundle.SiteID]Site
	groupTitles     map[bundle.GroupID]string
	plusSites       map[bundle.SiteID]bool
	collations      Collations
	// loginOf has the user ids of members and selected logins, with "" until the login is known.
	loginOf map[string]bundle.Login
	typeOf  map[string]bundle.Type

	// A role's permissions are bits, so that a survey of every site stays small.
	bitOf   map[int64]int
	bitKeys []int64
	lastKey int64
	last    *realmRows

	interned map[string]string
}

type realmRows struct {
	id bundle.RealmID
	// maintain is the key of the maintain role, or -1.
	maintain int64
	roles    []roleRows
	// detail is nil for a realm that is only surveyed.
	detail *realmDetail
}

type roleRows struct {
	key               int64
	bits              []uint64
	described, others bool
}

type realmDetail struct {
	row Values
	// rows holds the realm's rows of the other tables, but for its grants.
	rows map[Table][]Values
}

// NewCollector returns an empty collector.
func NewCollector(s Selection) *Collector {
	c := &Collector{
		Selection: s, wanted: map[bundle.RealmID]bool{}, logins: map[string]bool{},
		realms: map[int64]*realmRows{}, roles: map[int64]string{}, function: map[int64]string{}, sites: map[bundle.SiteID]Site{},
		loginOf: map[string]bundle.Login{}, typeOf: map[string]bundle.Type{}, bitOf: map[int64]int{}, interned: map[string]string{},
		groupTitles: map[bundle.GroupID]string{}, plusSites: map[bundle.SiteID]bool{}, collations: Collations{},
	}
	for _, id := range c.extraRealms() {
		c.wanted[id] = true
	}
	for _, login := range s.Logins {
		c.logins[text.Fold(string(login))] = true
	}
	return c
}

func (s Selection) extraRealms() []bundle.RealmID {
	if s.Site == "" {
		return s.Realms
	}
	channel, calendar := s.Site.ToolRealms()
	return append(slices.Clip(s.Realms), s.Site.Realm(), channel, calendar)
}

// Forget drops what was kept of a stage after the first, so that it can be read again.
func (c *Collector) Forget(stage int) {
	if stage != 1 {
		return // the later ones only fill in blanks
	}
	for _, realm := range c.realms {
		if realm.roles = nil; realm.detail != nil {
			clear(realm.detail.rows)
		}
	}
}

// Add takes one row. It does not keep the row's memory.
func (c *Collector) Add(t Table, row Row) error {
	switch t {
	case Grants:
		realm, realmErr := key(row[0])
		role, roleErr := key(row[1])
		function, functionErr := key(row[2])
		c.addGrant(realm, role, function)
		if realmErr != nil || roleErr != nil || functionErr != nil {
			return errNoKey
		}
		return nil
	case Realms:
		return c.addRealm(row)
	case RoleNames:
		return addName(c.roles, row)
	case Functions:
		return addName(c.function, row)
	case Sites:
		return c.addSite(row)
	case SiteGroups:
		return c.addGroup(row)
	case SiteProperties:
		if string(row[1]) == OriginProperty && string(row[2]) == PlusOrigin {
			c.plusSites[bundle.SiteID(row[0])] = true
		}
		return nil
	case UserIDs:
		return c.addLogin(row)
	case Users:
		if c.loginOf[string(row[0])] != "" {
			c.typeOf[string(row[0])] = bundle.Type(row[1])
		}
		return nil
	default:
		return c.addToRealm(t, row)
	}
}

var errNoKey = errors.New("a key is not a whole number")

func key(value []byte) (int64, error) {
	n, err := strconv.ParseInt(string(value), 10, 64)
	if err != nil {
		return 0, errNoKey
	}
	return n, nil
}

func checkText(row Row) error {
	for _, value := range row {
		if !utf8.Valid(value) {
			return fmt.Errorf("the value %q is not UTF-8: dump the database again with --default-character-set=utf8mb4, or save the file as UTF-8", value)
		}
	}
	return nil
}

func valuesOf(t Table, row Row) Values {
	values := Values{}
	for i, column := range t.Columns() {
		if values[column] = nil; row[i] != nil {
			values[column] = new(string(row[i]))
		}
	}
	return values
}

func addName(names map[int64]string, row Row) error {
	k, err := key(row[0])
	if old, taken := names[k]; taken && old != string(row[1]) {
		return fmt.Errorf("the key %d stands for both %q and %q: does the file hold two databases?", k, old, row[1])
	}
	names[k] = string(row[1])
	return errors.Join(err, checkText(row))
}

// inFull reports whether all the rows of a realm are wanted.
func (c *Collector) inFull(id bundle.RealmID) bool {
	if IsPolicyRealm(id) || c.wanted[id] {
		return true
	}
	// A dump tells whose id is whose only after the realms, so all of these few are kept until then.
	if c.OwnRealms && id.Kind() == bundle.KindAccount {
		return true
	}
	site, ok := id.Owner()
	return ok && (site == c.Site || id.Kind() == bundle.KindGroup && slices.Contains(c.GroupsOf, site))
}

func (c *Collector) addRealm(row Row) error {
	k, err := key(row[0])
	if err != nil {
		return err
	}
	realm := &realmRows{id: bundle.RealmID(row[1]), maintain: -1}
	if row[3] != nil {
		if realm.maintain, err = key(row[3]); err != nil {
			return err
		}
	}
	if _, _, inSite := SiteOf(realm.id); c.inFull(realm.id) {
		realm.detail = &realmDetail{valuesOf(Realms, row), map[Table][]Values{}}
	} else if !inSite || c.Survey == nil {
		return nil
	}
	if old := c.realms[k]; old != nil && old.id != realm.id {
		return fmt.Errorf("the key %d stands for both %q and %q: does the file hold two databases?", k, old.id, realm.id)
	}
	c.realms[k], c.last, c.lastKey = realm, realm, k
	return checkText(row[:2])
}

func (c *Collector) addSite(row Row) error {
	id := bundle.SiteID(row[0])
	if c.Survey == nil && !c.wanted[id.Realm()] && id != PlusOrigin {
		return nil
	}
	published, joinable, joinerRole, deleted := string(row[2]), string(row[3]), row[4], string(row[5])
	site := Site{Type: bundle.Type(c.intern(row[1]))}
	if joinable == "1" {
		site.JoinerRole = bundle.RoleName(c.intern(joinerRole))
	}
	switch {
	case id != c.Site:
	case deleted == "1":
		site.State = bundle.SoftlyDeleted
	case published == "0":
		site.State = bundle.Unpublished
	}
	c.sites[id] = site
	return checkText(row)
}

func (c *Collector) addGroup(row Row) error {
	if c.Site == "" || bundle.SiteID(row[1]) != c.Site {
		return nil
	}
	c.groupTitles[bundle.GroupID(row[0])] = string(row[2])
	return checkText(row)
}

// addLogin keeps the logins of members, those that are selected, and those of the built-in superusers.
func (c *Collector) addLogin(row Row) error {
	_, isMember := c.loginOf[string(row[0])]
	selected := len(c.logins) > 0 && c.logins[text.Fold(string(row[1]))]
	if !isMember && !selected && !bundle.UserID(row[0]).BuiltInSuperuser() {
		return nil
	}
	c.loginOf[string(row[0])] = bundle.Login(row[1])
	return checkText(row)
}

func (c *Collector) intern(value []byte) string {
	s, ok := c.interned[string(value)]
	if !ok {
		s = string(value)
		c.interned[s] = s
	}
	return s
}

func (r *realmRows) role(key int64) *roleRows {
	for i := len(r.roles) - 1; i >= 0; i-- {
		if r.roles[i].key == key {
			return &r.roles[i]
		}
	}
	r.roles = append(r.roles, roleRows{key: key})
	return &r.roles[len(r.roles)-1]
}

func (c *Collector) addGrant(realm, role, function int64) {
	if realm != c.lastKey {
		c.lastKey, c.last = realm, c.realms[realm]
	}
	if c.last == nil {
		return
	}
	bit, ok := c.bitOf[function]
	if !ok {
		bit = len(c.bitKeys)
		c.bitOf[function], c.bitKeys = bit, append(c.bitKeys, function)
	}
	r := c.last.role(role)
	if bit/64 >= len(r.bits) {
		r.bits = append(r.bits, make([]uint64, (len(c.bitKeys)+63)/64-len(r.bits))...)
	}
	r.bits[bit/64] |= 1 << (bit % 64)
}

func (c *Collector) addToRealm(t Table, row Row) error {
	k, err := key(row[0])
	realm := c.realms[k]
	if err != nil || realm == nil {
		return err
	}
	if t == Descriptions {
		role, err := key(row[1])
		if err != nil {
			return err
		}
		realm.role(role).described = true
	}
	if realm.detail == nil {
		return nil
	}
	if t == Members && c.loginOf[string(row[1])] == "" {
		c.loginOf[string(row[1])] = ""
	}
	realm.detail.rows[t] = append(realm.detail.rows[t], valuesOf(t, row))
	return checkText(row)
}

func (c *Collector) keysWhere(keep func(*realmRows) bool) []int64 {
	var keys []int64
	for k, realm := range c.realms {
		if keep(realm) {
			keys = append(keys, k)
		}
	}
	slices.Sort(keys)
	return keys
}
