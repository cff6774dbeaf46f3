package sheet

import (
	"slices"
)

// findHeader returns a matrix's row of role names and its column of permissions. Both are -1 if g is no matrix.
func findHeader(g *grid) (header, side int) {
	header, side = findTitledHeader(g)
	if header >= 0 {
		// With realms beside the title, the roles are in the next row.
		hasRealms := slices.ContainsFunc(g.rows[header].cells[side+1:], looksLikeRealm)
		if hasRealms && header+1 < len(g.rows) {
			header++
		}
		return header, side
	}
	header, side = findUntitledHeader(g)
	if header >= 0 {
		return header, side
	}
	return findReversedHeader(g)
}

// findTitledHeader finds a row that has a title such as Permission, and more titles to its right.
// If several such rows come before the first permission or mark, the last of them is the header.
func findTitledHeader(g *grid) (header, side int) {
	header = -1
	side = -1
	isYes := func(cell string) bool { return answerOf(cell) == yes }
	for i, row := range g.rows {
		if header >= 0 && slices.ContainsFunc(row.cells, looksLikePermission) {
			break
		}
		column := findHeading(row.cells, permissionHeading)
		couldBeHeader := column >= 0 && lastTitle(row) > column
		if couldBeHeader && (header < 0 || !g.sameRows(i, header)) {
			header = i
			side = column
		}
		if header >= 0 && slices.ContainsFunc(row.cells, isYes) {
			break
		}
	}
	return header, side
}

// findUntitledHeader is for a column of permissions that has no title. The header is the
// nearest row above the first permission that has text to the right of that column.
func findUntitledHeader(g *grid) (header, side int) {
	// reach has the column of the last title in each row so far.
	var reach []int
	widest := -1
	for _, row := range g.rows {
		side = slices.IndexFunc(row.cells, looksLikePermission)
		if side >= 0 && widest > side {
			header = len(reach) - 1
			for reach[header] <= side {
				header--
			}
			return header, side
		}
		last := lastTitle(row)
		reach = append(reach, last)
		widest = max(widest, last)
	}
	return -1, -1
}

// findReversedHeader finds a matrix whose roles are all left of its permissions, so that an error can say so.
func findReversedHeader(g *grid) (header, side int) {
	for header, row := range g.rows {
		side = findHeading(row.cells, permissionHeading)
		for i := 0; i < side && header+1 < len(g.rows); i++ {
			below := g.cell(header+1, i)
			if below != "" && answerOf(below) != neither && !countsRows(row.cells[i]) {
				return header, side
			}
		}
	}
	return -1, -1
}

// lastTitle returns the last column of a row that could be a role's, or -1.
func lastTitle(r row) int {
	for i, cell := range slices.Backward(r.cells) {
		if cell != "" && headingOf(cell) != labelHeading {
			return i
		}
	}
	return -1
}
