package sakaidb

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// DirectoryTables are the tables that a [Directory] reads, each with the number of leading columns that it uses.
var DirectoryTables = map[Table]int{
	Realms:     2,
	RoleNames:  2,
	Members:    len(Members.Columns()),
	Sites:      len(Sites.Columns()),
	SiteGroups: len(SiteGroups.Columns()),
	UserIDs:    2,
	Users:      2,
}

// A Directory looks up people and sites, and reads no permissions. In a database it uses
// Sakai's indexes, except in the methods that search all sites or logins by name.
type Directory struct{ Reader }

// A User is an account. Its Login is its id if SAKAI_USER_ID_MAP lacks it.
type User struct {
	ID bundle.UserID
	Account
}

// rowsWith visits the rows in which a column has exactly one of the values.
func rowsWith[S ~string](
	ctx context.Context, d Directory, t Table, column string, values []S, visit func(Row) error,
) error {
	wanted := map[string]bool{}
	for _, value := range values {
		wanted[string(value)] = true
	}
	if len(wanted) == 0 {
		return nil
	}
	index := slices.Index(t.Columns(), column)
	filter := Filter{Table: t, Column: column, Values: slices.Sorted(maps.Keys(wanted))}
	return d.Find(ctx, filter, func(row Row) error {
		if !wanted[string(row[index])] {
			return nil
		}
		return visit(row)
	})
}

// EachSite visits the id and title of every row of SAKAI_SITE.
func (d Directory) EachSite(ctx context.Context, visit func(id bundle.SiteID, title string)) error {
	return d.Find(ctx, Filter{Table: Sites}, func(row Row) error {
		visit(bundle.SiteID(row[0]), string(row[siteTitle]))
		return nil
	})
}

// SitesTitled returns the sites that have exactly this title, sorted.
func (d Directory) SitesTitled(ctx context.Context, title string) ([]bundle.SiteID, error) {
	var ids []bundle.SiteID
	err := rowsWith(ctx, d, Sites, "TITLE", []string{title}, func(row Row) error {
		ids = append(ids, bundle.SiteID(row[0]))
		return nil
	})
	slices.Sort(ids)
	return ids, err
}

// Sites returns the rows of SAKAI_SITE with the given ids. An id that has no row is left out.
func (d Directory) Sites(ctx context.Context, ids []bundle.SiteID) (map[bundle.SiteID]Site, error) {
	c := NewCollector(Selection{Survey: &Survey{}})
	err := rowsWith(ctx, d, Sites, "SITE_ID", ids, c.addSite)
	return c.sites, err
}

// GroupTitles returns the titles of the groups of some sites.
func (d Directory) GroupTitles(ctx context.Context, sites []bundle.SiteID) (map[bundle.GroupID]string, error) {
	titles := map[bundle.GroupID]string{}
	err := rowsWith(ctx, d, SiteGroups, "SITE_ID", sites, func(row Row) error {
		titles[bundle.GroupID(row[0])] = string(row[2])
		return nil
	})
	return titles, err
}

// EachLogin visits every login.
func (d Directory) EachLogin(ctx context.Context, visit func(bundle.Login)) error {
	return d.Find(ctx, Filter{Table: UserIDs}, func(row Row) error {
		visit(bundle.Login(row[1]))
		return nil
	})
}

// UserID returns the internal id of a login. As in Sakai, letter case does not matter.
// The id is empty if there is no such login.
func (d Directory) UserID(ctx context.Context, login bundle.Login) (bundle.UserID, error) {
	var id bundle.UserID
	folded := text.Fold(string(login))
	err := d.Find(ctx, Filter{Table: UserIDs, Column: "EID", Values: []string{string(login)}}, func(row Row) error {
		stored := string(row[1])
		// The exact spelling wins over an earlier match in another letter case.
		if stored == string(login) || (id == "" && text.Fold(stored) == folded) {
			id = bundle.UserID(row[0])
		}
		return nil
	})
	return id, err
}

// Users returns a user for each id, whether or not the source knows it.
func (d Directory) Users(ctx context.Context, ids []bundle.UserID) (map[bundle.UserID]User, error) {
	logins := map[bundle.UserID]bundle.Login{}
	err := rowsWith(ctx, d, UserIDs, "USER_ID", ids, func(row Row) error {
		logins[bundle.UserID(row[0])] = bundle.Login(row[1])
		return nil
	})
	if err != nil {
		return nil, err
	}
	types := map[bundle.UserID]*bundle.Type{}
	err = rowsWith(ctx, d, Users, "USER_ID", ids, func(row Row) error {
		types[bundle.UserID(row[0])] = new(bundle.Type(row[1]))
		return nil
	})
	users := map[bundle.UserID]User{}
	for _, id := range ids {
		login := cmp.Or(logins[id], bundle.Login(id))
		users[id] = User{ID: id, Account: Account{Login: login, Type: types[id]}}
	}
	return users, err
}
