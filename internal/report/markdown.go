package report

import (
	"fmt"
	"strings"

	"github.com/realmc/realmc/internal/text"
)

// escapeMarkdown makes s literal in a paragraph, a table cell or inline HTML.
// Character references, unlike backslashes, work in all three.
func escapeMarkdown[S ~string](s S) string {
	visible := text.Visible(string(s))
	var b strings.Builder
	for i, r := range visible {
		switch {
		case r == '@' || r == '#':
			// GitHub looks for mentions and issue links after rendering. An empty HTML comment breaks them up.
			fmt.Fprintf(&b, "&#%d;<!---->", r)
		case strings.ContainsRune("\\`*_[]<>|&~$\"", r),
			r == ':' && strings.HasPrefix(visible[i:], "://"),
			r == '.' && strings.HasSuffix(visible[:i], "www"):
			// These would start markup or a link.
			fmt.Fprintf(&b, "&#%d;", r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// markdownRow joins cells that are escaped already.
func markdownRow(cells ...string) string { return "| " + strings.Join(cells, " | ") + " |\n" }

func markdownHeader(cells ...string) string {
	return markdownRow(cells...) + "|" + strings.Repeat(" --- |", len(cells)) + "\n"
}
