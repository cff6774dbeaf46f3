// Package expiry finds the rows of a policy that are meant to end on a date.
package expiry

import (
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/compile"
)

// A Row is a permission that a role has only through grant blocks with a date.
type Row struct {
	Realm      bundle.RealmID
	Role       bundle.RoleName
	Permission bundle.Permission
	// Block is the one among them that expires last.
	Block *compile.Grant
}

// Rows returns a policy's rows that end, sorted.
func Rows(policy *compile.Policy) []Row {
	dated := datedPermissions(policy)
	var rows []Row
	for _, id := range slices.Sorted(maps.Keys(policy.Bundle.Realms)) {
		roles := policy.Bundle.Realms[id].Roles
		for _, name := range slices.Sorted(maps.Keys(roles)) {
			for _, p := range dated.Intersect(roles[name].Permissions) {
				if block := Of(policy.Role(id, name), p); block != nil {
					rows = append(rows, Row{Realm: id, Role: name, Permission: p, Block: block})
				}
			}
		}
	}
	return rows
}

// Of returns the grant block with which a role's permission ends, or nil if it does not end.
func Of(role *compile.Role, p bundle.Permission) *compile.Grant {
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

// datedPermissions returns the permissions of the grant blocks that have a date.
func datedPermissions(policy *compile.Policy) bundle.Set {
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
