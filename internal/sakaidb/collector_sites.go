package sakaidb

import (
	"errors"
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
)

// The places of the values in a row of SAKAI_SITE, after its id.
const (
	siteTitle = iota + 1
	siteType
	sitePublished
	siteJoinable
	siteJoinerRole
	siteCreated
	siteDeleted
)

func (c *Collector) addSite(row Row) error {
	id := bundle.SiteID(row[0])
	isWanted := c.Survey != nil || c.wanted[id.Realm()] || id == PlusOrigin
	if !isWanted {
		return nil
	}
	site := Site{
		// A title is only shown, so a damaged one is no reason to stop.
		Title:   strings.ToValidUTF8(string(row[siteTitle]), "\uFFFD"),
		Type:    bundle.Type(c.intern(row[siteType])),
		Created: string(row[siteCreated]),
	}
	if string(row[siteJoinable]) == "1" {
		site.JoinerRole = bundle.RoleName(c.intern(row[siteJoinerRole]))
	}
	switch {
	case string(row[siteDeleted]) == "1":
		site.State = bundle.SoftlyDeleted
	case string(row[sitePublished]) == "0":
		site.State = bundle.Unpublished
	}
	c.sites[id] = site
	return errors.Join(checkText(row[:siteTitle]), checkText(row[siteType:]))
}

// addSiteProperty records the Sakai Plus sites, and keeps the properties that the survey asks for.
func (c *Collector) addSiteProperty(row Row) error {
	name := row[1]
	value := row[2]
	if string(name) == OriginProperty && string(value) == PlusOrigin {
		c.plusSites[bundle.SiteID(row[0])] = true
	}
	isWanted := c.Survey != nil && slices.Contains(c.Survey.Properties, string(name))
	if !isWanted || value == nil {
		return nil
	}
	site := bundle.SiteID(row[0])
	if c.siteProperties[site] == nil {
		c.siteProperties[site] = map[string]string{}
	}
	c.siteProperties[site][c.intern(name)] = c.intern(value)
	return checkText(row)
}

// addGroup keeps the title of a group of the selected site.
func (c *Collector) addGroup(row Row) error {
	if c.Site == "" || bundle.SiteID(row[1]) != c.Site {
		return nil
	}
	c.groupTitles[bundle.GroupID(row[0])] = string(row[2])
	return checkText(row)
}

// SetColumns records which columns the rows of a table have in the source. The names are in upper case.
func (c *Collector) SetColumns(t Table, names []string) {
	if t != Sites {
		return
	}
	for _, name := range t.Layout() {
		if name != "" && !slices.Contains(names, name) {
			c.missingSiteColumns[name] = true
		}
	}
}
