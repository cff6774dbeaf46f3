package sqlscript

import (
	"errors"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/source/sqltext"
)

func (t token) isVariable() bool {
	return t.kind == sqltext.Word && strings.HasPrefix(t.text, "@") && !strings.HasPrefix(t.text, "@@")
}

func (s statement) hasVariable() bool { return slices.ContainsFunc(s, token.isVariable) }

// forgetVariables forgets the variables of a statement that may set them, and that was not run.
// A later statement that needs one of them then cannot run.
func (r *runner) forgetVariables(s statement) {
	for _, t := range s {
		if t.isVariable() {
			delete(r.variables, strings.ToUpper(t.text))
		}
	}
}

// set runs MySQL's SET @name = expression, and SELECT … INTO @name. It passes over session settings and other queries.
func (r *runner) set(s statement) error {
	var errs []error
	before, after := s.cut("INTO")
	startsWithAssignment := len(s) > 1 && s[1].isVariable() && s.is(2, ":", "=")
	switch {
	case s.is(0, "SET"):
		for _, item := range s[1:].items() {
			if len(item) > 0 && item[0].isVariable() {
				_, value := item.cut("=")
				errs = append(errs, r.assign(item[:1], compose("SELECT %s", value)))
			}
		}
	case len(after) > 0 && after[0].isVariable():
		end := 1
		for after.is(end, ",") && end+1 < len(after) {
			end += 2
		}
		errs = append(errs, r.assign(after[:end], slices.Concat(before, after[end:])))
	case startsWithAssignment && !s.from(3).has(":", "="):
		// SELECT @name := … does not fail for several rows, but it is then unknown which row the variable gets.
		if err := r.assign(s[1:2], slices.Concat(s[:1], s[4:])); err != nil {
			r.forgetVariables(s[1:2])
		}
	case s.has(":", "="):
		r.forgetVariables(s)
	}
	err := errors.Join(errs...)
	if err != nil && s.mentions(r.matters) {
		return err
	}
	return nil
}

// assign sets a list of variables to the only row of a query. With no row they keep their values, as in MySQL.
func (r *runner) assign(list, query statement) error {
	names := list.items()
	values := make([]any, len(names))
	targets := make([]any, len(names))
	for i := range values {
		targets[i] = &values[i]
	}
	rows := 0
	err := r.each(query, targets, func() error {
		rows++
		if rows > 1 {
			return errors.New("the query finds several rows")
		}
		return nil
	})
	if err != nil {
		if isUnrunnable(err) {
			r.forgetVariables(list)
		}
		return err
	}
	for i, name := range names {
		key := strings.ToUpper(name[0].text)
		_, isSet := r.variables[key]
		if rows > 0 || !isSet {
			r.variables[key] = values[i]
		}
	}
	if values[0] == nil {
		return r.findMissingName(query, "", true)
	}
	return nil
}
