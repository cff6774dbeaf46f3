package report

import (
	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/diff"
)

// A diffSection is a heading and what stands under it, in text and in markdown alike.
type diffSection struct {
	title  string
	blocks []*diffBlock
	// continued is true if this section's blocks of high risk were shown earlier, under the same title.
	continued bool
}

// risk returns the highest risk in the section. The blocks are sorted by risk, so that is the first block's.
func (s diffSection) risk() diff.Risk { return s.blocks[0].risk }

// A diffBlock is a list of changes, and the places that all have those changes.
type diffBlock struct {
	places []diffPlace
	lines  []diffLine
	// risk is the highest risk of the lines.
	risk diff.Risk
	// examples has, for each line of high risk, a question about one of the places.
	examples map[diffLine]*diff.Example
}

// A diffPlace is a realm or context, or one of its roles.
type diffPlace struct {
	where string
	role  bundle.RoleName
	// whole is Add or Remove if the role comes or goes as a whole.
	whole diff.Op
}

// A diffLine is a change without its place.
type diffLine struct {
	sign string
	name string
	risk diff.Risk
	// description says what a permission is for.
	description string
	// remark says why the change is risky, or why it has no effect.
	remark       string
	isPermission bool
	// detail is a paragraph under the line, such as the permissions of a new role.
	detail string
	// folded counts the changes that the line sums up. Lines with different counts do not share a block.
	folded int
}

// A blockHeading names a realm or context, and the roles in it that a block is about.
type blockHeading struct {
	where string
	roles string
}

// headings names the block's places, with one heading for each realm or context.
func (b *diffBlock) headings() []blockHeading {
	var headings []blockHeading
	for _, at := range b.places {
		last := len(headings) - 1
		sameAsLast := last >= 0 && headings[last].where == at.where
		if sameAsLast && at.role != "" {
			headings[last].roles += ", " + string(at.role)
		} else {
			headings = append(headings, blockHeading{where: at.where, roles: string(at.role)})
		}
	}
	return headings
}
