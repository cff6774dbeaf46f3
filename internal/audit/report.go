package audit

import (
	"fmt"
	"slices"
	"time"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// A Report is the outcome of an audit.
type Report struct {
	// Policy and Database name what was compared. Database and Date are for the caller to set.
	Policy   string    `json:"policy"`
	Database string    `json:"database"`
	Date     time.Time `json:"-"`

	// These count the realms that were audited.
	Sites      int `json:"sites"`
	Groups     int `json:"groups"`
	Workspaces int `json:"workspaces"`
	Folders    int `json:"folders"`
	Channels   int `json:"channels"`
	Calendars  int `json:"calendars"`
	Accounts   int `json:"accounts"`
	Others     int `json:"others"`

	// Violations are failed asserts and lint findings, the worst first. Drift is every other difference.
	Violations []*Item `json:"violations"`
	Drift      []*Item `json:"drift"`
	// Titles has the title of each site that an item names, if it has one.
	Titles map[bundle.SiteID]string `json:"site_titles"`
	// Logins has the login of the owner of each account realm that an item names, if it is known.
	Logins map[bundle.RealmID]bundle.Login `json:"logins"`
	// Notes say what was not read, or could not be judged.
	Notes []string `json:"notes"`
}

// Empty reports whether every audited realm is as the policy would have it.
func (r *Report) Empty() bool { return len(r.Violations)+len(r.Drift) == 0 }

// Summary counts the realms and the findings in one line.
func (r *Report) Summary() string {
	return fmt.Sprintf("%s: %s, %s of drift",
		r.Audited(), text.Count(len(r.Violations), "violation"), text.Count(len(r.Drift), "kind"))
}

// Audited counts the realms in words. Beside sites, groups and workspaces it names only the kinds that exist.
func (r *Report) Audited() string {
	counts := []string{
		sakaidb.OfSite.Count(r.Sites),
		sakaidb.OfGroup.Count(r.Groups),
		sakaidb.OfWorkspace.Count(r.Workspaces),
	}
	rarer := []sakaidb.Of{sakaidb.OfFolder, sakaidb.OfChannel, sakaidb.OfCalendar, sakaidb.OfAccount, sakaidb.OfOther}
	for _, of := range rarer {
		if n := *r.counter(of); n > 0 {
			counts = append(counts, of.Count(n))
		}
	}
	return text.And(counts)
}

// Places returns what people call an item's realms: the site for a site or a group, or else the realm's id.
func (r *Report) Places(item *Item) []string {
	places := make([]string, len(item.Realms))
	for i, id := range item.Realms {
		switch {
		case item.NamedBySite():
			places[i] = string(item.Sites[i])
		case r.Logins[id] != "":
			places[i] = fmt.Sprintf("%s (%s)", id, r.Logins[id])
		default:
			places[i] = string(id)
		}
	}
	return slices.Compact(places)
}

func (r *Report) counter(of sakaidb.Of) *int {
	switch of {
	case sakaidb.OfSite:
		return &r.Sites
	case sakaidb.OfGroup:
		return &r.Groups
	case sakaidb.OfWorkspace:
		return &r.Workspaces
	case sakaidb.OfFolder:
		return &r.Folders
	case sakaidb.OfChannel:
		return &r.Channels
	case sakaidb.OfCalendar:
		return &r.Calendars
	case sakaidb.OfAccount:
		return &r.Accounts
	default:
		return &r.Others
	}
}
