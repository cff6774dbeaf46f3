package sakaidb

import (
	"encoding/binary"
	"math/bits"

	"github.com/realmc/realmc/bundle"
)

// shapes turns a role's bits into a set of permissions. It makes each distinct set
// once, since most sites have the same sets. A shape is the number of such a set.
type shapes struct {
	collector *Collector
	// index maps bits, written as bytes, to their shape.
	index map[string]int
	sets  []bundle.Set
	// key is a buffer for looking in index.
	key []byte
}

// of returns the shape of a role's bits, which is an index of sets.
func (s *shapes) of(words []uint64) int {
	for len(words) > 0 && words[len(words)-1] == 0 {
		words = words[:len(words)-1]
	}
	s.key = s.key[:0]
	for _, word := range words {
		s.key = binary.LittleEndian.AppendUint64(s.key, word)
	}
	if shape, ok := s.index[string(s.key)]; ok {
		return shape
	}
	var permissions []bundle.Permission
	for i, word := range words {
		// Each round clears the lowest bit that is set.
		for ; word != 0; word &= word - 1 {
			bit := i*64 + bits.TrailingZeros64(word)
			functionKey := s.collector.bitKeys[bit]
			name := s.collector.functions[functionKey]
			permissions = append(permissions, bundle.Permission(name))
		}
	}
	s.index[string(s.key)] = len(s.sets)
	s.sets = append(s.sets, bundle.NewSet(permissions...))
	return len(s.sets) - 1
}
