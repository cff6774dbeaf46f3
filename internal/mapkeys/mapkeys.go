// Package mapkeys lists the keys of maps that are compared side by side.
package mapkeys

import (
	"cmp"
	"maps"
	"slices"
)

// Union returns the keys that either map has, sorted.
func Union[K cmp.Ordered, A, B any](a map[K]A, b map[K]B) []K {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	return slices.Compact(keys)
}
