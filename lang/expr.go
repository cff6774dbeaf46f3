package lang

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

const noComputation = "A reviewer must be able to read a policy, so it has no loops, conditions or arithmetic. " +
	"Use lists, locals, concat and the set functions, and put names and wildcards in quotes."

// expr copies the few forms that the language has out of HCL's syntax tree.
// Nothing is handed to HCL's evaluator, whose time and memory have no bound.
func (d *decoder) expr(node hclsyntax.Expression) Expr {
	e := Expr{At: d.file.span(node.Range())}
	switch node := node.(type) {
	case *hclsyntax.TemplateExpr:
		e.Kind, e.Text = String, d.templateText(node, e.At)
	case *hclsyntax.LiteralValueExpr:
		if node.Val.Type() != cty.Bool {
			d.fail(e.At, "Numbers and null have no meaning in a policy", "If this is a name, put it in quotes. Otherwise remove it.")
			break
		}
		e.Kind, e.Text = Bool, strconv.FormatBool(node.Val.True())
	case *hclsyntax.ParenthesesExpr:
		return d.expr(node.Expression)
	case *hclsyntax.TupleConsExpr:
		e.Kind, e.Items = List, d.exprs(node.Exprs)
	case *hclsyntax.FunctionCallExpr:
		if node.ExpandFinal {
			d.fail(e.At, "Arguments cannot be expanded", "Remove the three dots: nested lists are flattened anyway.")
			break
		}
		e.Kind, e.Text, e.Items = Call, node.Name, d.exprs(node.Args)
	case *hclsyntax.ObjectConsExpr:
		e.Kind, e.Fields = Object, d.fields(node)
	case *hclsyntax.ScopeTraversalExpr:
		if e.Path = d.path(node.Traversal); e.Path != nil {
			e.Kind = Reference
		}
	default:
		d.fail(e.At, "A policy cannot compute", noComputation)
	}
	return e
}

func (d *decoder) exprs(nodes []hclsyntax.Expression) []Expr {
	items := make([]Expr, len(nodes))
	for i, node := range nodes {
		items[i] = d.expr(node)
	}
	return items
}

// templateText joins a string's parts, which are all literal after scan.
func (d *decoder) templateText(node *hclsyntax.TemplateExpr, at Range) string {
	if s, ok := exactString(at.Text()); ok {
		return s
	}
	var b strings.Builder
	for _, part := range node.Parts {
		if literal, ok := part.(*hclsyntax.LiteralValueExpr); ok && literal.Val.Type() == cty.String {
			b.WriteString(literal.Val.AsString())
		}
	}
	return b.String()
}

// exactString decodes a quoted string from its source. HCL's own value has its
// accents composed, even those written as \u escapes, which are the only way to
// name a role that a database holds with a decomposed accent.
func exactString(source string) (string, bool) {
	if len(source) < 2 || source[0] != '"' || source[len(source)-1] != '"' {
		return "", false
	}
	inner := source[1 : len(source)-1]
	if !strings.ContainsAny(inner, `\$%`) {
		return inner, true
	}
	s, diagnostics := hclsyntax.ParseStringLiteralToken(hclsyntax.Token{Type: hclsyntax.TokenQuotedLit, Bytes: []byte(inner)})
	return s, !diagnostics.HasErrors()
}

func (d *decoder) fields(node *hclsyntax.ObjectConsExpr) []Field {
	var fields []Field
	seen := map[string]Range{}
	for _, item := range node.Items {
		key := Name{hcl.ExprAsKeyword(item.KeyExpr), d.file.span(item.KeyExpr.Range())}
		if key.Text == "" {
			var ok bool
			if key.Text, ok = exactString(key.At.Text()); !ok {
				d.fail(key.At, "Invalid key", `Put it in quotes, like "j.doe" = "admin".`)
				continue
			}
		}
		if first, ok := seen[key.Text]; ok {
			d.problems = append(d.problems, Problem{
				At: key.At, Summary: fmt.Sprintf("The key %q is given twice", key.Text), Detail: "Keep one of the two.",
				Related: []Note{{first, "first given here"}},
			})
			continue
		}
		seen[key.Text] = key.At
		fields = append(fields, Field{key, d.expr(item.ValueExpr)})
	}
	return fields
}

// path treats a.b and a["b"] alike. It returns nil after reporting a problem.
func (d *decoder) path(traversal hcl.Traversal) []Name {
	path := make([]Name, len(traversal))
	for i, step := range traversal {
		name := Name{At: d.file.span(step.SourceRange())}
		switch step := step.(type) {
		case hcl.TraverseRoot:
			name.Text = step.Name
		case hcl.TraverseAttr:
			name.Text = step.Name
		case hcl.TraverseIndex:
			if step.Key.IsNull() || step.Key.Type() != cty.String {
				d.fail(name.At, "A reference takes names, not numbers", `Put the name in brackets and quotes, like site["101"].`)
				return nil
			}
			var ok bool
			if name.Text, ok = exactString(strings.Trim(name.At.Text(), "[] ")); !ok {
				name.Text = step.Key.AsString()
			}
		}
		path[i] = name
	}
	return path
}
