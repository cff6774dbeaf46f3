package compile

import (
	"slices"

	"github.com/realmc/realmc/internal/schema"
	"github.com/realmc/realmc/lang"
)

// An item is an element of a flattened list: a string, or a reference.
type item struct {
	// text is the string. For a reference it is a key that is equal for equal targets.
	text string
	ref  *reference

	// at is the literal. via is the outermost reference to a local that led to it.
	at, via  lang.Range
	wildcard bool
}

// written returns where the item enters the attribute that is being evaluated.
func (it item) written() lang.Range {
	if it.via.IsZero() {
		return it.at
	}
	return it.via
}

// A mode says how strings are read.
type mode bool

const (
	plain mode = false
	// expanding reads them as permissions. Wildcards expand before set functions apply.
	expanding mode = true
)

type listKey struct {
	local string
	mode  mode
}

type memo struct {
	state state
	items []item
}

func (ev *evaluator) list(e *lang.Expr, m mode) []item {
	const example = "Put the items in square brackets, even if there is only one."
	value := ev.expect(e, "a list", example, lang.List, lang.Call)
	if value == nil {
		return nil
	}
	return ev.flatten(nil, e, m)
}

// flatten appends the items of e to out.
func (ev *evaluator) flatten(out []item, e *lang.Expr, m mode) []item {
	switch e.Kind {
	case lang.Invalid:
	case lang.String:
		return ev.literal(out, lang.Name{Text: e.Text, At: e.At}, m)
	case lang.List:
		out = slices.Grow(out, len(e.Items))
		for i := range e.Items {
			out = ev.flatten(out, &e.Items[i], m)
		}
	case lang.Call:
		return append(out, ev.call(e, m)...)
	case lang.Reference:
		return ev.referenced(out, e, m)
	case lang.Bool, lang.Object:
		ev.fail(e.At, "This cannot be in a list", "A list holds names in quotes, references and other lists.")
	}
	return out
}

// literal appends a string to out. If it is read as a permission and is a wildcard, its matches are appended.
func (ev *evaluator) literal(out []item, name lang.Name, m mode) []item {
	if m == plain {
		return append(out, item{text: name.Text, at: name.At})
	}
	valid := ev.checkName(name, permissionName)
	if !valid {
		return out
	}
	if !schema.IsWildcard(name.Text) {
		ev.named = append(ev.named, name)
		return append(out, item{text: name.Text, at: name.At})
	}
	matches := ev.wildcards.match(name.Text)
	if len(matches) == 0 {
		ev.noMatch(name)
	}
	affordable := ev.spend(len(matches), name.At)
	if affordable {
		for _, p := range matches {
			out = append(out, item{text: string(p), at: name.At, wildcard: true})
		}
	}
	return out
}

func (ev *evaluator) referenced(out []item, e *lang.Expr, m mode) []item {
	if !isLocal(e) {
		ref := ev.parseReference(e)
		if ref != nil {
			out = append(out, item{text: ref.key(), ref: ref, at: e.At})
		}
		return out
	}
	local := ev.local(e)
	if local == nil {
		return out
	}
	items := ev.localItems(local, e.At, m)
	affordable := ev.spend(len(items), e.At)
	if affordable {
		for _, it := range items {
			it.via = e.At
			out = append(out, it)
		}
	}
	return out
}

// localItems evaluates a local once for each mode. It keeps only the first of
// equal items, so locals that double each other stay small.
func (ev *evaluator) localItems(local *lang.Field, from lang.Range, m mode) []item {
	key := listKey{local.Name.Text, m}
	result := ev.lists[key]
	if result == nil {
		result = &memo{}
		ev.lists[key] = result
	}
	ev.once(step{&result.state, label("local." + key.local), from}, func() {
		result.items = distinct(ev.flatten(nil, &local.Value, m))
	})
	return result.items
}

func distinct(items []item) []item {
	seen := make(map[string]bool, len(items))
	return slices.DeleteFunc(items, func(it item) bool {
		repeat := seen[it.text]
		seen[it.text] = true
		return repeat
	})
}

func (ev *evaluator) call(e *lang.Expr, m mode) []item {
	args := make([][]item, len(e.Items))
	for i := range e.Items {
		args[i] = ev.flatten(nil, &e.Items[i], m)
	}
	switch {
	case schema.FunctionNamed(e.Text) == nil:
		unknown(ev.reporter, lang.Name{Text: e.Text, At: e.At}, "Unknown function %q", schema.FunctionNames)
		return nil
	case e.Text == "setsubtract" && len(args) != 2:
		const detail = "Write setsubtract(FROM, REMOVE). To remove several lists, nest them in one."
		ev.fail(e.At, "setsubtract takes two lists", detail)
		return nil
	case len(args) == 0:
		ev.fail(e.At, e.Text+" needs at least one list", "Give it lists, or write [] for an empty one.")
		return nil
	case e.Text == "concat":
		return slices.Concat(args...)
	case e.Text == "setunion":
		return distinct(slices.Concat(args...))
	}
	ev.noteOperands(slices.Concat(args...))
	keepShared := e.Text == "setintersection" // setsubtract keeps the rest
	result := distinct(args[0])
	for _, arg := range args[1:] {
		in := make(map[string]bool, len(arg))
		for _, it := range arg {
			in[it.text] = true
		}
		result = slices.DeleteFunc(result, func(it item) bool { return in[it.text] != keepShared })
	}
	return result
}

// noteOperands keeps references for checking even if they leave the list: a
// misspelled one would otherwise fail to remove its role, in silence.
func (ev *evaluator) noteOperands(items []item) {
	for _, it := range items {
		if it.ref != nil && it.ref.kind == selfRef {
			const detail = "Name the role in full, like template.site.course.Student."
			ev.fail(it.at, "self cannot be used in setsubtract or setintersection", detail)
		} else if it.ref != nil {
			ev.operands = append(ev.operands, it.ref)
		}
	}
}
