package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/realmc/realmc/diff"
)

// A grouper collects the lines of one section with their places, and groups them into blocks.
type grouper struct {
	order    []diffLine
	places   map[diffLine][]diffPlace
	examples map[placedLine]*diff.Example
}

type placedLine struct {
	at   diffPlace
	line diffLine
}

func (g *grouper) add(at diffPlace, line diffLine, example *diff.Example) {
	if g.places == nil {
		g.places = map[diffLine][]diffPlace{}
		g.examples = map[placedLine]*diff.Example{}
	}
	if example != nil && example.Command != "" {
		g.examples[placedLine{at, line}] = example
	}
	if g.places[line] == nil {
		g.order = append(g.order, line)
	}
	g.places[line] = append(g.places[line], at)
}

// blocks returns the section's blocks, with the highest risk first.
func (g *grouper) blocks() []*diffBlock {
	blocks := slices.Concat(g.blocksOfSingleChanges(), g.blocksOfWholeRoles())
	for _, b := range blocks {
		g.finish(b)
	}
	slices.SortStableFunc(blocks, func(x, y *diffBlock) int {
		return cmp.Or(compareRisks(x.risk, y.risk), comparePlaces(x.places[0], y.places[0]))
	})
	return blocks
}

// blocksOfSingleChanges shows each line once, under all the places that have the line.
// It leaves out the roles that are added or removed as a whole.
func (g *grouper) blocksOfSingleChanges() []*diffBlock {
	var blocks []*diffBlock
	byPlaces := map[string]*diffBlock{}
	for _, line := range g.order {
		var places []diffPlace
		for _, at := range g.places[line] {
			if at.whole == "" {
				places = append(places, at)
			}
		}
		if len(places) == 0 {
			continue
		}
		key := fmt.Sprintf("%q", places)
		b := byPlaces[key]
		if b == nil {
			b = &diffBlock{places: places}
			byPlaces[key] = b
			blocks = append(blocks, b)
		}
		b.lines = append(b.lines, line)
	}
	return blocks
}

// blocksOfWholeRoles keeps the lines of each added or removed role together.
// Two such roles share a block only if they have exactly the same lines.
func (g *grouper) blocksOfWholeRoles() []*diffBlock {
	var roles []diffPlace
	linesOf := map[diffPlace][]diffLine{}
	for _, line := range g.order {
		for _, at := range g.places[line] {
			if at.whole == "" {
				continue
			}
			if linesOf[at] == nil {
				roles = append(roles, at)
			}
			linesOf[at] = append(linesOf[at], line)
		}
	}
	slices.SortFunc(roles, comparePlaces)

	var blocks []*diffBlock
	byLines := map[string]*diffBlock{}
	for _, at := range roles {
		key := fmt.Sprint(at.whole, linesOf[at])
		b := byLines[key]
		if b == nil {
			b = &diffBlock{lines: linesOf[at]}
			byLines[key] = b
			blocks = append(blocks, b)
		}
		b.places = append(b.places, at)
	}
	return blocks
}

// finish puts a block's lines in order, and finds its risk and its examples.
func (g *grouper) finish(b *diffBlock) {
	slices.SortStableFunc(b.lines, compareLines)
	b.examples = map[diffLine]*diff.Example{}
	for _, line := range b.lines {
		b.risk = higherRisk(b.risk, line.risk)
		if example := g.examples[placedLine{b.places[0], line}]; example != nil {
			b.examples[line] = example
		}
	}
}

// compareLines puts permissions last, and sorts only those. The other lines keep their order.
func compareLines(x, y diffLine) int {
	if !x.isPermission || !y.isPermission {
		return compareBools(x.isPermission, y.isPermission)
	}
	return cmp.Or(compareRisks(x.risk, y.risk), cmp.Compare(x.sign, y.sign), cmp.Compare(x.name, y.name))
}

func comparePlaces(a, b diffPlace) int {
	return cmp.Or(cmp.Compare(a.where, b.where), cmp.Compare(a.role, b.role))
}

// compareBools puts false first.
func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

// compareRisks puts the higher risk first.
func compareRisks(a, b diff.Risk) int {
	switch {
	case a == b:
		return 0
	case a.AtLeast(b):
		return -1
	}
	return 1
}

func higherRisk(a, b diff.Risk) diff.Risk {
	if b.AtLeast(a) {
		return b
	}
	return a
}
