// Package lists has what the standard package slices lacks.
package lists

import "slices"

// AppendNew appends the items that the list does not have yet. It is for short lists.
func AppendNew[E comparable](list []E, items ...E) []E {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// OrEmpty returns an empty list for nil, so that JSON has [] and not null.
func OrEmpty[S ~[]E, E any](list S) S {
	if list == nil {
		return S{}
	}
	return list
}
