package sqlscript

import (
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqltext"
)

type token struct {
	kind sqltext.Kind
	text string
	line int
}

// A statement is its tokens, without the semicolon. A whole statement has at least one token.
// The type is also used for a part of a statement, which may be empty.
type statement []token

// is reports whether the tokens from i on are these keywords or symbols.
func (s statement) is(i int, words ...string) bool {
	for j, word := range words {
		if i < 0 || i+j >= len(s) {
			return false
		}
		t := s[i+j]
		isBare := t.kind == sqltext.Word || t.kind == sqltext.Symbol
		if !isBare || !strings.EqualFold(t.text, word) {
			return false
		}
	}
	return true
}

func (s statement) isAny(i int, words ...string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return s.is(i, word) })
}

// name returns token i in upper case if it is a word or a quoted name, and otherwise "".
// The result has the type of a table's name, but may also name a column, an alias or a routine.
func (s statement) name(i int) sakaidb.Table {
	if i < 0 || i >= len(s) {
		return ""
	}
	if s[i].kind != sqltext.Word && s[i].kind != sqltext.Name {
		return ""
	}
	return sakaidb.Table(strings.ToUpper(s[i].text))
}

func (s statement) changesRows() bool {
	return s.isAny(0, "INSERT", "REPLACE", "UPDATE", "DELETE", "MERGE")
}

// target returns the table that the statement is about, and the index of the token after it.
func (s statement) target() (sakaidb.Table, int) {
	i := 1
	for s.isAny(i, "LOW_PRIORITY", "HIGH_PRIORITY", "DELAYED", "QUICK", "IGNORE", "INTO", "FROM") ||
		s.isAny(i, "GLOBAL", "TEMPORARY", "CACHED", "TABLE", "IF", "NOT", "EXISTS") {
		i++
	}
	if s.is(i+1, ".") {
		i += 2
	}
	return s.name(i), i + 1
}

func (s statement) mentions(wanted func(sakaidb.Table) bool) bool {
	for i := range s {
		if name := s.name(i); name != "" && wanted(name) {
			return true
		}
	}
	return false
}

// secondStatement returns the index at which another INSERT, UPDATE, DELETE or MERGE starts inside this statement,
// or -1. Outside a block, that means that a semicolon is missing.
func (s statement) secondStatement() int {
	for i := 1; i < len(s); i++ {
		isUpdate := s.is(i, "UPDATE") && s.is(i+2, "SET") && !s.is(i-1, "ON")
		isInsert := s.is(i, "INSERT", "INTO") || s.is(i, "INSERT", "IGNORE", "INTO") || s.is(i, "MERGE", "INTO")
		if isUpdate || isInsert || s.is(i, "DELETE", "FROM") {
			return i
		}
	}
	return -1
}

// find returns the index, from start on and outside brackets, at which the words stand.
// If they do not, it returns len(s).
func (s statement) find(start int, words ...string) int {
	depth := 0
	for i := start; i < len(s); i++ {
		switch {
		case depth == 0 && s.is(i, words...):
			return i
		case s.is(i, "("):
			depth++
		case s.is(i, ")"):
			depth--
		}
	}
	return len(s)
}

// has reports whether the words stand anywhere outside brackets.
func (s statement) has(words ...string) bool { return s.find(0, words...) < len(s) }

// from returns the tokens from i on. There are none if i is past the end.
func (s statement) from(i int) statement { return s[min(i, len(s)):] }

// closing returns the index of the bracket that closes the one at i, or len(s).
func (s statement) closing(i int) int { return s.find(i+1, ")") }

// cut returns what is before and after the words, where they first stand outside brackets.
func (s statement) cut(words ...string) (before, after statement) {
	i := s.find(0, words...)
	return s[:i], s.from(i + len(words))
}

// cutBrackets is for tokens that start with a bracket. It cuts them after the bracket that closes the first one.
func (s statement) cutBrackets() (bracketed, rest statement) {
	end := min(len(s), s.closing(0)+1)
	return s[:end], s[end:]
}

// items splits a list at the commas outside brackets.
func (s statement) items() []statement {
	var items []statement
	for len(s) > 0 {
		var item statement
		item, s = s.cut(",")
		items = append(items, item)
	}
	return items
}

// unbracketed returns what is inside the brackets, if they are around the whole.
func (s statement) unbracketed() statement {
	if s.is(0, "(") && s.closing(0) == len(s)-1 {
		return s[1 : len(s)-1]
	}
	return s
}

// words makes tokens of SQL that realmc itself writes.
func words(list ...string) statement {
	s := make(statement, len(list))
	for i, word := range list {
		s[i] = token{kind: sqltext.Word, text: word}
	}
	return s
}

// compose builds a statement from a pattern, and replaces each %s with the next part.
// The pattern must have spaces between all its words and symbols.
func compose(pattern string, parts ...statement) statement {
	var s statement
	for word := range strings.FieldsSeq(pattern) {
		if word == "%s" {
			s = append(s, parts[0]...)
			parts = parts[1:]
		} else {
			s = append(s, words(word)...)
		}
	}
	return s
}

func joined(items []statement, separator string) statement {
	var s statement
	for i, item := range items {
		if i > 0 {
			s = append(s, words(separator)...)
		}
		s = append(s, item...)
	}
	return s
}

func nameToken(t sakaidb.Table) statement { return statement{{kind: sqltext.Name, text: string(t)}} }
