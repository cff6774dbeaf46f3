package sheet

import (
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
)

// A use is what a column of a matrix is for.
type use uint8

const (
	untitled use = iota // any text in such a column is an error
	skipped             // the permissions, the realms, and what is left out
	hiddenRole
	shownRole
)

// A column is one of a matrix.
type column struct {
	use  use
	name bundle.RoleName
	// role is nil if each row has its own realm.
	role *role
}

// A tally counts the kinds of cell that a column has below the header.
type tally struct {
	filled, yes, neither, numbers int
}

// isMarks reports whether the column could be a role's: some cell says yes, and all the others say yes or no.
func (t tally) isMarks() bool { return t.yes > 0 && t.neither == 0 }

// tallyColumns returns a tally for each column, up to the end of the longest row below the header.
func (m *matrix) tallyColumns() []tally {
	var tallies []tally
	for i := m.header + 1; i < len(m.g.rows); i++ {
		if m.repeatsHeader(i) || m.isTotal(i) {
			continue
		}
		for j, cell := range m.g.rows[i].cells {
			if j == len(tallies) {
				tallies = append(tallies, tally{})
			}
			if cell == "" {
				continue
			}
			tallies[j].filled++
			isShortNumber := len(cell) <= maxWord && isNumber(cell)
			if isShortNumber || m.g.look(place{i, j}).doubt == uncomputed {
				tallies[j].numbers++
			}
			switch answerOf(cell) {
			case yes:
				tallies[j].yes++
			case neither:
				tallies[j].neither++
			case no:
			}
		}
	}
	return tallies
}

// findRealms finds where the matrix names its realms, and records an error if that is unclear.
func (m *matrix) findRealms() {
	g := m.g
	if m.header > 0 {
		above := g.rows[m.header-1].cells
		isLabelled := headingOf(g.cell(m.header-1, m.side)) == realmHeading
		m.hasRealmRow = isLabelled || slices.ContainsFunc(above, looksLikeRealm)
	}
	m.realmColumn = -1
	for i, title := range g.rows[m.header].cells {
		if i != m.side && headingOf(title) == realmHeading && m.hasRealmsIn(i) {
			m.realmColumn = i
			break
		}
	}
	switch {
	case m.realmColumn >= 0 && m.hasRealmRow:
		const message = "the table names realms both in this column and above its roles: keep one"
		m.fail(g, place{m.header, m.realmColumn}, message)
	case m.realmColumn >= 0 || m.hasRealmRow:
		// The table names its own realms.
	case m.realm == "":
		m.fail(g, place{m.header, m.side}, needsRealm)
	default:
		m.usesRealm = true
	}
}

func (m *matrix) hasRealmsIn(column int) bool {
	for i := m.header + 1; i < len(m.g.rows); i++ {
		if looksLikeRealm(m.g.cell(i, column)) {
			return true
		}
	}
	return false
}

// above returns the text over a role's name, in the row of realms.
func (m *matrix) above(column int) string {
	if !m.hasRealmRow {
		return ""
	}
	return m.g.cell(m.header-1, column)
}

// readColumns gives each column its use, and adds the roles of the header.
func (m *matrix) readColumns() {
	tallies := m.tallyColumns()
	m.columns = make([]column, max(len(tallies), len(m.g.rows[m.header].cells)))
	var realm bundle.RealmID
	if !m.hasRealmRow && m.realmColumn < 0 {
		realm = m.realm
	}
	for i := range m.columns {
		title := m.g.cell(m.header, i)
		above := m.above(i)
		// A title such as Notes or Total may stand in the row of realms.
		if title == "" && (headingOf(above) == labelHeading || isTotal(above)) {
			title = above
			above = ""
		}
		// A realm applies to the columns that follow too, as its cell may be merged across its roles.
		if above != "" && (i > m.side || looksLikeRealm(above)) {
			realm = bundle.RealmID(m.name(m.g, place{m.header - 1, i}))
		} else if above != "" && headingOf(above) == otherHeading {
			m.remarkOnCell(aboveHeader, m.g, place{m.header - 1, i})
		}
		m.columns[i].use = m.useOf(i, title, above != "", itemAt(tallies, i))
		if m.columns[i].use == shownRole {
			m.readRole(i, realm)
		}
	}
}

// countsRows reports whether a title is that of a column of row numbers.
func countsRows(title string) bool {
	return slices.Contains([]string{"#", "no", "no.", "nr", "nr.", "id", "row"}, strings.ToLower(title))
}

// useOf decides what column i is for. It makes a note of a column that is left out.
func (m *matrix) useOf(i int, title string, hasOwnRealm bool, cells tally) use {
	isLabel := headingOf(title) == labelHeading && !hasOwnRealm
	isSum := isTotal(title) && !hasOwnRealm && cells.numbers == cells.filled
	switch {
	case i == m.side || i == m.realmColumn:
		m.remarkOnHiddenColumn(m.g, m.header, i)
	case isSum:
		m.remarkOnColumn(totalLeftOut, i, title)
	case isLabel && cells.isMarks():
		m.remarkOnColumn(markedLabel, i, title)
	case cells.filled == 0 && (isLabel || title == ""):
		// Nothing is lost, so no note is needed.
	case m.g.columnVisibility(i) == hidden:
		m.remarkOnColumn(hiddenPart, i, title)
		if i > m.side && !isLabel {
			return hiddenRole
		}
	case title == "" && (len(m.roleColumns) > 0 || cells.isMarks()):
		return untitled
	case i < m.side && cells.isMarks() && !countsRows(title):
		m.fail(m.g, place{m.header, i}, "%s has marks, but stands left of the permissions: "+
			"move the column to their right if it is a role, or else give it the title Notes", quote(title))
	case i < m.side || isLabel || title == "":
		m.remarkOnColumn(otherColumn, i, title)
	default:
		return shownRole
	}
	return skipped
}

func (m *matrix) readRole(i int, realm bundle.RealmID) {
	at := place{m.header, i}
	name := bundle.RoleName(m.name(m.g, at))
	if m.g.columnVisibility(i) == folded {
		m.remarkOnColumn(foldedPart, i, string(name))
	}
	key := roleKey{realm, name}
	switch {
	case m.rolesSeen[key] || m.realms[realm][name] != nil:
		m.fail(m.g, at, "the role %s of %s has a column already: remove one", name, realm)
	case realm == "" && m.hasRealmRow:
		m.fail(m.g, place{m.header - 1, i}, "the role %s has no realm above it", name)
	case realm != "":
		m.columns[i].role = m.addRole(m.g, realm, name)
	}
	m.rolesSeen[key] = true
	m.columns[i].name = name
	m.roleColumns = append(m.roleColumns, i)
}
