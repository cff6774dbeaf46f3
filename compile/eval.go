package compile

import (
	"fmt"
	"maps"
	"slices"

	"github.com/realmc/realmc/bundle"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/internal/xref"
	"github.com/realmc/realmc/lang"
)

// An evaluator gives expressions their values. Each method takes nil for an
// attribute that is not given, and reports its own problems.
type evaluator struct {
	*reporter
	locals    map[string]*lang.Field
	wildcards *wildcards
	// record is nil unless the caller asks for one.
	record *xref.Record

	usedLocals map[string]bool
	aliases    map[string]*alias
	lists      map[listKey]*memo
	// named has every permission that was named in full.
	named []lang.Name
	// operands has every reference that a set function may have dropped.
	operands []*reference
}

func newEvaluator(r *reporter, locals map[string]*lang.Field) *evaluator {
	return &evaluator{
		reporter:   r,
		locals:     locals,
		usedLocals: map[string]bool{},
		aliases:    map[string]*alias{},
		lists:      map[listKey]*memo{},
	}
}

// An alias is the expression that a local stands for, past any other locals.
type alias struct {
	state state
	expr  *lang.Expr
}

func isLocal(e *lang.Expr) bool { return e.Kind == lang.Reference && e.Path[0].Text == "local" }

// local returns the local that e refers to, or nil after reporting.
func (ev *evaluator) local(e *lang.Expr) *lang.Field {
	if len(e.Path) != 2 {
		ev.fail(e.At, "Invalid reference to a local", "Write local.NAME, with nothing after it.")
		return nil
	}
	local := ev.locals[e.Path[1].Text]
	if local == nil {
		unknown(ev.reporter, lang.Name{Text: e.Path[1].Text, At: e.At}, "Unknown local %q", maps.Keys(ev.locals))
		return nil
	}
	ev.usedLocals[local.Name.Text] = true
	ev.record.Refer(e.At, xref.OfLocal(local.Name.Text))
	return local
}

// follow replaces a reference to a local by the local's value, as often as it takes.
// It returns nil if e is nil or a problem has been reported.
func (ev *evaluator) follow(e *lang.Expr) *lang.Expr {
	if e == nil || e.Kind == lang.Invalid {
		return nil
	}
	if !isLocal(e) {
		return e
	}
	local := ev.local(e)
	if local == nil {
		return nil
	}
	a := ev.aliases[local.Name.Text]
	if a == nil {
		a = &alias{}
		ev.aliases[local.Name.Text] = a
	}
	ev.once(step{&a.state, label("local." + local.Name.Text), e.At}, func() {
		a.expr = ev.follow(&local.Value)
	})
	return a.expr
}

// expect returns what e stands for if that is of one of the kinds.
func (ev *evaluator) expect(e *lang.Expr, want, example string, kinds ...lang.ExprKind) *lang.Expr {
	value := ev.follow(e)
	if value != nil && !slices.Contains(kinds, value.Kind) {
		ev.fail(e.At, "Expected "+want, example)
		return nil
	}
	return value
}

func (ev *evaluator) text(e *lang.Expr) (lang.Name, bool) {
	value := ev.expect(e, "a string", "Write one value, in double quotes.", lang.String)
	if value == nil {
		return lang.Name{}, false
	}
	return lang.Name{Text: value.Text, At: e.At}, true
}

// choice returns a string that must be one of the choices, or "".
func (ev *evaluator) choice(e *lang.Expr, what string, choices []string) string {
	name, ok := ev.text(e)
	if ok && !slices.Contains(choices, name.Text) {
		ev.fail(name.At, fmt.Sprintf("Unknown %s %q", what, name.Text), "Use "+text.Or(choices)+".")
		return ""
	}
	return name.Text
}

func (ev *evaluator) boolean(e *lang.Expr) (value, ok bool) {
	b := ev.expect(e, "true or false", "Write it without quotes.", lang.Bool)
	if b == nil {
		return false, false
	}
	return b.Text == "true", true
}

// names returns a list of strings. It is nil only if e is.
func (ev *evaluator) names(e *lang.Expr) []lang.Name {
	if e == nil {
		return nil
	}
	return namesOf(ev.strings(e, plain))
}

// permissions returns a list of permissions with its wildcards expanded.
func (ev *evaluator) permissions(e *lang.Expr) []item { return ev.strings(e, expanding) }

func (ev *evaluator) strings(e *lang.Expr, m mode) []item {
	return slices.DeleteFunc(ev.list(e, m), func(it item) bool {
		if it.ref != nil {
			const detail = "To inherit a role's permissions, use extends. To name something, put its name in quotes."
			ev.fail(it.written(), "Expected a name, not a reference", detail)
		}
		return it.ref != nil
	})
}

// references returns a list of references to roles or realms.
func (ev *evaluator) references(e *lang.Expr) []item {
	return slices.DeleteFunc(ev.list(e, plain), func(it item) bool {
		if it.ref == nil {
			ev.fail(it.written(), "Expected a reference, not a string", roleReferences)
		}
		return it.ref == nil
	})
}

// checkLocal evaluates a local that nothing uses, so that its faults are reported too.
func (ev *evaluator) checkLocal(local *lang.Field) {
	if ev.usedLocals[local.Name.Text] {
		return
	}
	value := ev.follow(&local.Value)
	switch {
	case value == nil || value.Kind == lang.Bool:
	case value.Kind == lang.Object:
		for i := range value.Fields {
			ev.text(&value.Fields[i].Value)
		}
	default:
		for _, it := range ev.localItems(local, local.Name.At, plain) {
			if it.ref != nil && it.ref.kind != selfRef {
				ev.operands = append(ev.operands, it.ref)
			}
		}
	}
}

func namesOf(items []item) []lang.Name {
	names := make([]lang.Name, len(items))
	for i, it := range items {
		names[i] = lang.Name{Text: it.text, At: it.at}
	}
	return names
}

func setOf(items []item) bundle.Set {
	s := make(bundle.Set, len(items))
	for i, it := range items {
		s[i] = bundle.Permission(it.text)
	}
	slices.Sort(s)
	return slices.Compact(s)
}
