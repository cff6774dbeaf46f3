package sqlscript

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/source/sqltext"
	"github.com/realmc/realmc/internal/text"
)

// maxTokens is the limit for a whole script.
const maxTokens = 1_000_000

var (
	// Dumps wrap their settings in comments that MySQL runs. keyChecks matches the only such setting that matters.
	keyChecks = text.Regexp(`^!\d+ SET .*\bFOREIGN_KEY_CHECKS ?= ?(@?\w+) *$`)
	// hiddenChange matches the start of a comment that MySQL runs, and that may change realms.
	hiddenChange = text.Regexp(`(?is)^M?!\d*\s*(INSERT|REPLACE|UPDATE|DELETE|TRUNCATE)\b.*SAKAI_REALM`)
)

// A splitter cuts the tokens of a script into statements.
type splitter struct {
	*sqltext.Lexer
	delimiter  string
	statements []statement
	tokens     int
	// defined has the substitution variables of SQL*Plus, in upper case.
	defined map[string]string
}

// split reads all the statements.
func (p *splitter) split() {
	p.Comment = p.comment
	p.Next()
	p.SkipClientLines()
	for p.Kind != sqltext.EOF {
		switch {
		case p.Is("DELIMITER"):
			p.delimiterCommand()
		case !p.MySQL && slices.ContainsFunc(plusCommands, p.Is):
			p.plusCommand()
		default:
			s := p.statement()
			if len(s) > 0 {
				p.statements = append(p.statements, s)
			}
		}
		p.SkipClientLines()
	}
}

// delimiterCommand reads the DELIMITER command of MySQL's client.
func (p *splitter) delimiterCommand() {
	p.RestOfLine()
	p.delimiter = ";"
	if fields := bytes.Fields(p.Text); len(fields) > 0 {
		p.delimiter = string(fields[0])
	}
	p.Next()
}

// comment looks for comments that MySQL runs.
func (p *splitter) comment(start []byte) {
	if m := keyChecks().FindSubmatch(start); m != nil {
		p.statements = append(p.statements, words("SET", "FOREIGN_KEY_CHECKS", "=", string(m[1])))
	}
	if hiddenChange().Match(start) {
		const message = "MySQL runs what is in this comment, and realmc does not: take the statement out of the comment"
		p.Fail(errors.New(message))
	}
}

// statement reads up to the end of a statement, or of a whole routine or block.
func (p *splitter) statement() statement {
	var s statement
	var body *nesting
	for p.Kind != sqltext.EOF {
		if p.Is(";") && body == nil && s.isBlock() {
			body = newNesting(s, p.MySQL && p.delimiter == ";")
		}
		if p.Is(";") && (body == nil || body.isClosed(s)) {
			return s
		}
		before, after, found := bytes.Cut(p.Text, []byte(p.delimiter))
		if found && p.Kind == sqltext.Word {
			return p.cutWord(s, string(before), after)
		}
		s = p.take(s)
		rest, ends := p.cutDelimiter(s)
		if ends {
			return rest
		}
	}
	if body != nil && !body.isClosed(s) {
		p.Line = s[0].line
		p.Fail(errors.New("the routine or block that starts here never ends"))
	}
	return s
}

// take appends the current token to a statement, and moves to the next token.
func (p *splitter) take(s statement) statement {
	s = append(s, token{kind: p.Kind, text: p.substituted(), line: p.Line})
	p.tokens++
	if p.tokens > maxTokens {
		p.Fail(errors.New("a script may have a million words and symbols, and this one has more: " +
			"load it into a database, and read that"))
	}
	p.Next()
	return s
}

// cutWord ends a statement at a delimiter such as $$, which the lexer reads as part of a word.
func (p *splitter) cutWord(s statement, before string, after []byte) statement {
	if before != "" {
		s = append(s, token{kind: sqltext.Word, text: before, line: p.Line})
	}
	p.Text = slices.Clone(after)
	if len(after) == 0 {
		p.Next()
	}
	return s
}

// cutDelimiter reports whether the statement ends in a delimiter made of symbols, and removes that delimiter.
func (p *splitter) cutDelimiter(s statement) (statement, bool) {
	last := len(s) - 1
	// In SQL*Plus, a slash on a line of its own ends any statement.
	startsLine := last > 0 && s[last-1].line < s[last].line
	endsLine := p.Kind == sqltext.EOF || p.Line > s[last].line
	if !p.MySQL && s.is(last, "/") && startsLine && endsLine {
		return s[:last], true
	}
	start := len(s) - len(p.delimiter)
	if p.delimiter != ";" && s.is(start, strings.Split(p.delimiter, "")...) {
		return s[:start], true
	}
	return s, false
}
