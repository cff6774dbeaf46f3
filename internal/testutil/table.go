package testutil

import (
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/bundle"
)

// Table returns the rows of a tab-separated file under testdata/reference, without its header.
func Table(t testing.TB, name string) [][]string {
	t.Helper()
	var rows [][]string
	for line := range strings.Lines(ReadFile(t, Path("testdata", "reference", name))) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows[1:]
}

// GrantTable returns a table of realm, role and permission in the form of [Grants].
func GrantTable(t testing.TB, name string) []string {
	t.Helper()
	var grants []string
	for _, row := range Table(t, name) {
		grants = append(grants, strings.Join(row, "\t"))
	}
	slices.Sort(grants)
	return grants
}

// Grants returns the stored grants of the named realms, or of all, as sorted
// lines of realm, role and permission.
func Grants(b *bundle.Bundle, only ...bundle.RealmID) []string {
	var grants []string
	for id, realm := range b.Realms {
		if len(only) > 0 && !slices.Contains(only, id) {
			continue
		}
		for name, role := range realm.Roles {
			for _, p := range role.Permissions {
				grants = append(grants, string(id)+"\t"+string(name)+"\t"+string(p))
			}
		}
	}
	slices.Sort(grants)
	return grants
}
