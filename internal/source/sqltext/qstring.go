package sqltext

import (
	"fmt"
	"unicode/utf8"
)

var closingBrackets = map[string]string{"[": "]", "{": "}", "(": ")", "<": ">"}

// atQString reports whether the word that was just read starts Oracle's q'[...]' or nq'[...]'.
func (l *Lexer) atQString() bool {
	isSurelyMySQL := l.dialect == mysql && l.MySQL
	if isSurelyMySQL || len(l.Text) > len("NQ") {
		return false
	}
	return (l.Is("Q") || l.Is("NQ")) && l.peek(0) == '\'' && l.peek(1) > ' '
}

// qString reads a string in which nothing is escaped. It ends at its own delimiter and a quote.
func (l *Lexer) qString() {
	l.Kind = String
	l.Text = l.Text[:0]
	l.sawQString = true
	l.take() // the opening quote
	l.fill(utf8.UTFMax)
	_, size := utf8.DecodeRune(l.buf[l.pos:])
	delimiter := string(l.buf[l.pos : l.pos+size])
	l.pos += size
	if closing, ok := closingBrackets[delimiter]; ok {
		delimiter = closing
	}
	end := delimiter + "'"
	for l.fill(len(end)) {
		if l.buf[l.pos] == end[0] && string(l.buf[l.pos:l.pos+len(end)]) == end {
			l.pos += len(end)
			return
		}
		c := l.take()
		if !l.Discard {
			l.keep([]byte{c})
		}
	}
	l.Fail(fmt.Errorf("%w, or %s is missing: the text in quotes that starts here never ends", ErrCutShort, end))
}
