package sakaidb

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// State returns the collected rows, with names instead of keys. A key that has no name is an error.
func (c *Collector) State(tables Spelling) (*State, error) {
	s := &State{
		Realms:             map[bundle.RealmID]*Realm{},
		Sites:              c.sites,
		Accounts:           map[string]Account{},
		UserIDs:            map[bundle.Login]bundle.UserID{},
		GroupTitles:        c.groupTitles,
		RoleKeys:           invert[bundle.RoleName](c.roles),
		FunctionKeys:       invert[bundle.Permission](c.functions),
		Tables:             tables,
		Collations:         c.collations,
		People:             c.people,
		selected:           c.Site,
		personOf:           c.personOf,
		missingSiteColumns: c.missingSiteColumns,
	}
	for _, k := range c.bitKeys {
		if _, ok := c.functions[k]; !ok {
			return nil, fmt.Errorf("%s grants the key %d, which %s lacks", Grants, k, Functions)
		}
	}
	shapes := &shapes{collector: c, index: map[string]int{}}
	for _, k := range c.keysWhere(func(*realmRows) bool { return true }) {
		rows := c.realms[k]
		for _, role := range rows.roles {
			if _, ok := c.roles[role.key]; !ok {
				return nil, errUnknownRoleKey(rows.id, strconv.FormatInt(role.key, 10))
			}
		}
		if rows.detail == nil || c.ofSomeoneElse(rows.id) {
			continue
		}
		if s.Realms[rows.id] != nil {
			return nil, fmt.Errorf("two realms have the id %s: does the source hold two databases?", rows.id)
		}
		realm, err := c.realm(rows, shapes)
		if err != nil {
			return nil, fmt.Errorf("the realm %s: %w", rows.id, err)
		}
		s.Realms[rows.id] = realm
	}
	for id, login := range c.loginOf {
		if login != "" {
			s.UserIDs[login] = bundle.UserID(id)
		}
		if folded := text.Fold(string(login)); c.logins[folded] {
			s.Accounts[folded] = c.account(id)
		}
	}
	s.Surveyed = func(yield func(SiteRealm) bool) { c.surveyed(shapes, yield) }
	return s, nil
}

func errUnknownRoleKey(realm bundle.RealmID, key string) error {
	return fmt.Errorf("the realm %s has the role key %s, which %s lacks", realm, key, RoleNames)
}

func (c *Collector) account(user string) Account {
	account := Account{Login: c.loginOf[user]}
	if t, ok := c.typeOf[user]; ok {
		account.Type = &t
	}
	return account
}

// ofSomeoneElse reports whether a realm is the own realm of an account that is not selected.
func (c *Collector) ofSomeoneElse(id bundle.RealmID) bool {
	user, isOwn := strings.CutPrefix(string(id), userPrefix)
	if !isOwn || c.wanted[id] || IsPolicyRealm(id) {
		return false
	}
	login := cmp.Or(string(c.loginOf[user]), user)
	return !c.logins[text.Fold(login)]
}

func invert[S ~string](names map[int64]string) map[S]int64 {
	keys := make(map[S]int64, len(names))
	for k, name := range names {
		keys[S(name)] = k
	}
	return keys
}

// takeRole removes a column that holds a role key, and returns the role.
func (c *Collector) takeRole(row Values, column string) (bundle.RoleName, error) {
	value := row[column]
	delete(row, column)
	if value == nil {
		return "", nil
	}
	k, _ := strconv.ParseInt(*value, 10, 64)
	if name, ok := c.roles[k]; ok {
		return bundle.RoleName(name), nil
	}
	return "", fmt.Errorf("%s is %s, which %s lacks", column, *value, RoleNames)
}

// realm turns the rows of a realm that was read in full into a [Realm]. It changes the rows, so call it once.
func (c *Collector) realm(rows *realmRows, shapes *shapes) (*Realm, error) {
	realm := &Realm{Row: rows.detail.row, Roles: map[bundle.RoleName]Role{}, Attached: map[Table][]Values{}}
	delete(realm.Row, "REALM_KEY")
	delete(realm.Row, "REALM_ID")
	var err error
	realm.MaintainRole, err = c.takeRole(realm.Row, "MAINTAIN_ROLE")
	if err != nil {
		return nil, err
	}
	for _, role := range rows.roles {
		name := bundle.RoleName(c.roles[role.key])
		shape := shapes.of(role.bits)
		realm.Roles[name] = Role{Permissions: shapes.sets[shape]}
	}
	for t, list := range rows.detail.rows {
		for _, row := range list {
			delete(row, "REALM_KEY")
			name, err := c.takeRole(row, "ROLE_KEY")
			if err != nil {
				return nil, err
			}
			role := realm.Roles[name]
			switch t {
			case Descriptions:
				role.Described = row
				realm.Roles[name] = role
			case Members:
				// A role that only a member names has no permissions, but it must not look like a missing role.
				realm.Roles[name] = role
				realm.Members = append(realm.Members, c.member(row, name))
			default:
				realm.Attached[t] = append(realm.Attached[t], row)
			}
		}
	}
	slices.SortFunc(realm.Members, func(a, b Member) int { return cmp.Compare(a.Login, b.Login) })
	return realm, nil
}

// member takes a row of SAKAI_REALM_RL_GR from which the keys of the realm and role have been removed.
func (c *Collector) member(row Values, role bundle.RoleName) Member {
	id := row.Text("USER_ID")
	delete(row, "USER_ID")
	login := c.loginOf[id]
	return Member{
		Login:    cmp.Or(login, bundle.Login(id)),
		Unmapped: login == "",
		Role:     role,
		Flags:    row,
	}
}
