package sakaidb

import (
	"context"
	"strings"

	"github.com/realmc/realmc/bundle"
)

// RealmsOf returns the ids of all realms that a check in one of the sites may consult, except the policy realms.
// Some of these realms may not exist.
func (d Directory) RealmsOf(ctx context.Context, sites []bundle.SiteID) ([]bundle.RealmID, error) {
	var ids []bundle.RealmID
	var prefixes []string
	for _, site := range sites {
		ids = append(ids, Selection{Site: site}.extraRealms()...)
		prefixes = append(prefixes, string(site.GroupRealm("")), string(site.FolderRealm("")))
		prefixes = append(prefixes, channelPrefixes(site)...)
	}
	parts, err := d.realmsUnder(ctx, prefixes)
	return append(ids, parts...), err
}

// ChannelsOf returns the realms of all of a site's announcement channels and calendars.
func (d Directory) ChannelsOf(ctx context.Context, site bundle.SiteID) ([]bundle.RealmID, error) {
	return d.realmsUnder(ctx, channelPrefixes(site))
}

func channelPrefixes(site bundle.SiteID) []string {
	return []string{channelPrefix + string(site) + "/", calendarPrefix + string(site) + "/"}
}

// OwnRealms returns the realms /user/ID of all accounts that have one, with the id of each account.
func (d Directory) OwnRealms(ctx context.Context) (map[bundle.RealmID]bundle.UserID, error) {
	ids, err := d.realmsUnder(ctx, []string{userPrefix})
	owners := map[bundle.RealmID]bundle.UserID{}
	for _, id := range ids {
		owners[id] = bundle.UserID(strings.TrimPrefix(string(id), userPrefix))
	}
	return owners, err
}

// SiteRealms returns the sites that have a realm. It is for a source without SAKAI_SITE.
func (d Directory) SiteRealms(ctx context.Context) ([]bundle.SiteID, error) {
	ids, err := d.realmsUnder(ctx, []string{sitePrefix})
	var sites []bundle.SiteID
	for _, id := range ids {
		if site, ok := id.Site(); ok {
			sites = append(sites, site)
		}
	}
	return sites, err
}

// realmsUnder returns the ids that start with one of the prefixes, each of which ends in "/".
func (d Directory) realmsUnder(ctx context.Context, prefixes []string) ([]bundle.RealmID, error) {
	wanted := map[string]bool{}
	for _, prefix := range prefixes {
		wanted[prefix] = true
	}
	var ids []bundle.RealmID
	filter := Filter{Table: Realms, Column: "REALM_ID", Values: prefixes, Prefixes: true}
	err := d.Find(ctx, filter, func(row Row) error {
		// Find may visit other rows too, so the prefix is checked again.
		id := row[1]
		for i, c := range id {
			if c == '/' && wanted[string(id[:i+1])] {
				ids = append(ids, bundle.RealmID(id))
				break
			}
		}
		return nil
	})
	return ids, err
}

// Existing returns the ids for which a realm exists.
func (d Directory) Existing(ctx context.Context, ids ...bundle.RealmID) ([]bundle.RealmID, error) {
	var found []bundle.RealmID
	err := rowsWith(ctx, d, Realms, "REALM_ID", ids, func(row Row) error {
		found = append(found, bundle.RealmID(row[1]))
		return nil
	})
	return found, err
}
