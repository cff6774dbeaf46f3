package sqltext

import "fmt"

// escapes has what MySQL reads for a backslash and a character. Any other character stands for itself.
var escapes = map[byte]string{
	'0': "\x00",
	'b': "\b",
	'n': "\n",
	'r': "\r",
	't': "\t",
	'Z': "\x1a",
	'%': `\%`,
	'_': `\_`,
}

// quoted reads a string or a quoted name. If backslashes is true, a backslash starts an escape.
func (l *Lexer) quoted(kind Kind, backslashes bool) {
	l.Kind = kind
	keep := !l.Discard || kind == Name
	quote := l.take()
	for l.peek(0) >= 0 {
		start := l.pos
		for l.pos < len(l.buf) && isOrdinary(l.buf[l.pos], quote) {
			l.pos++
		}
		if keep {
			l.keep(l.buf[start:l.pos])
		}
		if l.pos == len(l.buf) {
			continue
		}
		c := l.take()
		switch {
		case c == quote && l.peek(0) != int(quote):
			return
		case c == quote:
			l.take() // two quotes stand for one
		case c == '\\' && backslashes && l.peek(0) >= 0:
			if l.dialect == unmarked && l.guessedEscape == 0 {
				l.guessedEscape = l.line
			}
			c = l.take()
			if escaped, ok := escapes[c]; ok && keep {
				l.keep([]byte(escaped))
				continue
			}
		}
		if keep {
			l.keep([]byte{c})
		}
	}
	l.Fail(fmt.Errorf("%w, or a quote is missing: the text in quotes that starts here never ends", ErrCutShort))
}

// isOrdinary reports whether a byte between quotes can be copied as it is.
// The bytes up to '\r' include the line ends, which must be counted.
func isOrdinary(c, quote byte) bool { return c != quote && c != '\\' && c > '\r' }
