package lang

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"

	"github.com/realmc/realmc/internal/suggest"
)

// A decoder turns syntax trees into one policy's declarations.
type decoder struct {
	policy   *Policy
	problems Problems
	file     *File // the one being decoded
}

func (d *decoder) fail(at Range, summary, detail string) {
	d.problems = append(d.problems, Problem{At: at, Summary: summary, Detail: detail})
}

// A schema says what a block may hold, and where to put it.
type schema struct {
	attributes map[string]**Expr
	blocks     map[string]blockType
	// refused explains attributes that are right elsewhere and wrong here.
	refused map[string]string
}

// A blockType is decoded only when it has the right number of labels.
type blockType struct {
	labels []string // what each stands for
	decode func(block)
}

type block struct {
	kind   string
	at     Range
	labels []Name
	body   *hclsyntax.Body
}

// body decodes the content of b by its schema.
func (d *decoder) body(b block, s schema) {
	for name, attribute := range b.body.Attributes {
		d.file.Statements = append(d.file.Statements, d.file.span(attribute.SrcRange))
		if field, ok := s.attributes[name]; ok {
			value := d.expr(attribute.Expr)
			*field = &value
			continue
		}
		d.unknownAttribute(b, s, name, d.file.span(attribute.NameRange))
	}
	for _, nested := range b.body.Blocks {
		d.file.Statements = append(d.file.Statements, d.file.span(nested.Range()))
		child := block{kind: nested.Type, at: d.file.span(nested.DefRange()), body: nested.Body}
		for i, label := range nested.Labels {
			child.labels = append(child.labels, Name{label, d.file.span(nested.LabelRanges[i])})
		}
		switch t, ok := s.blocks[child.kind]; {
		case !ok:
			d.unknownBlock(b, s, child.kind, d.file.span(nested.TypeRange))
		case len(child.labels) != len(t.labels):
			d.fail(child.at, "Wrong number of labels", "Write it as: "+t.usage(child.kind))
		default:
			t.decode(child)
		}
	}
}

func (t blockType) usage(kind string) string {
	var b strings.Builder
	b.WriteString(kind)
	for _, label := range t.labels {
		fmt.Fprintf(&b, " %q", label)
	}
	return b.String() + " { … }"
}

func (b block) where() string {
	if b.kind == "" {
		return "at the top of a file"
	}
	return fmt.Sprintf("in this %s block", b.kind)
}

func (d *decoder) unknownAttribute(b block, s schema, name string, at Range) {
	if why, ok := s.refused[name]; ok {
		d.fail(at, fmt.Sprintf("%q is not allowed here", name), why)
		return
	}
	detail := suggest.Hint(name, maps.Keys(s.attributes))
	if t, ok := s.blocks[name]; ok {
		detail = "This is a block, with no equals sign: " + t.usage(name)
	} else if detail == "" {
		detail = "Only blocks belong here. " + suggest.Hint("", maps.Keys(s.blocks))
	}
	d.fail(at, fmt.Sprintf("Unknown attribute %q %s", name, b.where()), detail)
}

func (d *decoder) unknownBlock(b block, s schema, kind string, at Range) {
	detail := suggest.Hint(kind, maps.Keys(s.blocks))
	if _, ok := s.attributes[kind]; ok {
		detail = fmt.Sprintf("This is an attribute: write %s = …", kind)
	} else if detail == "" {
		detail = "Only attributes belong here. Is a closing brace missing above?"
	}
	d.fail(at, fmt.Sprintf("Unknown block %q %s", kind, b.where()), detail)
}

// require reports the named attributes that b lacks, unless one may be misspelled.
func (d *decoder) require(b block, s schema, names ...string) {
	for name := range b.body.Attributes {
		if s.attributes[name] == nil {
			return
		}
	}
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return *s.attributes[name] != nil }) {
		d.fail(b.at, fmt.Sprintf("Missing attribute %q", name), fmt.Sprintf("Add %s = … to this %s block.", name, b.kind))
	}
}
