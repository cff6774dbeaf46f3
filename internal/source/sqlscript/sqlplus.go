package sqlscript

import (
	"strings"

	"github.com/realmc/realmc/internal/source/sqltext"
	"github.com/realmc/realmc/internal/text"
)

// plusCommands are the commands of SQL*Plus that end with their line, besides the ones that the lexer skips.
var plusCommands = []string{
	"DEFINE", "DEF", "UNDEFINE", "ACCEPT", "COLUMN", "COL", "SHOW", "VARIABLE", "VAR", "PRINT", "DESC", "DESCRIBE",
	"PAUSE", "CLEAR", "TTITLE", "BTITLE", "BREAK", "COMPUTE", "TIMING", "REMARK", "EXEC", "EXECUTE", "EXIT", "QUIT",
}

var (
	definition   = text.Regexp(`^\s*(\w+)(?:\s*=\s*(?:'([^']*)'|"([^"]*)"|([^\s;'"]+)))?`)
	substitution = text.Regexp(`&&?(\w+)\.?`)
)

// plusCommand reads one of [plusCommands].
func (p *splitter) plusCommand() {
	if p.Is("EXEC") || p.Is("EXECUTE") || p.Is("EXIT") || p.Is("QUIT") {
		var s statement
		line := p.Line
		for p.Kind != sqltext.EOF && p.Line == line && !p.Is(";") {
			s = p.take(s)
		}
		p.statements = append(p.statements, s)
		return
	}
	defines := p.Is("DEFINE") || p.Is("DEF")
	forgets := p.Is("UNDEFINE") || p.Is("ACCEPT")
	p.RestOfLine()
	m := definition().FindStringSubmatch(string(p.Text))
	switch {
	case m != nil && forgets:
		delete(p.defined, strings.ToUpper(m[1]))
	case m != nil && defines && strings.Contains(m[0], "="):
		p.defined[strings.ToUpper(m[1])] = m[2] + m[3] + m[4] // only one of the three ways to quote has matched
	}
	p.Next()
}

// substituted returns the text of the token, with the defined variables filled in if it is a string.
func (p *splitter) substituted() string {
	if p.Kind != sqltext.String || len(p.defined) == 0 {
		return string(p.Text)
	}
	return substitution().ReplaceAllStringFunc(string(p.Text), func(use string) string {
		if value, known := p.defined[strings.ToUpper(strings.Trim(use, "&."))]; known {
			return value
		}
		return use
	})
}

func (t token) hasAmpersand() bool {
	return t.kind == sqltext.String && substitution().MatchString(t.text)
}
