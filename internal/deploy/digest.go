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

// Found identifies the roles and permissions of the installation's own realms before the plan.
func (p *Plan) Found() string { return installationDigest(p.found) }

// Result is what [Plan.Found] becomes once the plan has been carried out.
func (p *Plan) Result() string { return installationDigest(p.result) }

func installationDigest(b *bundle.Bundle) string {
	var digests []string
	for _, id := range slices.Sorted(maps.Keys(b.Realms)) {
		if sakaidb.IsPolicyRealm(id) {
			digests = append(digests, string(id), realmDigest(b.Realms[id]))
		}
	}
	return digest(digests)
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
