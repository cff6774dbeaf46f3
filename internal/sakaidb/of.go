package sakaidb

import (
	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// Of says what a surveyed realm belongs to, in the words of reports and their JSON.
type Of string

// What a realm can belong to.
const (
	OfSite      Of = "site"
	OfWorkspace Of = "workspace"
	OfGroup     Of = "group"
	OfFolder    Of = "folder"
	OfChannel   Of = "channel"
	OfCalendar  Of = "calendar"
	OfAccount   Of = "account" // the realm /user/ID
	OfOther     Of = "other"
)

// ReportOrder lists every [Of] in the order of a report.
var ReportOrder = []Of{OfSite, OfWorkspace, OfGroup, OfFolder, OfChannel, OfCalendar, OfAccount, OfOther}

// IsSiteRealm reports whether the realm is that of a whole site, and not of a part such as a group.
func (of Of) IsSiteRealm() bool { return of == OfSite || of == OfWorkspace }

// Noun names one such realm.
func (of Of) Noun() string {
	if of == OfAccount || of == OfOther {
		return string(of) + " realm"
	}
	return string(of)
}

// Count names n such realms, as in "3 groups".
func (of Of) Count(n int) string { return text.Count(n, of.Noun()) }

// Of returns what the realm belongs to.
func (r SiteRealm) Of() Of {
	switch {
	case r.Kind == bundle.KindSite && r.IsWorkspace():
		return OfWorkspace
	case r.Kind == bundle.KindSite:
		return OfSite
	case r.Kind == bundle.KindGroup:
		return OfGroup
	case r.Kind == bundle.KindFolder:
		return OfFolder
	case r.Kind == bundle.KindChannel && r.IsCalendar():
		return OfCalendar
	case r.Kind == bundle.KindChannel:
		return OfChannel
	case r.Kind == bundle.KindAccount:
		return OfAccount
	}
	return OfOther
}
