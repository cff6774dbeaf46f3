package deploy

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/sakaidb"
)

// foundDigests covers the realms that a plan rests on: the installation's own, and those of the policy.
// It leaves out members, as people join and leave sites all day.
func (p *Plan) foundDigests() map[bundle.RealmID]string {
	digests := map[bundle.RealmID]string{}
	for id, realm := range p.found.Realms {
		if _, stated := p.policy.Bundle.Realms[id]; stated || sakaidb.IsPolicyRealm(id) {
			digests[id] = realmDigest(realm)
		}
	}
	return digests
}

// Basis is equal for plans that rest on the same realms, and do the same to them.
func (p *Plan) Basis() string {
	return digest([]string{digest(p.foundDigests()), digest(p.Steps), digest(p.Blockers)})
}

// ID is equal for plans that make the same change to a database in the same state. The same change
// gets another ID if it reaches other sites, or if other scripts have run in between.
func (p *Plan) ID() string {
	parts := []string{digest(p.Steps), digest(p.Backfill), digest(p.noteTables)}
	if p.Backfill != nil && p.Backfill.Counts != nil {
		parts = append(parts, p.Backfill.Counts.reach)
	}
	return digest(parts)
}

// realmDigest identifies a realm's maintain role, roles and permissions. Saved plans store it.
func realmDigest(realm bundle.Realm) string {
	lists := [][]string{{string(realm.MaintainRole)}}
	for _, name := range slices.Sorted(maps.Keys(realm.Roles)) {
		list := []string{string(name)}
		for _, p := range realm.Roles[name].Permissions {
			list = append(list, string(p))
		}
		lists = append(lists, list)
	}
	return digest(lists)
}

func digest[T any](value T) string {
	content, _ := json.Marshal(value) // plain data always encodes
	return fmt.Sprintf("%.12x", sha256.Sum256(content))
}
