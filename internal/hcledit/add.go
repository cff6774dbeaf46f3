package hcledit

import (
	"strings"

	"github.com/realmc/realmc/internal/syntax"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

const oneLevel = "  "

// Replace returns the edit that puts text in the place of a span.
func Replace(file *lang.File, at syntax.Span, text string) lang.Edit {
	return lang.Edit{At: lang.Range{File: file, Start: at.Start, End: at.End}, Text: text}
}

// Insert returns the edit that adds text at an offset.
func Insert(file *lang.File, offset int, text string) lang.Edit {
	return Replace(file, syntax.Span{Start: offset, End: offset}, text)
}

// AddItem returns the edit that adds an item to an attribute's list. The item comes
// first, as a comment may stand at the end.
func AddItem(file *lang.File, a *syntax.Attribute, item string) lang.Edit {
	value := file.Text[a.Value.Start:a.Value.End]
	if !a.IsList {
		return Replace(file, a.Value, "["+item+", "+value+"]")
	}
	switch {
	case len(a.Terms) == 0:
		return Insert(file, a.Value.Start+1, item)
	case strings.HasPrefix(value, "[\n"):
		return Insert(file, a.Value.Start+1, "\n"+indentAt(file, a.Terms[0].At.Start)+item+",")
	}
	return Insert(file, a.Value.Start+1, item+", ")
}

// AddStatement returns the edit that adds an attribute or a block at the end of a block, or of the file.
// The statement may have several lines.
func AddStatement(file *lang.File, b *syntax.Block, statement string) lang.Edit {
	if b.Parent == nil {
		gap := "\n"
		if !strings.HasSuffix(file.Text, "\n") {
			gap = "\n\n"
		}
		return Insert(file, len(file.Text), gap+statement+"\n")
	}
	outer := indentAt(file, b.At.Start)
	inner := "\n" + outer + oneLevel
	added := inner + strings.ReplaceAll(statement, "\n", inner)
	inside := file.Text[b.Inside.Start:b.Inside.End]
	kept := strings.TrimRight(inside, " \t\n")
	if strings.Contains(inside, "\n") {
		return Insert(file, b.Inside.Start+len(kept), added)
	}
	// A block on one line can hold only one attribute.
	if kept != "" {
		kept = inner + strings.TrimLeft(kept, " \t")
	}
	return Replace(file, b.Inside, kept+added+"\n"+outer)
}

// AddLineAbove returns the edit that adds a line above the one with an offset, and indents it the same.
func AddLineAbove(file *lang.File, offset int, line string) lang.Edit {
	return Insert(file, text.LineStart(file.Text, offset), indentAt(file, offset)+line+"\n")
}

// Block writes a block with some statements, one level in.
func Block(header string, statements ...string) string {
	if len(statements) == 0 {
		return header + " {}"
	}
	body := strings.ReplaceAll(strings.Join(statements, "\n"), "\n", "\n"+oneLevel)
	return header + " {\n" + oneLevel + body + "\n}"
}

// indentAt returns the spaces and tabs that start the line with an offset.
func indentAt(file *lang.File, offset int) string {
	line := file.Text[text.LineStart(file.Text, offset):]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}
