package sakaidb

import (
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
)

// realmRows is what has been collected of one realm, with keys in the place of names.
type realmRows struct {
	id bundle.RealmID
	// maintain is the key of the maintain role, or -1.
	maintain int64
	roles    []roleRows
	// members has the surveyed members of each role, by its index in roles. It may be shorter than roles.
	members [][]Person
	// detail is nil for a realm that is only surveyed.
	detail *realmDetail
}

// roleRows is what has been collected of one role of a realm.
type roleRows struct {
	key int64
	// bits has the role's permissions, numbered by the collector's bitOf.
	bits []uint64
	// described is true if the role has a row in SAKAI_REALM_ROLE_DESC.
	described bool
	// others is true if the role has permissions that the survey did not ask about.
	others bool
}

// realmDetail has the rows that are kept only for a realm that is read in full.
type realmDetail struct {
	// row is the realm's row of SAKAI_REALM.
	row Values
	// rows holds the realm's rows of the other tables, except its grants.
	rows map[Table][]Values
}

// inFull reports whether all the rows of a realm are wanted.
func (c *Collector) inFull(id bundle.RealmID) bool {
	if IsPolicyRealm(id) || c.wanted[id] {
		return true
	}
	// In a dump the logins come after the realms, so it is not known yet whose realm this is.
	// Few accounts have their own realm, so all of these realms are kept.
	if c.OwnRealms && id.Kind() == bundle.KindAccount {
		return true
	}
	if c.Site != "" && mayBelongTo(id, c.Site) != bundle.KindOther {
		return true
	}
	site, _, isGroup := id.Group()
	return isGroup && slices.Contains(c.GroupsOf, site)
}

// addRealm takes a row of SAKAI_REALM. It drops a realm that is neither read in full nor surveyed.
func (c *Collector) addRealm(row Row, inFull bool) error {
	k, err := parseKey(row[0])
	if err != nil {
		return err
	}
	realm := &realmRows{id: bundle.RealmID(row[1]), maintain: -1}
	if maintainRole := row[3]; maintainRole != nil {
		realm.maintain, err = parseKey(maintainRole)
		if err != nil {
			return err
		}
	}
	surveyed := c.Survey.mayCover(realm.id)
	if !inFull && !surveyed {
		return nil
	}
	if inFull {
		realm.detail = &realmDetail{row: valuesOf(Realms, row), rows: map[Table][]Values{}}
	}
	if user, isOwn := strings.CutPrefix(string(realm.id), userPrefix); isOwn && surveyed {
		c.owners[user] = true
		c.wantLogin(user)
	}
	if old := c.realms[k]; old != nil && old.id != realm.id {
		return errKeyTaken(k, old.id, realm.id)
	}
	c.realms[k] = realm
	c.last = realm
	c.lastKey = k
	return checkText(row[:2])
}

// role returns the role with a key, and adds it if the realm lacks it.
func (r *realmRows) role(key int64) *roleRows {
	index := r.roleIndex(key)
	return &r.roles[index]
}

// roleIndex is like role, but returns the index in roles.
func (r *realmRows) roleIndex(key int64) int {
	for i := range slices.Backward(r.roles) {
		if r.roles[i].key == key {
			return i
		}
	}
	r.roles = append(r.roles, roleRows{key: key})
	return len(r.roles) - 1
}

func (c *Collector) addGrant(realm, role, function int64) {
	if realm != c.lastKey {
		c.lastKey = realm
		c.last = c.realms[realm]
	}
	if c.last == nil {
		return
	}
	bit, ok := c.bitOf[function]
	if !ok {
		bit = len(c.bitKeys)
		c.bitOf[function] = bit
		c.bitKeys = append(c.bitKeys, function)
	}
	r := c.last.role(role)
	if bit/64 >= len(r.bits) {
		words := (len(c.bitKeys) + 63) / 64
		r.bits = append(r.bits, make([]uint64, words-len(r.bits))...)
	}
	r.bits[bit/64] |= 1 << (bit % 64)
}

// addToRealm takes a row that starts with a REALM_KEY. It drops the row if that realm was not kept.
func (c *Collector) addToRealm(t Table, row Row) error {
	k, err := parseKey(row[0])
	if err != nil {
		return err
	}
	realm := c.realms[k]
	if realm == nil {
		return nil
	}
	if t == Descriptions {
		role, err := parseKey(row[1])
		if err != nil {
			return err
		}
		realm.role(role).described = true
	}
	if t == Members && c.Survey != nil && c.Survey.Members && !IsPolicyRealm(realm.id) {
		role, err := parseKey(row[2])
		if err != nil {
			return err
		}
		user := row[1]
		active := row[3]
		c.addMember(realm, user, role, active)
	}
	if realm.detail == nil {
		return nil
	}
	if t == Members {
		c.wantLogin(string(row[1]))
	}
	realm.detail.rows[t] = append(realm.detail.rows[t], valuesOf(t, row))
	return checkText(row)
}

// keysWhere returns the sorted keys of the realms that pass a test.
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
