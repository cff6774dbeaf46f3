package lang

import (
	"cmp"
	"slices"
	"strings"
)

// A Problem is a reason why a policy cannot be used.
type Problem struct {
	At Range
	// Summary says what is wrong, in a few words; Detail says what to do.
	Summary, Detail string
	Related         []Note
}

// A Note points at another place that bears on a problem or finding.
type Note struct {
	At   Range
	Text string
}

// Problems is an error that holds every problem found in one run.
type Problems []Problem

// Error lists the problems, one a line.
func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.Summary
		if !p.At.IsZero() {
			lines[i] = p.At.String() + ": " + p.Summary
		}
		if p.Detail != "" {
			lines[i] += ". " + p.Detail
		}
	}
	return strings.Join(lines, "\n")
}

// Err returns the problems in source order and without repeats, or nil if there are none.
func (ps Problems) Err() error {
	if len(ps) == 0 {
		return nil
	}
	slices.SortStableFunc(ps, func(a, b Problem) int {
		return cmp.Or(a.At.Compare(b.At), cmp.Compare(a.Summary, b.Summary))
	})
	return slices.CompactFunc(ps, func(a, b Problem) bool { return a.At == b.At && a.Summary == b.Summary })
}
