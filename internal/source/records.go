package source

import (
	"fmt"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/explain"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// fillRecords fills in the Records from the realms that were read, and from the rows of the given sites.
// It also gives the bundle the state of each of those sites, such as unpublished.
func (s *Source) fillRecords(sites []bundle.SiteID, rows map[bundle.SiteID]sakaidb.Site) {
	s.Records = explain.Records{
		Complete:     s.State.Tables.Has(sakaidb.Members),
		Sites:        map[bundle.SiteID]explain.Site{},
		GroupTitles:  s.State.GroupTitles,
		Inactive:     inactiveMembers(s.State),
		AccountTypes: map[bundle.Login]bundle.Type{},
	}
	types := s.Bundle.Types(bundle.SiteContext)
	var orphans []bundle.SiteID
	for _, id := range sites {
		row, hasRow := rows[id]
		if !hasRow {
			if !id.BuiltIn() {
				orphans = append(orphans, id)
			}
			continue
		}
		s.Records.Sites[id] = s.siteOf(id, row)
		site := s.Bundle.Sites[id]
		site.Type = sakaidb.MatchType(types, site.Type)
		site.State = row.State
		s.Bundle.Sites[id] = site
	}
	if len(orphans) > 0 {
		s.noteGap("%s has no row in %s for %s. realmc assumes that a site without a row is published and has no type",
			s.Name, sakaidb.Sites, text.Some(orphans, 3))
	}
	if len(s.Records.Sites) > 0 && !s.State.HasSiteColumn("PUBLISHED") {
		s.noteGap("%s does not say which sites are published, so realmc assumes that all are", s.Name)
	}
}

// noteGap adds a note on something that the source does not say.
func (s *Source) noteGap(format string, args ...any) {
	s.Records.Gaps = append(s.Records.Gaps, fmt.Sprintf(format, args...))
}

// noteMissingPeople notes a missing table of members or of logins.
func (s *Source) noteMissingPeople() {
	const noTable = "%s has no table %s, or the account may not read it, "
	switch {
	case !s.State.Tables.Has(sakaidb.Members):
		s.noteGap(noTable+"so no members are known", s.Name, sakaidb.Members)
	case !s.State.Tables.Has(sakaidb.UserIDs):
		s.noteGap(noTable+"so internal ids are shown instead of logins", s.Name, sakaidb.UserIDs)
	}
}

func (s *Source) siteOf(id bundle.SiteID, row sakaidb.Site) explain.Site {
	site := explain.Site{ID: id, Title: row.Title, Type: row.Type, State: explain.StateOf(row.State)}
	if site.State == explain.Published && !s.State.HasSiteColumn("PUBLISHED") {
		site.State = explain.UnknownState
	}
	return site
}

func inactiveMembers(state *sakaidb.State) map[bundle.RealmID]map[bundle.Login]bundle.RoleName {
	inactive := map[bundle.RealmID]map[bundle.Login]bundle.RoleName{}
	for id, realm := range state.Realms {
		for _, member := range realm.Members {
			if member.Active() {
				continue
			}
			if inactive[id] == nil {
				inactive[id] = map[bundle.Login]bundle.RoleName{}
			}
			inactive[id][member.Login] = member.Role
		}
	}
	return inactive
}
