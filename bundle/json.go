package bundle

import (
	_ "embed" // for the schema
	"encoding/json"
	"io"
)

// format is the version of the JSON that Write produces.
const format = 1

// Schema is the JSON Schema of a bundle.
//
//go:embed bundle.schema.json
var Schema string

// document is a bundle as it stands in JSON.
type document struct {
	Format    int               `json:"format"`
	SiteTypes []Type            `json:"site_types,omitempty"`
	UserTypes []Type            `json:"user_types,omitempty"`
	Realms    map[RealmID]Realm `json:"realms"`
	Sites     map[SiteID]Site   `json:"sites,omitempty"`
	Effective map[Context]Table `json:"effective"`
	Catalog   Catalog           `json:"catalog"`
}

// Write writes the bundle as JSON. The same meaning gives the same bytes.
func (b *Bundle) Write(w io.Writer) error {
	doc := document{
		Format:    format,
		SiteTypes: b.SiteTypes,
		UserTypes: b.UserTypes,
		Realms:    make(map[RealmID]Realm, len(b.Realms)),
		Sites:     b.Sites,
		Effective: map[Context]Table{},
		Catalog:   b.catalogInUse(),
	}
	for id, realm := range b.Realms {
		if realm.Roles == nil {
			realm.Roles = map[RoleName]Role{}
		}
		doc.Realms[id] = realm
	}
	judge := NewJudge(b)
	for _, context := range b.Contexts() {
		doc.Effective[context] = judge.Effective(context)
	}
	enc := json.NewEncoder(w)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	return enc.Encode(doc)
}

// Granted returns every permission that some realm stores.
func (b *Bundle) Granted() Set {
	var all Set
	for _, realm := range b.Realms {
		for _, role := range realm.Roles {
			all = all.Union(role.Permissions)
		}
	}
	return all
}

// catalogInUse keeps the entries of what is granted, implied or declared.
func (b *Bundle) catalogInUse() Catalog {
	used := b.Catalog.WithImplied(b.Granted())
	kept := map[Permission]Entry{}
	for p, entry := range b.Catalog.Permissions {
		if entry.Declared || used.Has(p) {
			kept[p] = entry
		}
	}
	return Catalog{Release: b.Catalog.Release, Permissions: kept}
}
