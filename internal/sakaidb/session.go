package sakaidb

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/internal/progress"
)

// A Session reads Sakai's tables with SQL that works in both MySQL and SQLite.
type Session struct {
	Querier
	Tables   Spelling
	Progress progress.Display
	// Collations are those of a live database.
	Collations Collations

	// longLists is true if the server is known not to cut a GROUP_CONCAT short.
	longLists bool
}

// Read reads a selection. For one consistent state, the Querier must be a snapshot.
func (s Session) Read(ctx context.Context, selection Selection) (*State, error) {
	q := s.start(ctx, selection)
	q.names()
	q.policyRealms()
	addWhereIn(q, Realms, "REALM_ID", selection.extraRealms())
	if selection.Site != "" {
		q.siteParts(selection.Site)
	}
	for _, site := range selection.GroupsOf {
		q.realmsUnder(site.GroupRealm(""))
	}
	addWhereIn(q, UserIDs, "EID", selection.Logins)
	if selection.OwnRealms {
		q.ownRealms()
	}
	detailed := q.collector.keysWhere(func(r *realmRows) bool { return r.detail != nil })
	for _, t := range Stages[realmRowsStage] {
		addWhereIn(q, t, "REALM_KEY", detailed)
	}
	if selection.Survey == nil {
		q.sitesOfRealms(PlusOrigin) // that site has no realm, and shows that Sakai Plus is installed
	} else {
		q.findSiteColumns()
		q.add(Sites, everyRow)
		where, args := q.wantedProperties()
		q.add(SiteProperties, where, args...)
		q.siteRealms(q.surveyedIDs())
		q.survey(everyRow)
	}
	q.accounts("admin", "postmaster") // the built-in superusers
	return q.state()
}

// Survey reads what a survey asks of the realms whose keys lie in a range, and nothing else.
func (s Session) Survey(ctx context.Context, survey Survey, firstKey, lastKey int64) (*State, error) {
	q := s.start(ctx, Selection{Survey: &survey})
	within := fmt.Sprintf("REALM_KEY BETWEEN %d AND %d", firstKey, lastKey)
	q.names()
	q.siteRealms(within)
	q.sitesOfRealms()
	where, args := q.wantedProperties()
	sites := slices.Collect(maps.Keys(q.collector.sites))
	addWhereIn(q, SiteProperties, where+" AND SITE_ID", sites, args...)
	q.survey(within)
	q.accounts()
	return q.state()
}

// Copy implements [Reader].
func (s Session) Copy(ctx context.Context, visit func(Table, Row) error) error {
	for _, t := range slices.Concat(Stages...) {
		err := s.Find(ctx, Filter{Table: t}, func(row Row) error { return visit(t, row) })
		if err != nil {
			return err
		}
	}
	return nil
}
