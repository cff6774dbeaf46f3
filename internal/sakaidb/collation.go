package sakaidb

import (
	"slices"
	"strings"
)

// A Collation is MySQL's name for the way a column compares text. It is empty if it is not known.
// For the default collation of a character set, it may be only the name of that set.
type Collation string

// Charset returns the collation's character set.
func (c Collation) Charset() string {
	charset, _, _ := strings.Cut(string(c), "_")
	return charset
}

// Exact reports whether the collation tells upper case from lower case.
func (c Collation) Exact() bool {
	return strings.HasSuffix(string(c), "_bin") || strings.HasSuffix(string(c), "_cs")
}

type column struct {
	table Table
	name  string
}

// Collations has the collation of each text column that realmc reads. It may be nil.
type Collations map[column]Collation

// Of returns the collation of a column.
func (c Collations) Of(t Table, name string) Collation { return c[column{table: t, name: name}] }

// ExactIDs reports whether letter case and accents count when the database compares the ids of realms.
func (c Collations) ExactIDs() bool { return c.Of(Realms, "REALM_ID").Exact() }

// Mixed reports whether the columns have more than one collation. MySQL may then refuse to compare two of them.
func (c Collations) Mixed() bool {
	for _, collation := range c {
		if collation != "" && collation != c.Of(Realms, "REALM_ID") {
			return true
		}
	}
	return false
}

// SetCollation records how a column compares text. It ignores a column whose collation does not matter.
func (c *Collector) SetCollation(t Table, name string, collation Collation) {
	if isCompared(t, name) {
		c.collations[column{table: t, name: name}] = collation
	}
}

// isCompared reports whether the collation of a column matters. A site's title is only shown.
func isCompared(t Table, name string) bool {
	isSiteTitle := t == Sites && name == "TITLE"
	return slices.Contains(t.Layout(), name) && !isSiteTitle
}
