package text

import (
	"fmt"
	"strings"
)

// Count returns "1 role" or "3 roles".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// And returns "a, b and c".
func And[S ~string](items []S) string { return join(items, "and") }

// Or returns "a, b or c".
func Or[S ~string](items []S) string { return join(items, "or") }

// Some is like [And], but names at most limit items: "a, b and 5 more".
func Some[S ~string](items []S, limit int) string {
	if len(items) > limit+1 {
		items = append(items[:limit:limit], S(fmt.Sprintf("%d more", len(items)-limit)))
	}
	return And(items)
}

// Join is [strings.Join] for named string types.
func Join[S ~string](items []S, separator string) string {
	var b strings.Builder
	for i, item := range items {
		if i > 0 {
			b.WriteString(separator)
		}
		b.WriteString(string(item))
	}
	return b.String()
}

func join[S ~string](items []S, conjunction string) string {
	if len(items) < 2 {
		return Join(items, "")
	}
	last := len(items) - 1
	return Join(items[:last], ", ") + " " + conjunction + " " + string(items[last])
}

// LineStart returns the offset at which the line with the given offset starts.
func LineStart(s string, offset int) int {
	return strings.LastIndexByte(s[:offset], '\n') + 1
}
