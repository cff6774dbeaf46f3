package bundle

import (
	"maps"
	"slices"

	"github.com/realmc/realmc/internal/lists"
)

// Places returns one place for each case that the bundles can tell apart, the most
// general first. Each is a [Question] with no person and no permission. To cover
// every possible question, ask about [Judge.Roles] and [Judge.People] in each place,
// with every account type.
func Places(bundles ...*Bundle) []Question {
	types := map[Type]bool{"": true}
	ids := map[RealmID]bool{}
	for _, b := range bundles {
		for _, t := range b.Types(SiteContext) {
			types[t] = true
		}
		for id := range b.Realms {
			ids[id] = true
		}
	}
	hasRoots := ids[AllContent] || ids[AllResources]

	places := []Question{{Place: OnAccount}, {AnySite: true}}
	if hasRoots {
		places = append(places, Question{AnySite: true, Folder: "/"})
	}
	for _, t := range slices.Sorted(maps.Keys(types)) {
		places = append(places,
			Question{SiteType: t},
			Question{SiteType: t, Place: InGroup},
			Question{SiteType: t, Place: InGroup, AnySite: true})
	}
	places = append(places, Question{Place: InWorkspace})

	sites := map[SiteID]*siteParts{}
	var others []Question
	for _, id := range slices.Sorted(maps.Keys(ids)) {
		if home := homeOf(id); home.Place == InRealm {
			others = append(others, home)
		}
		if site, ok := id.Owner(); ok {
			if sites[site] == nil {
				sites[site] = &siteParts{id: site}
			}
			sites[site].add(id)
		}
	}
	for _, site := range slices.Sorted(maps.Keys(sites)) {
		places = append(places, sites[site].places(bundles, hasRoots)...)
	}
	return append(places, others...)
}

// siteParts is what the bundles hold of one site.
type siteParts struct {
	id SiteID
	// whole is true if some realm counts throughout the site.
	whole bool
	// own is true if the site has its own realm.
	own     bool
	groups  []GroupID
	folders []string
}

func (p *siteParts) add(id RealmID) {
	channel, calendar := p.id.ToolRealms()
	switch id {
	case p.id.Realm():
		p.own = true
		p.whole = true
	case channel, calendar, p.id.FolderRealm("/"):
		p.whole = true
	default:
	}
	home := homeOf(id)
	if home.Group != "" {
		p.groups = append(p.groups, home.Group)
	}
	if home.Folder != "" {
		p.folders = append(p.folders, home.Folder)
	}
}

func (p *siteParts) places(bundles []*Bundle, hasRoots bool) []Question {
	var places []Question
	folders := p.folders
	if hasRoots {
		folders = lists.AppendNew([]string{"/"}, folders...)
	}
	for _, folder := range append([]string{""}, folders...) {
		if p.whole || folder != "" {
			places = append(places, Question{Site: p.id, Folder: folder})
		}
		if p.own {
			places = append(places, Question{Site: p.id, Folder: folder, Place: InGroup})
		}
		for _, group := range p.groups {
			places = append(places, Question{Site: p.id, Folder: folder, Place: InGroup, Group: group})
		}
	}
	var pages []string
	for _, b := range bundles {
		pages = slices.AppendSeq(pages, maps.Keys(b.Sites[p.id].WikiPages))
	}
	slices.Sort(pages)
	for _, page := range slices.Compact(pages) {
		places = append(places, Question{Site: p.id, Page: page})
	}
	return places
}

// Home returns the place that shows most directly what a realm gives. For an
// account's realm it also names the account or its type.
// For realmc's own use.
func (b *Bundle) Home(id RealmID) Question {
	home := homeOf(id)
	if user, ok := id.user(); ok {
		home.User = b.Login(user)
	}
	return home
}

// Holder returns someone who holds a role of a realm, in the realm's [Bundle.Home].
// The bundle can answer that question for every role that it has.
// For realmc's own use.
func (b *Bundle) Holder(id RealmID, role RoleName) Question {
	q := b.Home(id)
	q.Role = role
	// Sakai consults an account's realms only once it is signed in, and it then holds Anon too.
	if role == Anon && (q.User != "" || q.UserType != "") {
		q.Role = Auth
	}
	return q
}

func homeOf(id RealmID) Question {
	_, t := id.Template()
	site, isPart := id.Owner()
	switch kind := id.Kind(); {
	case id == WorkspaceTemplate:
		return Question{Place: InWorkspace}
	case kind == KindSite:
		return Question{Site: site, SiteType: t}
	case kind == KindGroup && isPart:
		_, group, _ := id.Group()
		return Question{Site: site, Place: InGroup, Group: group}
	case kind == KindGroup:
		return Question{SiteType: t, Place: InGroup, AnySite: true}
	case kind == KindFolder:
		_, path, _ := id.Folder()
		return Question{Site: site, Folder: path}
	case kind == KindAccount, kind == KindHelper:
		return Question{AnySite: true, UserType: t}
	case kind == KindContentRoot:
		return Question{AnySite: true, Folder: "/"}
	}
	return Question{Place: InRealm, Realm: id}
}

// AccountTypes returns the empty type, and each type that one of the bundles
// states or has a template for, sorted.
func AccountTypes(bundles ...*Bundle) []Type {
	types := []Type{""}
	for _, b := range bundles {
		types = append(types, b.Types(UserContext)...)
	}
	slices.Sort(types)
	return slices.Compact(types)
}

// Site returns the realm that stands for the site of a place: its own, or the
// template that it copies. It is empty if there is none.
// For realmc's own use.
func (j *Judge) Site(place Question) RealmID { return j.scene(place.normalize()).siteID }

// Roles returns the roles that a person can hold in a place, sorted, without
// [Auth] and [Anon]. In a site whose realm the bundle lacks, those are all the
// names that some realm there gives anything to.
func (j *Judge) Roles(place Question) []RoleName {
	place = place.normalize()
	if place.Place == OnAccount {
		return nil
	}
	s := j.scene(place)
	realms := s.own(place)
	if s.open(place) {
		realms = append(s.all(), j.accounts()...)
	}
	var roles []RoleName
	for _, l := range realms {
		roles = slices.AppendSeq(roles, maps.Keys(l.Roles))
	}
	slices.Sort(roles)
	return slices.DeleteFunc(slices.Compact(roles), RoleName.Public)
}

// People returns the logins whose answers in a place can differ from those of a
// stranger, sorted: its members, the members of /site/!admin and of the realms
// that count everywhere, and those who have a realm of their own.
func (j *Judge) People(place Question) []Login {
	s := j.scene(place.normalize())
	var people []Login
	for _, l := range slices.Concat(s.all(), j.accounts(), j.b.layer(AdminSite, ViaSuperuser)) {
		people = slices.AppendSeq(people, maps.Keys(l.Members))
		if user, ok := l.id.user(); ok {
			people = append(people, j.b.Login(user))
		}
	}
	slices.Sort(people)
	return slices.Compact(people)
}
