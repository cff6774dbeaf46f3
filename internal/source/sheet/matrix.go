package sheet

import (
	"slices"
	"strings"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// A matrix is a table with roles across the top and permissions down the side.
type matrix struct {
	*reader
	g *grid
	// header is the row of the roles, and side the column of the permissions.
	header, side int

	// The realms are in the row above the header, or in a column. Otherwise --realm gives one realm for all roles.
	hasRealmRow bool
	realmColumn int // -1 if there is none

	columns     []column
	roleColumns []int
	// rolesSeen has the roles that have a column.
	rolesSeen map[roleKey]bool

	// marksSeen has, for each permission that has been read, the columns in which its row says yes.
	marksSeen map[permissionKey][]uint16
	// realmsSeen has the realms that have been read from the realm column.
	realmsSeen map[bundle.RealmID]bool
	// strayRealmRow is a row that names a realm among the permissions, or 0.
	strayRealmRow int
}

type roleKey struct {
	realm bundle.RealmID
	role  bundle.RoleName
}

type permissionKey struct {
	realm      bundle.RealmID
	permission bundle.Permission
}

// readMatrix reads g if it is a matrix, and reports whether it is one.
func (r *reader) readMatrix(g *grid) bool {
	header, side := findHeader(g)
	if header < 0 {
		return false
	}
	m := &matrix{
		reader:     r,
		g:          g,
		header:     header,
		side:       side,
		rolesSeen:  map[roleKey]bool{},
		marksSeen:  map[permissionKey][]uint16{},
		realmsSeen: map[bundle.RealmID]bool{},
	}
	failures := r.failures
	m.findRealms()
	if r.failures > failures {
		return true
	}
	if m.isTransposed() {
		const message = "the permissions run across the top: put them down the side, and the roles on top"
		r.fail(g, place{header, side + 1}, message)
		return true
	}
	first := header
	if m.hasRealmRow {
		first--
		r.remarkOnHiddenHeader(g, first)
	}
	r.remarkOnTitles(g, first)
	r.remarkOnHiddenHeader(g, header)
	m.readColumns()
	if r.failures > failures {
		return true
	}
	if len(m.roleColumns) == 0 {
		return false
	}
	m.readRows()
	// --realm may repeat what the column says.
	if len(m.realmsSeen) == 1 && m.realmsSeen[r.realm] {
		r.usesRealm = true
	}
	return true
}

func (m *matrix) readRows() {
	for i := m.header + 1; i < len(m.g.rows) && m.tooLarge == nil; i++ {
		if m.repeatsHeader(i) || isSeparatorRow(m.g.rows[i].cells) {
			continue
		}
		if m.isTotal(i) {
			m.remarkOnRow(totalLeftOut, m.g, place{i, m.side})
			continue
		}
		m.remarkOnHiddenRow(m.g, place{i, m.side})
		if m.g.rows[i].visibility != hidden {
			m.readRow(i)
		}
	}
}

// isTransposed reports whether the permissions run across the top, and not down the side.
func (m *matrix) isTransposed() bool {
	for i := m.header + 1; i < len(m.g.rows); i++ {
		// A role such as .anon has a dot only at its start.
		if strings.Contains(strings.TrimPrefix(m.g.cell(i, m.side), "."), ".") {
			return false
		}
	}
	titles := m.g.rows[m.header].cells
	return slices.ContainsFunc(titles[min(m.side+1, len(titles)):], looksLikePermission)
}

// repeatsHeader is true for a header that is repeated for each page.
func (m *matrix) repeatsHeader(row int) bool {
	return m.g.sameRows(row, m.header) || (m.header > 0 && m.g.sameRows(row, m.header-1))
}

// isTotal reports whether a row has a word such as Total in the place of a permission, or left of it.
func (m *matrix) isTotal(row int) bool {
	if name := m.g.cell(row, m.side); name != "" {
		return isTotal(name)
	}
	first, column := m.g.firstCell(row)
	return column < m.side && isTotal(first)
}

// marks returns the columns of the roles for which a row says yes.
func (m *matrix) marks(row int) []uint16 {
	var marked []uint16
	for i, cell := range m.g.rows[row].cells {
		at := place{row, i}
		if i >= len(m.columns) {
			break
		}
		if m.columns[i].use == untitled && cell != "" {
			m.fail(m.g, at, "%s stands in a column that has no role", quote(cell))
		}
		if m.columns[i].use != shownRole {
			continue
		}
		// A mark that is merged across several roles counts for each of them. A merged cell
		// that starts outside the roles' columns is a heading, and not a mark.
		origin := m.g.origin(at)
		use := m.columns[origin.column].use
		if origin.row > m.header && (use == shownRole || use == hiddenRole) {
			at = origin
		}
		isYes := m.mark(m.g, at)
		if isYes {
			marked = append(marked, uint16(i))
		}
	}
	return marked
}

var namesATemplate = text.Regexp(`^[!/]\S+$|!(site|group|user)\.(template|helper)`)

func (m *matrix) readRow(row int) {
	at := m.g.mergedDown(place{row, m.side}, m.header)
	name := m.g.cell(at.row, at.column)
	marked := m.marks(row)
	isProse := looksLikeProse(name)
	isMergedFromAbove := at.row != row
	lacksPermission := isMergedFromAbove || name == "" || isProse || looksLikeRealm(name)
	switch {
	case len(marked) == 0 && lacksPermission:
		m.readHeading(row)
		return
	case name == "":
		m.fail(m.g, at, "the row has marks and no permission")
		return
	case m.strayRealmRow > 0:
		_, column := m.g.firstCell(m.strayRealmRow)
		m.fail(m.g, place{m.strayRealmRow, column},
			"a realm is named among the permissions: write each realm above its roles, or on a sheet of its own")
		m.strayRealmRow = 0
	}
	m.remarkOnColours(row)
	if len(marked) > 0 {
		m.readPermission(at, isProse)
	}
	realm := m.realmOf(row)
	key := permissionKey{realm, bundle.Permission(name)}
	earlier, repeated := m.marksSeen[key]
	if repeated && !slices.Equal(earlier, marked) {
		m.fail(m.g, place{row, m.side}, "an earlier row says otherwise about %s: keep one", name)
	}
	m.marksSeen[key] = marked
	for _, i := range marked {
		holder := m.columns[i].role
		if holder == nil {
			holder = m.addRole(m.g, realm, m.columns[i].name)
		}
		m.grant(holder, key.permission)
	}
}

// readHeading reads a row that has neither a permission nor a mark.
func (m *matrix) readHeading(row int) {
	first, column := m.g.firstCell(row)
	if column > m.side {
		return // the text is in a column that is left out, which has its own note
	}
	if column != m.realmColumn && namesATemplate().MatchString(first) {
		m.strayRealmRow = row
	}
	m.remarkOnRow(sectionRow, m.g, place{row, m.side})
}

// readPermission checks the name in a row that has marks.
func (m *matrix) readPermission(at place, isProse bool) {
	failures := m.failures
	name := m.name(m.g, at)
	switch {
	case m.failures > failures:
		// One error for the cell is enough.
	case isProse && !m.isOwnForm(at.row), isNull(name):
		const format = "%s has marks, but is not the name of a permission: " +
			"write one such as annc.read, or remove the row"
		m.fail(m.g, at, format, quote(name))
	case !looksLikePermission(name):
		m.remarkOnRow(oddName, m.g, at)
	}
}

// isOwnForm reports whether a row has the form that "realmc matrix" writes.
// Such a row came from a source, so its permission may have any name.
func (m *matrix) isOwnForm(row int) bool {
	hasOwnHeader := m.above(0) == "Realm" && m.g.cell(m.header, 1) == "Tool"
	cells := m.g.rows[row].cells
	marks := cells[min(m.roleColumns[0], len(cells)):]
	isOtherMark := func(cell string) bool { return cell != "" && cell != "X" }
	return hasOwnHeader && !slices.ContainsFunc(marks, isOtherMark)
}

// realmOf returns the realm that a row has in the realm column, or "" if there is no such column.
// A realm that appears for the first time gets all the roles of the header.
func (m *matrix) realmOf(row int) bundle.RealmID {
	if m.realmColumn < 0 {
		return ""
	}
	at := m.g.mergedDown(place{row, m.realmColumn}, m.header)
	realm := bundle.RealmID(m.name(m.g, at))
	if realm == "" || isNull(string(realm)) {
		m.fail(m.g, at, "the realm is missing: each row needs its own")
	}
	if !m.realmsSeen[realm] {
		m.realmsSeen[realm] = true
		for _, i := range m.roleColumns {
			m.addRole(m.g, realm, m.columns[i].name)
		}
	}
	return realm
}

// remarkOnColours notes the empty cells whose colour is neither that of their row nor that of their column.
func (m *matrix) remarkOnColours(row int) {
	rowFill := m.g.look(place{row, m.side}).fill
	for i, look := range m.g.rows[row].looks {
		if i >= len(m.columns) || m.columns[i].use != shownRole || look.merged || m.g.cell(row, i) != "" {
			continue
		}
		if look.fill != rowFill && look.fill != m.g.look(place{m.header, i}).fill {
			m.remarkOnColour(m.g, place{row, i})
		}
	}
}
