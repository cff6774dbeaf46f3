package importer

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
)

// listWidth is the room for a list's items on one line.
const listWidth = 88

// quote writes a string that reads back with the same bytes. Files are read with
// their accents composed, so a string that this would change is written in escapes.
func quote[S ~string](s S) string {
	exact := !norm.NFC.IsNormalString(`"` + string(s))
	var b strings.Builder
	for _, r := range string(s) {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r == '\n':
			b.WriteString(`\n`)
		case r > 0xFFFF && (exact || text.Invisible(r)):
			fmt.Fprintf(&b, `\U%08X`, r)
		case text.Invisible(r) || exact && r >= utf8.RuneSelf:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	// Escaping the brace keeps any run of $ or % before it literal.
	return `"` + strings.NewReplacer("${", `$\u007B`, "%{", `%\u007B`).Replace(b.String()) + `"`
}

var identifier = regexp.MustCompile(`^[A-Za-z_][\w-]*$`)

// step writes one step of a reference.
func step[S ~string](name S) string {
	if identifier.MatchString(string(name)) {
		return "." + string(name)
	}
	return "[" + quote(name) + "]"
}

// list writes names on one line if they fit, and otherwise starts a line for each tool that needs one.
func list[S ~string](names []S) string {
	var groups [][]string
	tool := ""
	for i, name := range names {
		if prefix, _, _ := strings.Cut(string(name), "."); i == 0 || prefix != tool {
			groups, tool = append(groups, nil), prefix
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], quote(name)+",")
	}
	var lines []string
	for _, group := range groups {
		whole := strings.Join(group, " ")
		if last := len(lines) - 1; last >= 0 && len(lines[last])+1+len(whole) <= listWidth {
			lines[last] += " " + whole
		} else {
			lines = append(lines, text.Wrap(group, listWidth)...)
		}
	}
	if len(lines) <= 1 {
		return "[" + strings.TrimSuffix(strings.Join(lines, ""), ",") + "]"
	}
	return "[\n" + strings.Join(lines, "\n") + "\n]"
}

var templateKinds = map[bundle.RealmID]string{bundle.SiteTemplate: "site", bundle.GroupTemplate: "group", bundle.UserTemplate: "user"}

// address returns the header of a realm's block, and a reference to the realm.
func address(id bundle.RealmID) (header, reference string) {
	kind, t := id.Template()
	switch {
	case id == bundle.Helper:
		return "helper", "helper"
	case kind == "" || t == "default" || utf8.RuneCountInString(string(t)) > 99:
		return "realm " + quote(id), "realm[" + quote(id) + "]"
	case t == "":
		t = "default"
	}
	return fmt.Sprintf("template %q %s", templateKinds[kind], quote(t)), "template." + templateKinds[kind] + step(t)
}

// block writes a block. One that has a single short line stays on one line.
func block(header string, lines ...string) string {
	if len(lines) == 0 {
		return header + " {}"
	}
	if strings.HasPrefix(header, "role ") && len(lines) == 1 && !strings.Contains(lines[0], "\n") && len(header)+len(lines[0]) < listWidth {
		return header + " { " + lines[0] + " }"
	}
	return header + " {\n" + strings.Join(lines, "\n") + "\n}"
}
