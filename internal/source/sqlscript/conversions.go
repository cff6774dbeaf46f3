package sqlscript

import (
	"slices"
	"strings"
	"time"

	"github.com/realmc/realmc/internal/source/sqltext"
	"github.com/realmc/realmc/internal/text"
)

// A server converts a text to compare it with a number or a date. SQLite does not, and would give a wrong answer.

// A span is the tokens of an operand, from start up to end.
type span struct{ start, end int }

// A comparison is an operand and what it is compared with: one other operand, or the items of a BETWEEN or an IN.
type comparison struct {
	left   span
	others []span
}

// An edit replaces a span with other tokens.
type edit struct {
	span
	tokens statement
}

// convertOperands writes out the conversions that a server would make in a statement's comparisons.
// It refuses a statement with a conversion that realmc cannot reproduce.
func (r *runner) convertOperands(s statement) (statement, error) {
	// Go backwards, so that an edit does not move the tokens that are still to be looked at.
	for i := len(s) - 1; i > 0; i-- {
		if s.isNow(i) && s.isAny(s.operandFrom(i).end, "+", "-") {
			return nil, cannotRun("it calculates with dates")
		}
		c, found := s.comparisonAt(i)
		if !found {
			continue
		}
		edits, err := r.conversions(s, c)
		if err != nil {
			return nil, err
		}
		slices.SortFunc(edits, func(a, b edit) int { return b.start - a.start })
		for _, e := range edits {
			s = slices.Concat(s[:e.start], e.tokens, s[e.end:])
		}
		if len(edits) == 0 {
			continue
		}
		// If the left operand was edited, go on from its new end, as it may hold comparisons of its own.
		leftmost := edits[len(edits)-1]
		if leftmost.start < i {
			i = leftmost.start + len(leftmost.tokens)
		}
	}
	return s, nil
}

func (s statement) isNow(i int) bool {
	return s.isAny(i, "SYSDATE", "SYSTIMESTAMP", "NOW", "CURRENT_TIMESTAMP", "CURRENT_DATE")
}

// comparisonAt returns the comparison whose operator starts at i, if one does.
func (s statement) comparisonAt(i int) (comparison, bool) {
	next := i
	if s.is(i, "NOT") {
		next++
	}
	c := comparison{}
	switch {
	case s.isAny(i-1, "=", "<", ">", "!", ":", "NOT"):
		return c, false // an operator here would have started earlier
	case s.is(next, "BETWEEN"):
		low := s.operandFrom(next + 1)
		high := s.operandFrom(s.find(low.end, "AND") + 1)
		c.others = []span{low, high}
	case s.is(next, "IN", "(") && !s.isAny(next+2, "SELECT", "WITH"):
		start := next + 2
		for _, item := range s[start:s.closing(next+1)].items() {
			c.others = append(c.others, s.operandFrom(start))
			start += len(item) + 1
		}
	case s[i].kind == sqltext.Symbol && s.isAny(i, "=", "<", ">", "!"):
		for s.isAny(next, "=", "<", ">", "!") {
			next++
		}
		c.others = []span{s.operandFrom(next)}
	default:
		return c, false
	}
	c.left = s.operandUpTo(i)
	return c, len(c.others) > 0
}

// operandFrom returns the name, literal, call or bracket that starts at i.
func (s statement) operandFrom(i int) span {
	end := i
	if s.isAny(i, "DATE", "TIMESTAMP", "-") {
		end++
	}
	for s.is(end+1, ".") {
		end += 2
	}
	if !s.is(end, "(") {
		end++
	}
	if s.is(end, "(") {
		end = s.closing(end) + 1
	}
	return span{min(i, len(s)), min(end, len(s))}
}

// operandUpTo returns the operand that ends just before i.
func (s statement) operandUpTo(i int) span {
	start := i - 1
	for depth := 0; start > 0; start-- {
		if s.is(start, ")") {
			depth++
		} else if s.is(start, "(") {
			depth--
		}
		if depth == 0 {
			break
		}
	}
	afterKeyword := s.isAny(start-1,
		"WHERE", "AND", "OR", "NOT", "ON", "WHEN", "THEN", "ELSE", "HAVING", "SELECT", "SET", "(", ",")
	isCall := s.is(start, "(") && s.name(start-1) != "" && !afterKeyword
	if isCall || s.isAny(start-1, "DATE", "TIMESTAMP") {
		start--
	}
	for start > 1 && s.is(start-1, ".") {
		start -= 2
	}
	return span{start, i}
}

var digits = text.Regexp(`^-?\d+(\.\d+)?$`)

// isNumber reports whether an operand is a literal number, or a variable that holds an integer.
func (r *runner) isNumber(operand statement) bool {
	if len(operand) == 1 && operand[0].isVariable() {
		_, isInteger := r.variables[strings.ToUpper(operand[0].text)].(int64)
		return isInteger
	}
	var written strings.Builder
	for _, t := range operand {
		if t.kind == sqltext.String {
			return false
		}
		written.WriteString(t.text)
	}
	return digits().MatchString(written.String())
}

// yieldsNumber reports whether an operand is a key column, or a call that is sure to return a number.
func (s statement) yieldsNumber() bool {
	first := 0
	if s.is(0, "(", "SELECT") {
		first = 2
	}
	isKey := strings.HasSuffix(string(s.name(len(s)-1)), "_KEY")
	returnsNumber := s.isAny(first, "COUNT", "SUM", "LENGTH", "CHAR_LENGTH", "INSTR", "LOCATE", "YEAR")
	return isKey || (returnsNumber && s.is(first+1, "("))
}

// isISOToDate reports whether the tokens are TO_DATE(value, 'YYYY-MM-DD…').
func (s statement) isISOToDate() bool {
	return s.is(0, "TO_DATE") && len(s) == 6 && strings.HasPrefix(strings.ToUpper(s[4].text), "YYYY-MM-DD")
}

func (s statement) isDateColumn() bool {
	return s.name(len(s)-1) == "CREATEDON" || s.name(len(s)-1) == "MODIFIEDON"
}

// conversions returns the edits that make SQLite give the same answer to a comparison as a server does.
func (r *runner) conversions(s statement, c comparison) ([]edit, error) {
	tokensOf := func(operand span) statement { return s[operand.start:operand.end] }
	operands := append([]span{c.left}, c.others...)
	anyOperand := func(test func(statement) bool) bool {
		return slices.ContainsFunc(operands, func(operand span) bool { return test(tokensOf(operand)) })
	}
	if tokensOf(c.others[0]).isAny(0, "realmc_new", "excluded") {
		return nil, nil // realmc wrote this "=" itself, when it rewrote an update
	}
	isOperator := func(i int) bool { return s.isAny(i, "|", "+", "-", "*", "/") }
	var edits []edit
	for _, operand := range operands {
		tokens := tokensOf(operand)
		inExpression := isOperator(operand.start-1) || isOperator(operand.end)
		switch {
		case anyOperand(statement.isDateColumn):
			date, ok := r.asDate(tokens)
			if !ok || inExpression {
				return nil, cannotRun("it compares a date with something other than a date like '2025-01-31'")
			}
			edits = append(edits, edit{span: operand, tokens: date})
		case len(tokens) == 0, inExpression, r.isNumber(tokens), tokens.yieldsNumber():
			// This operand is left as it is.
		case anyOperand(r.isNumber), anyOperand(statement.yieldsNumber) && tokens[0].kind == sqltext.String:
			convert := "realmc_number"
			if r.ignoresErrors {
				convert = "realmc_leading_number"
			}
			edits = append(edits, edit{span: operand, tokens: compose(convert+" ( %s )", tokens)})
		}
	}
	return edits, nil
}

// asDate writes a date in the form that the copy stores, so that dates can be compared as text.
// It returns false if it cannot be sure which date the operand means.
func (r *runner) asDate(operand statement) (statement, bool) {
	if operand.isDateColumn() || operand.isNow(0) {
		return operand, true
	}
	value := operand
	switch {
	case operand.isAny(0, "DATE", "TIMESTAMP"):
		value = operand[1:]
	case operand.isISOToDate():
		value = operand[2:3]
	case !r.script.mysql:
		return nil, false // how Oracle reads a plain text depends on the session
	}
	if len(value) != 1 {
		return nil, false
	}
	written := value[0].text
	if value[0].isVariable() {
		written, _ = r.variables[strings.ToUpper(written)].(string)
	}
	for _, layout := range []string{time.DateOnly, time.DateTime} {
		if moment, err := time.Parse(layout, written); err == nil {
			return statement{{kind: sqltext.String, text: moment.Format(time.DateTime)}}, true
		}
	}
	return nil, false
}
