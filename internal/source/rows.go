package source

import (
	"fmt"
	"io"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sheet"
	"github.com/realmc/realmc/policies"
)

// fromRows makes a source of a bundle that has only rows, by giving it a catalog. names are
// permissions that the source knows, granted or not. They help to infer its release.
func (o Opener) fromRows(name string, b *bundle.Bundle, names bundle.Set) (*Source, error) {
	s := &Source{Policy: &compile.Policy{Name: name, Bundle: b}, onlyRows: true, usesCatalog: true}
	release := o.Catalog
	if release == "" {
		release, s.releaseInferred = o.Release.choose(b.Granted().Union(names))
	}
	var err error
	b.Catalog, err = policies.Catalog(release)
	return s, err
}

func (o Opener) fromState(name string, state *sakaidb.State) (*Source, error) {
	s, err := o.fromRows(name, state.Bundle(), state.Names())
	s.State = state
	return s, err
}

func (o Opener) readSheet(name string, r io.Reader, isWorkbook bool) (*Source, error) {
	result, err := sheet.Read(r, isWorkbook, o.Realm)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	for _, note := range result.Notes {
		o.Notify(name + ": " + note)
	}
	s, err := o.fromRows(name, result.Bundle, nil)
	s.GrantsOnly = !result.HasMaintainRoles
	s.usesRealm = result.UsesRealm
	return s, err
}

// borrowUnstated copies what rows cannot state, such as declared permissions and site settings, from the other
// side of a comparison. Otherwise these would show as differences. It changes only a source that has only rows.
func (s *Source) borrowUnstated(other *compile.Policy) {
	if !s.onlyRows {
		return
	}
	b := s.Bundle
	copyDeclared(b.Catalog, other.Bundle.Catalog)
	b.Sites = map[bundle.SiteID]bundle.Site{}
	for id, realm := range b.Realms {
		if site, ok := id.Site(); ok {
			if settings, stated := other.Bundle.Sites[site]; stated {
				b.Sites[site] = settings
			}
		}
		if s.GrantsOnly && !other.GrantsOnly {
			realm.MaintainRole = other.Bundle.Realms[id].MaintainRole
			b.Realms[id] = realm
		}
	}
}

// copyDeclared copies the permissions that a policy has declared from one catalog to another.
func copyDeclared(to, from bundle.Catalog) {
	for p, entry := range from.Permissions {
		if entry.Declared {
			to.Permissions[p] = entry
		}
	}
}
