package sakaidb

import (
	"slices"

	"github.com/realmc/realmc/bundle"
)

// A Selection says what to read besides the policy realms.
type Selection struct {
	// Realms are read in full.
	Realms []bundle.RealmID
	// Site is read in full, with its state, groups, folders, channel and calendar.
	Site bundle.SiteID
	// GroupsOf are sites whose groups are read in full.
	GroupsOf []bundle.SiteID
	// Logins are looked up whether or not they are members.
	Logins []bundle.Login
	// OwnRealms also reads the realm /user/ID of each of Logins.
	OwnRealms bool

	// Survey, if set, also reads the roles of every site and group.
	Survey *Survey
}

// extraRealms returns the selected realms whose ids are known before anything is read.
func (s Selection) extraRealms() []bundle.RealmID {
	if s.Site == "" {
		return s.Realms
	}
	channel, calendar := s.Site.ToolRealms()
	ids := append(slices.Clip(s.Realms), s.Site.Realm(), channel, calendar)
	// The Resources of the site "a/b" lie in the folder /content/group/a/.
	for i, c := range s.Site {
		if c == '/' {
			ids = append(ids, s.Site[:i].FolderRealm(""))
		}
	}
	return ids
}

// WantsAccountTypes reports whether the selection needs SAKAI_USER.
func (s Selection) WantsAccountTypes() bool {
	return len(s.Logins) > 0 || s.Survey.covers(bundle.KindAccount)
}
