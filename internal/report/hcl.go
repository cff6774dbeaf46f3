package report

import (
	"strings"

	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

// hclComment wraps words into comment lines. A line break in a user's name cannot end the comment.
func hclComment(indent, words string) string {
	var b strings.Builder
	for _, line := range text.Wrap(strings.Fields(text.Visible(words)), lineWidth-len(indent)) {
		b.WriteString("# " + indent + line + "\n")
	}
	return b.String()
}

// hclComments returns a comment for each text, with no empty lines between them.
func hclComments(texts []string) string {
	var b strings.Builder
	for _, words := range texts {
		b.WriteString(hclComment("", words))
	}
	return b.String()
}

// hcl formats content as "realmc fmt" does, and writes it. The name appears only in an error.
func (p *Printer) hcl(name, content string) {
	formatted, err := lang.Format(lang.Input{Name: name, Data: []byte(content)})
	p.keep(err)
	p.raw(string(formatted))
}
