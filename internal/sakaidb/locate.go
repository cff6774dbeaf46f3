package sakaidb

import (
	"cmp"
	"strings"

	"github.com/realmc/realmc/bundle"
)

const (
	sitePrefix     = "/site/"
	userPrefix     = "/user/"
	folderPrefix   = string(bundle.AllResources)
	channelPrefix  = "/announcement/channel/"
	calendarPrefix = "/calendar/calendar/"
)

// A location is a realm's id taken apart. Its fields are those of a [SiteRealm].
type location struct {
	kind bundle.RealmKind
	site bundle.SiteID
	name string
}

func noSites(bundle.SiteID) bool { return false }

// locate takes a realm's id apart. A site's id may have a "/", so the id alone does not
// say where the site's id ends. locate takes the longest id of a site that exists, or else
// the id with no "/". Only ids with a "/" are passed to exists.
func locate(id bundle.RealmID, exists func(bundle.SiteID) bool) location {
	if user, ok := strings.CutPrefix(string(id), userPrefix); ok && user != "" {
		return location{kind: bundle.KindAccount, name: user}
	}
	for _, prefix := range [...]string{sitePrefix, folderPrefix, channelPrefix, calendarPrefix} {
		rest, ok := strings.CutPrefix(string(id), prefix)
		if !ok {
			continue
		}
		for end := len(rest); end > 0; end = strings.LastIndexByte(rest[:end], '/') {
			at := below(prefix, rest[end:])
			if at.kind == bundle.KindOther {
				continue
			}
			at.site = bundle.SiteID(rest[:end])
			if !strings.Contains(string(at.site), "/") || exists(at.site) {
				return at
			}
		}
	}
	return location{}
}

// below says what a realm is, given what follows the site's id in the realm's id.
func below(prefix, tail string) location {
	group, isGroup := strings.CutPrefix(tail, "/group/")
	switch {
	case prefix == sitePrefix && tail == "":
		return location{kind: bundle.KindSite}
	case prefix == sitePrefix && isGroup:
		return location{kind: bundle.KindGroup, name: group}
	case prefix == folderPrefix && strings.HasSuffix(tail, "/"):
		return location{kind: bundle.KindFolder, name: cmp.Or(strings.Trim(tail, "/"), "/")}
	case (prefix == channelPrefix || prefix == calendarPrefix) && len(tail) > 1:
		return location{kind: bundle.KindChannel, name: tail[1:]}
	}
	return location{}
}

// possibleSites returns every id that the site of a realm could have.
func possibleSites(id bundle.RealmID) []bundle.SiteID {
	var sites []bundle.SiteID
	at := locate(id, func(site bundle.SiteID) bool {
		sites = append(sites, site)
		return false
	})
	if at.site != "" {
		sites = append(sites, at.site)
	}
	return sites
}

// mayBelongTo returns the kind that a realm has as a part of the site, or KindOther if it cannot be a part of it.
func mayBelongTo(id bundle.RealmID, site bundle.SiteID) bundle.RealmKind {
	at := locate(id, func(other bundle.SiteID) bool { return other == site })
	if site == "" || at.site != site {
		return bundle.KindOther
	}
	return at.kind
}

// SiteOf returns the site of a site's or group's realm, going by the realm's id alone.
// It does not know sites whose id has a "/": a [SiteRealm] does.
func SiteOf(id bundle.RealmID) (site bundle.SiteID, isGroup, ok bool) {
	rest, hasPrefix := strings.CutPrefix(string(id), sitePrefix)
	name, tail, isGroup := strings.Cut(rest, "/")
	isOtherPart := isGroup && !strings.HasPrefix(tail, "group/")
	ok = hasPrefix && name != "" && !isOtherPart
	return bundle.SiteID(name), isGroup, ok
}
