package dump

import (
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqltext"
)

func (p *pass) atStatementEnd() bool { return p.Kind == sqltext.EOF || p.isSymbol(';') }

// isSymbol is a faster Is for one character, for the code that looks at every token of a dump.
func (p *pass) isSymbol(c byte) bool { return p.Kind == sqltext.Symbol && p.Text[0] == c }

// skipWords moves past each of the words that is there, in the order given.
func (p *pass) skipWords(words ...string) {
	for _, word := range words {
		if p.Is(word) {
			p.Next()
		}
	}
}

// skipStatement moves to the end of the statement.
func (p *pass) skipStatement() {
	p.Discard = true
	p.skipToSemicolon(0)
	p.Discard = false
}

// skipKeepingStart is skipStatement, and returns the text of the first tokens that it skips, with no spaces.
func (p *pass) skipKeepingStart() []byte {
	const startLength = 256
	p.Discard = false
	return p.skipToSemicolon(startLength)
}

// skipToSemicolon returns the text of the tokens that it skips, until that has at least keep bytes.
func (p *pass) skipToSemicolon(keep int) []byte {
	var start []byte
	afterVerb := false
	for ; !p.atStatementEnd(); p.Next() {
		if len(start) < keep {
			start = append(start, p.Text...)
		}
		// A change to a realm table inside another statement: a semicolon is missing.
		if afterVerb && p.Kind != sqltext.String {
			if t, ok := sakaidb.TableNamed(string(p.Text)); ok && t.OfRealms() {
				p.failAsScript()
			}
		}
		afterVerb = p.Kind == sqltext.Word && (p.Is("INTO") || p.Is("UPDATE"))
	}
	return start
}

// skipItem moves to the comma or bracket that ends an item of a list.
func (p *pass) skipItem() { p.scanItem(func() {}) }

// scanItem is skipItem, and calls visit at each token outside brackets.
func (p *pass) scanItem(visit func()) {
	depth := 0
	for ; !p.atStatementEnd(); p.Next() {
		switch {
		case p.Is("("):
			depth++
		case p.Is(")") && depth > 0:
			depth--
		case depth == 0 && (p.Is(",") || p.Is(")")):
			return
		case depth == 0:
			visit()
		}
	}
}
