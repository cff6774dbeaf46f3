package sheet

import (
	"slices"

	"github.com/realmc/realmc/bundle"
)

// A list is a table with a grant in each row. A row without a permission stands for a role that has none.
type list struct {
	*reader
	g      *grid
	header int
	// columns has the column of each heading, or -1 if the table lacks that heading.
	columns map[heading]int
	// unread is true for each column that is left out, until a note has said so.
	unread []bool
}

// A denial is a row whose mark says no: the role does not have the permission.
type denial struct {
	g          *grid
	at         place
	realm      bundle.RealmID
	role       bundle.RoleName
	permission bundle.Permission
}

// readList reads g if it is a list, and reports whether it is one.
func (r *reader) readList(g *grid) bool {
	header := slices.IndexFunc(g.rows, func(row row) bool {
		return findHeading(row.cells, roleHeading) >= 0 && findHeading(row.cells, permissionHeading) >= 0
	})
	if header < 0 {
		return false
	}
	l := &list{reader: r, g: g, header: header, columns: map[heading]int{}}
	r.remarkOnTitles(g, header)
	l.readHeader()
	if l.columns[realmHeading] < 0 && r.realm == "" {
		r.fail(g, place{header, 0}, needsRealm)
		return true
	}
	r.usesRealm = r.usesRealm || l.columns[realmHeading] < 0
	r.hasMaintainRoles = r.hasMaintainRoles || l.columns[maintainHeading] >= 0
	for i := header + 1; i < len(g.rows) && r.tooLarge == nil; i++ {
		// A header may be repeated for each page.
		if g.sameRows(i, header) || isSeparatorRow(g.rows[i].cells) {
			continue
		}
		if l.isTotal(i) {
			r.remarkOnRow(totalLeftOut, g, place{i, 0})
			continue
		}
		r.remarkOnHiddenRow(g, place{i, l.columns[permissionHeading]})
		if g.rows[i].visibility != hidden {
			l.readRow(i)
		}
	}
	return true
}

func (l *list) readHeader() {
	titles := l.g.rows[l.header].cells
	l.remarkOnHiddenHeader(l.g, l.header)
	for h := realmHeading; h <= markHeading; h++ {
		l.columns[h] = findHeading(titles, h)
		l.remarkOnHiddenColumn(l.g, l.header, l.columns[h])
	}
	l.unread = make([]bool, len(titles))
	for i, title := range titles {
		h := headingOf(title)
		l.unread[i] = h == otherHeading || h == labelHeading
		if !l.unread[i] && l.columns[h] != i {
			l.fail(l.g, place{l.header, i}, "two columns mean %q: remove one", title)
		}
	}
}

// isTotal reports whether a row has a word such as Total, and after that only numbers.
func (l *list) isTotal(row int) bool {
	first, column := l.g.firstCell(row)
	if !isTotal(first) {
		return false
	}
	for i := column + 1; i < len(l.g.rows[row].cells); i++ {
		cell := l.g.cell(row, i)
		mayBeNumber := isNumber(cell) || l.g.look(place{row, i}).doubt == uncomputed
		if cell != "" && !mayBeNumber {
			return false
		}
	}
	return true
}

// at returns the cell that a row has under a heading.
func (l *list) at(row int, h heading) place {
	return l.g.mergedDown(place{row, l.columns[h]}, l.header)
}

// value reads the name that a row has under a heading.
func (l *list) value(row int, h heading) string {
	at := l.at(row, h)
	name := l.name(l.g, at)
	if isNull(name) {
		l.remarkOnCell(nullCell, l.g, at)
		return ""
	}
	return name
}

func (l *list) readRow(i int) {
	cells := l.g.rows[i].cells
	width := min(len(l.unread), len(cells))
	for column, cell := range cells[:width] {
		if l.unread[column] && cell != "" {
			l.unread[column] = false
			l.remarkOnColumn(otherColumn, column, l.g.cell(l.header, column))
		}
	}
	realm := l.realm
	if l.columns[realmHeading] >= 0 {
		realm = bundle.RealmID(l.value(i, realmHeading))
	}
	role := bundle.RoleName(l.value(i, roleHeading))
	p := bundle.Permission(l.value(i, permissionHeading))
	isWorkbook := l.g.name != ""
	// A row with nothing but a realm stands for a realm that has no roles.
	isOnlyRealm := role == "" && p == "" && looksLikeRealm(string(realm))
	switch {
	case slices.ContainsFunc(cells[width:], isFilled):
		const wider = "the row is wider than the header: if a name holds the separator, put it in quotes"
		l.fail(l.g, place{i, width}, wider)
	case realm == "":
		l.fail(l.g, l.at(i, realmHeading), "the realm is missing: each row needs its own")
	case role == "" && !isOnlyRealm:
		l.fail(l.g, l.at(i, roleHeading), "the role is missing: each row needs its own; remove notes and totals")
	case !isWorkbook && len(cells) <= l.columns[permissionHeading]:
		l.fail(l.g, l.at(i, permissionHeading), "the row ends early: is the file cut short?")
	case isOnlyRealm:
		l.addRealm(realm)
	default:
		l.readGrant(i, realm, role, p)
	}
	l.readMaintainRole(i, realm)
}

func (l *list) readGrant(i int, realm bundle.RealmID, role bundle.RoleName, p bundle.Permission) {
	holder := l.addRole(l.g, realm, role)
	markAt := l.at(i, markHeading)
	allowed := markAt.column < 0 || l.mark(l.g, markAt)
	switch {
	case p == "":
	case !allowed:
		l.denials = append(l.denials, denial{g: l.g, at: markAt, realm: realm, role: role, permission: p})
		isEmpty := l.g.cell(markAt.row, markAt.column) == ""
		hasOwnColour := l.g.look(markAt).fill != l.g.look(l.at(i, roleHeading)).fill
		if isEmpty && hasOwnColour {
			l.remarkOnColour(l.g, markAt)
		}
	default:
		l.grant(holder, p)
		if !looksLikePermission(string(p)) {
			l.remarkOnRow(oddName, l.g, l.at(i, permissionHeading))
		}
	}
}

func (l *list) readMaintainRole(i int, realm bundle.RealmID) {
	maintain := bundle.RoleName(l.value(i, maintainHeading))
	if maintain == "" {
		return
	}
	if old := l.maintainRoles[realm]; old != "" && old != maintain {
		l.fail(l.g, l.at(i, maintainHeading), "an earlier row gives %s the maintain role %q: keep one", realm, old)
	}
	l.maintainRoles[realm] = maintain
}

// checkDenials records an error for each row that says no to what another row grants.
func (r *reader) checkDenials(b *bundle.Bundle) {
	for _, d := range r.denials {
		if b.Realms[d.realm].Roles[d.role].Permissions.Has(d.permission) {
			const format = "another row gives %s to %s: keep one"
			r.fail(d.g, d.at, format, quote(string(d.permission)), quote(string(d.role)))
		}
	}
}
