package audit

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// An index is the surveyed realms, each linked to those around it.
type index struct {
	realms []*realm
	sites  map[bundle.SiteID]*site
	rules  *rulebook

	// Most realms have the same roles, and share one roleList.
	roleLists map[string]*roleList
	// shapes numbers the sets of permissions. surveyedShapes maps the survey's numbers to these.
	shapes         map[string]shape
	surveyedShapes map[int]shape

	// These are reused from realm to realm.
	key   []byte
	roles []role
}

func newIndex(state *sakaidb.State, types []bundle.Type, rules *rulebook) *index {
	x := &index{
		rules:          rules,
		sites:          map[bundle.SiteID]*site{},
		roleLists:      map[string]*roleList{},
		shapes:         map[string]shape{},
		surveyedShapes: map[int]shape{},
	}
	folders := map[string]*realm{}
	for surveyed := range state.Surveyed {
		r := x.add(surveyed, types)
		if r.of == sakaidb.OfFolder {
			folders[spelling(r.id, rules.exact)] = r
		}
	}
	for _, s := range x.sites {
		// The sample site is a policy realm, but its groups and folders are not.
		if rows := state.Realms[s.id.Realm()]; s.own == nil && rows != nil {
			s.own = x.policySite(s, rows)
		}
		s.top = foldersAlong(spelling(s.id.FolderRealm("/"), rules.exact), folders)
	}
	for path, r := range folders {
		r.above = foldersAlong(strings.TrimSuffix(path, "/"), folders)
	}
	return x
}

// spelling returns an id as the database compares it.
func spelling[S ~string](id S, exact bool) string {
	if exact {
		return string(id)
	}
	return text.Fold(string(id))
}

func (x *index) add(surveyed sakaidb.SiteRealm, types []bundle.Type) *realm {
	r := &realm{id: surveyed.ID, of: surveyed.Of()}
	if r.of != sakaidb.OfWorkspace {
		r.templateType = surveyed.TemplateType(types)
	}
	if r.of == sakaidb.OfAccount {
		r.owner = &owner{bundle.UserID(surveyed.Name), surveyed.Account}
	}
	if surveyed.SiteID != "" {
		x.linkToSite(r, surveyed)
	}
	if r.statement != nil && x.rules.applied {
		surveyed.Roles = r.statement.apply(r.of, surveyed.Roles)
	}
	x.setRoles(r, surveyed)
	x.realms = append(x.realms, r)
	return r
}

func (x *index) linkToSite(r *realm, surveyed sakaidb.SiteRealm) {
	key := bundle.SiteID(spelling(surveyed.SiteID, x.rules.exact))
	if x.sites[key] == nil {
		x.sites[key] = &site{
			id:        surveyed.SiteID,
			title:     surveyed.Title,
			siteType:  surveyed.Type,
			joiner:    surveyed.JoinerRole,
			state:     surveyed.State,
			orphan:    surveyed.Orphan,
			statement: x.rules.statementAbout(surveyed),
		}
	}
	r.site = x.sites[key]
	switch {
	case r.of.IsSiteRealm():
		r.site.own = r
		r.site.id = surveyed.SiteID
	case r.of == sakaidb.OfChannel && x.isMain(r):
		r.site.channel = r
	case r.of == sakaidb.OfCalendar && x.isMain(r):
		r.site.calendar = r
	}
	if r.site.statement != nil && x.rules.outOfReach(r) == "" {
		r.statement = r.site.statement
	}
}

// isMain reports whether a channel or calendar is the one that its site's tool uses.
func (x *index) isMain(r *realm) bool {
	channel, calendar := r.site.id.ToolRealms()
	id := spelling(r.id, x.rules.exact)
	return id == spelling(channel, x.rules.exact) || id == spelling(calendar, x.rules.exact)
}

// setRoles leaves out a role that has no rows and only inactive members: nobody holds it.
func (x *index) setRoles(r *realm, surveyed sakaidb.SiteRealm) {
	creator := bundle.Realm{MaintainRole: surveyed.MaintainRole}.CreatorRole()
	x.key = append(x.key[:0], creator...)
	x.roles = x.roles[:0]
	for _, one := range surveyed.Roles {
		if !one.HasRows() && len(one.Members) == 0 {
			continue
		}
		if len(one.Members) > 0 {
			if r.members == nil {
				r.members = make([][]sakaidb.Person, len(surveyed.Roles))
			}
			r.members[len(x.roles)] = one.Members
		}
		added := role{one.Name, one.Permissions, x.shapeOf(one)}
		x.roles = append(x.roles, added)
		x.key = append(x.key, 0)
		x.key = append(x.key, added.name...)
		x.key = append(x.key, 0)
		x.key = strconv.AppendInt(x.key, int64(added.shape), 10)
	}
	r.roleList = x.roleLists[string(x.key)]
	if r.roleList == nil {
		r.roleList = &roleList{slices.Clone(x.roles), creator}
		x.roleLists[string(x.key)] = r.roleList
	}
}

func (x *index) shapeOf(r sakaidb.SiteRole) shape {
	if !r.HasRows() {
		return heldOnly
	}
	if s, known := x.surveyedShapes[r.Shape]; known && r.Shape != unshaped {
		return s
	}
	key := text.Join(r.Permissions, "\x00")
	if _, known := x.shapes[key]; !known {
		x.shapes[key] = shape(len(x.shapes))
	}
	x.surveyedShapes[r.Shape] = x.shapes[key]
	return x.shapes[key]
}

// policySite returns a site's realm that is not audited itself. Its members are not kept.
func (x *index) policySite(s *site, rows *sakaidb.Realm) *realm {
	surveyed := sakaidb.SiteRealm{MaintainRole: rows.MaintainRole}
	for _, name := range slices.Sorted(maps.Keys(rows.Roles)) {
		surveyed.Roles = append(surveyed.Roles,
			sakaidb.SiteRole{Name: name, Permissions: rows.Roles[name].Permissions, Shape: unshaped, Described: true})
	}
	r := &realm{id: s.id.Realm(), of: sakaidb.OfSite, site: s}
	x.setRoles(r, surveyed)
	return r
}

// foldersAlong returns the folders whose ids a path starts with.
func foldersAlong(path string, folders map[string]*realm) []*realm {
	var above []*realm
	for end := len(bundle.AllResources); end < len(path); end++ {
		if path[end] != '/' {
			continue
		}
		if folder := folders[path[:end+1]]; folder != nil {
			above = append(above, folder)
		}
	}
	return above
}
