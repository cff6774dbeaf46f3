package review

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
	"github.com/realmc/realmc/diff"
	"github.com/realmc/realmc/policies"
)

// compareReleases leaves an upgrade alone. An earlier catalog, or none, lacks checks that the old one had.
func compareReleases(from, to *compile.Policy) []diff.Safeguard {
	before, after := from.Bundle.Catalog.Release, to.Bundle.Catalog.Release
	releases := policies.Releases()
	if slices.Index(releases, after) >= slices.Index(releases, before) {
		return nil
	}
	detail := fmt.Sprintf("permissions are judged by the catalog of %s, and no longer by that of %s", after, before)
	if after == "" {
		detail = fmt.Sprintf("the names of any release are accepted, and no longer those of %s alone", before)
	}
	return []diff.Safeguard{weaker(diff.Modify, diff.OfRelease, string(before), detail)}
}

// compareLearners finds the names that lint and diff stop watching. Students in existing sites still hold them.
func compareLearners(from, to *compile.Policy) []diff.Safeguard {
	var list []diff.Safeguard
	after := to.Learners()
	for _, name := range from.Learners().Names() {
		if !after.Has(name) {
			list = append(list, weaker(diff.Remove, diff.OfLearner, string(name), "no longer counts as a learner, though people may still hold it"))
		}
	}
	return list
}

// compareExpiries finds the grant blocks that were to expire, and now last longer
// or for good. One that has become part of a role gets a note.
func compareExpiries(from, to *compile.Policy) (list []diff.Safeguard, notes []string) {
	listed := map[string]bool{}
	for _, held := range temporaryRows(from, to) {
		before := lastToExpire(from.Role(held.Realm, held.Role), held.Permission)
		role := to.Role(held.Realm, held.Role)
		after := lastToExpire(role, held.Permission)
		if before == nil || listed[before.Name] || after != nil && !after.Expires.After(before.Expires) {
			continue
		}
		listed[before.Name] = true
		until := "for good"
		if after != nil {
			until = "until " + after.Expires.Format(time.DateOnly)
		}
		detail := fmt.Sprintf("%s has %s in %s %s, and not until %s",
			held.Role, held.Permission, held.Realm, until, before.Expires.Format(time.DateOnly))
		byBlock := func(c compile.Chain) bool { return c.Mention.Block != nil }
		if slices.ContainsFunc(role.Why(held.Permission), byBlock) {
			list = append(list, weaker(diff.Modify, diff.OfExpiry, before.Name, detail))
		} else {
			notes = append(notes, fmt.Sprintf("The grant %q has become part of a role: %s.", before.Name, detail))
		}
	}
	return list, notes
}

// temporaryRows returns the rows that both sides have, and that may come from a grant block with a date.
func temporaryRows(from, to *compile.Policy) []bundle.Grant {
	temporary := expiring(from)
	var rows []bundle.Grant
	for _, id := range slices.Sorted(maps.Keys(from.Bundle.Realms)) {
		before, after := from.Bundle.Realms[id].Roles, to.Bundle.Realms[id].Roles
		for _, name := range slices.Sorted(maps.Keys(before)) {
			for _, p := range temporary.Intersect(before[name].Permissions).Intersect(after[name].Permissions) {
				rows = append(rows, bundle.Grant{Realm: id, Role: name, Permission: p})
			}
		}
	}
	return rows
}

// expiring returns the permissions of the grant blocks that have a date.
func expiring(policy *compile.Policy) bundle.Set {
	var permissions []bundle.Permission
	for layer := policy; layer != nil; layer = layer.Base {
		for _, role := range layer.Roles {
			for _, m := range role.Grants {
				if m.Block != nil && !m.Block.ExpiresAt.IsZero() {
					permissions = append(permissions, m.Permission)
				}
			}
		}
	}
	return bundle.NewSet(permissions...)
}

// lastToExpire returns the grant block with which a role's permission ends, or nil if it does not end.
func lastToExpire(role *compile.Role, p bundle.Permission) *compile.Grant {
	var last *compile.Grant
	for _, chain := range role.Why(p) {
		block := chain.Mention.Block
		if block == nil || block.ExpiresAt.IsZero() {
			return nil
		}
		if last == nil || block.Expires.After(last.Expires) {
			last = block
		}
	}
	return last
}

// compareMemberLists finds the realms whose members start or cease to be stated.
// Only a stated list is deployed, and only against one does a plan notice a stranger.
func compareMemberLists(from, to *compile.Policy) []diff.Safeguard {
	var list []diff.Safeguard
	for _, id := range slices.Sorted(maps.Keys(to.Bundle.Realms)) {
		before, existed := from.Bundle.Realms[id]
		was, is := before.Members != nil, to.Bundle.Realms[id].Members != nil
		switch {
		case !existed || was == is:
		case len(to.Bundle.Realms[id].Members) > 0:
			// Each of the members is listed as a change.
		case is:
			s := stricter(diff.Add, diff.OfMembers, string(id), "now stated as none: a deploy removes whoever is a member")
			s.Risk = diff.Medium
			list = append(list, s)
		default:
			list = append(list, weaker(diff.Remove, diff.OfMembers, string(id), "no longer stated: the members stay, and nothing notices a new one"))
		}
	}
	return list
}
