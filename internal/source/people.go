package source

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/suggest"
)

// OpenEverySite opens the only source of a command. From a database or dump it reads every realm, with its members.
func (o Opener) OpenEverySite(ctx context.Context, spec string) (*Source, error) {
	o.Selection = sakaidb.Selection{Survey: &sakaidb.Survey{Folders: true, Others: true, Members: true}}
	return o.OpenOnly(ctx, spec)
}

// OpenSite opens a source with one site, named by its id or title. It also reads the realms and
// accounts of everyone who may have access to that site. It returns the site's id.
func (o Opener) OpenSite(ctx context.Context, spec string, name bundle.SiteID) (*Source, bundle.SiteID, error) {
	o.Selection = sakaidb.Selection{Site: name}
	h, err := o.hold(ctx, spec)
	if err != nil {
		return nil, "", err
	}
	defer h.close()
	if h.State == nil {
		return h.Source, name, nil
	}
	site, err := o.findSite(ctx, h, name)
	if err != nil {
		return nil, "", err
	}
	// A person's own realm can give access to a site, even if the person is not a member.
	owners, err := h.directory.OwnRealms(ctx)
	if err != nil {
		return nil, "", err
	}
	channels, err := h.directory.ChannelsOf(ctx, site)
	if err != nil {
		return nil, "", err
	}
	needed := append(slices.Sorted(maps.Keys(owners)), channels...)
	isUnread := func(id bundle.RealmID) bool { return h.State.Realms[id] == nil }
	namedByTitle := site != name
	if namedByTitle || slices.ContainsFunc(needed, isUnread) {
		if err := h.reread(ctx, sakaidb.Selection{Site: site, Realms: needed}); err != nil {
			return nil, "", err
		}
	}
	if !h.holdsPartOf(site) {
		return nil, "", h.noRealm(site)
	}
	h.fillRecords([]bundle.SiteID{site}, h.State.Sites)
	h.noteMissingPeople()
	err = h.addAccounts(ctx, slices.Collect(maps.Values(owners)))
	return h.Source, site, err
}

// addAccounts records the login and account type of the given people, and of every member that was read.
func (h *held) addAccounts(ctx context.Context, ids []bundle.UserID) error {
	for _, realm := range h.Bundle.Realms {
		for login := range realm.Members {
			ids = append(ids, h.Bundle.UserID(login))
		}
	}
	users, err := h.directory.Users(ctx, ids)
	for _, user := range users {
		h.addAccount(user)
	}
	return err
}

func (s *Source) addAccount(user sakaidb.User) {
	s.Bundle.UserIDs[user.Login] = user.ID
	if user.Type != nil {
		s.Records.AccountTypes[user.Login] = *user.Type
	}
}

// A Person is a source, with one person's account and memberships.
type Person struct {
	*Source
	explain.Subject
}

// SetType replaces the account type that the source holds, unless t is nil.
// If the type is then still unknown, the Records say so.
func (p *Person) SetType(t *bundle.Type) error {
	switch {
	case t != nil:
		p.Type = t
		return explain.CheckType(p.Bundle, bundle.UserContext, *t)
	case p.Type == nil && !p.Bundle.UserID(p.Login).BuiltInSuperuser():
		p.noteGap("%s", p.unknownType(p.Login))
	}
	return nil
}

// OpenPerson opens a source with a person's account and memberships. With withRealms,
// it also reads all the realms of each site in which the person has a membership.
func (o Opener) OpenPerson(ctx context.Context, spec string, login bundle.Login, withRealms bool) (*Person, error) {
	o.Selection = sakaidb.Selection{}
	h, err := o.hold(ctx, spec)
	if err != nil {
		return nil, err
	}
	defer h.close()
	if h.State == nil {
		return h.statedPerson(login)
	}
	if !h.State.Tables.Has(sakaidb.Members) {
		const format = "%s has no table %s, or the account may not read it, so realmc cannot list a person's sites"
		return nil, fmt.Errorf(format, h.Name, sakaidb.Members)
	}
	user, err := h.findUser(ctx, login)
	if err != nil {
		return nil, err
	}
	person := &Person{Source: h.Source, Subject: explain.Subject{Login: user.Login, Type: user.Type}}
	person.Memberships, err = h.directory.Memberships(ctx, user.ID)
	if err != nil {
		return nil, err
	}
	if err := h.readRealmsOf(ctx, user, person.Memberships, withRealms); err != nil {
		return nil, err
	}
	sites := sakaidb.SitesOf(person.Memberships)
	rows, err := h.directory.Sites(ctx, sites)
	if err != nil {
		return nil, err
	}
	h.fillRecords(sites, rows)
	h.noteMissingPeople()
	h.addAccount(user)
	h.Records.GroupTitles, err = h.directory.GroupTitles(ctx, sites)
	return person, err
}

func (h *held) findUser(ctx context.Context, login bundle.Login) (sakaidb.User, error) {
	id, err := h.directory.UserID(ctx, login)
	if err == nil && id == "" {
		err = h.checkUnmapped(ctx, login)
	}
	if err != nil {
		return sakaidb.User{}, err
	}
	id = cmp.Or(id, bundle.UserID(login))
	users, err := h.directory.Users(ctx, []bundle.UserID{id})
	return users[id], err
}

// readRealmsOf reads a person's own realm. If all is true, it also reads the realms of
// the memberships, and every other realm of their sites.
func (h *held) readRealmsOf(ctx context.Context, user sakaidb.User, memberships []sakaidb.Membership, all bool) error {
	ids, err := h.directory.Existing(ctx, user.ID.Realm())
	if err != nil {
		return err
	}
	if all {
		parts, err := h.directory.RealmsOf(ctx, sakaidb.SitesOf(memberships))
		if err != nil {
			return err
		}
		ids = append(ids, parts...)
		for _, m := range memberships {
			ids = append(ids, m.Realm)
		}
	}
	if len(ids) == 0 {
		return nil
	}
	slices.Sort(ids)
	return h.reread(ctx, sakaidb.Selection{Realms: slices.Compact(ids)})
}

// statedPerson finds a person among the members that a policy or bundle states.
func (s *Source) statedPerson(login bundle.Login) (*Person, error) {
	if s.isSheet() {
		return nil, fmt.Errorf("%s is a spreadsheet, which has no members: name a database, a dump or a policy", s.Name)
	}
	person := &Person{Source: s, Subject: explain.Subject{Login: login}}
	search := suggest.NewSearch[bundle.Login](string(login))
	isSite := func(id bundle.SiteID) bool {
		_, ok := s.Bundle.Sites[id]
		return ok
	}
	for _, id := range slices.Sorted(maps.Keys(s.Bundle.Realms)) {
		for member, role := range s.Bundle.Realms[id].Members {
			search.Offer(member, string(member))
			if member == login {
				m := sakaidb.Membership{Realm: id, Role: role, Active: true}
				m.Locate(isSite)
				person.Memberships = append(person.Memberships, m)
			}
		}
	}
	if !explain.Names(s.Bundle, login) {
		const advice = "This source holds only the members that it states; a database or dump holds all members"
		return nil, fmt.Errorf("%w %s", unknownLogin(s.Name, login, search.Matches()), advice)
	}
	s.noteGap("%s holds only the members that it states; a database or dump holds all members", s.Name)
	return person, nil
}
