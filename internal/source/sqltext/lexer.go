// Package sqltext splits SQL into tokens as it streams by.
package sqltext

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"unicode"
	"unicode/utf8"
)

// An Error says what is wrong at a line.
type Error struct {
	Line int
	Err  error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Err) }
func (e *Error) Unwrap() error { return e.Err }

// ErrTooLong is the error for a name or value that is longer than [MaxToken].
var ErrTooLong = fmt.Errorf("a value is longer than the limit of %d MiB", MaxToken>>20)

// ErrCutShort is wrapped for input that ends too early.
var ErrCutShort = errors.New("the file is cut short")

// A Lexer reads tokens. After an error it returns EOF, and Err says why.
type Lexer struct {
	// MySQL turns on backslash escapes, # comments and strings in double quotes.
	MySQL bool
	// Comment, if set, is called with the start of each comment.
	Comment func(text []byte)
	// Discard leaves out the text of strings, which may then have any length.
	Discard bool
	// Token is the current token.
	Token

	r io.Reader
	// buf has the text that has been read from r, and pos is the offset in buf of the next byte to look at.
	buf  []byte
	pos  int
	line int
	err  error

	dialect dialect
	// sawQString is true once one of Oracle's q'[...]' strings has been read.
	sawQString bool
	// guessedEscape is what [Lexer.GuessedEscape] returns.
	guessedEscape int
}

// bufferSize is also how much of the text is used to guess the dialect.
const bufferSize = 256 << 10

// NewLexer returns a lexer that stands before the first token. It guesses the dialect from the start of the text.
func NewLexer(r io.Reader) *Lexer {
	l := &Lexer{r: r, buf: make([]byte, 0, bufferSize), line: 1}
	l.fill(cap(l.buf))
	l.dialect = dialectOf(l.buf)
	l.MySQL = l.dialect != standard
	return l
}

// Err returns the error that ended the tokens, if any.
func (l *Lexer) Err() error {
	if errors.Is(l.err, io.EOF) {
		return nil
	}
	return l.err
}

// Fail ends the tokens with an error at the current token's line. An earlier error is kept instead.
func (l *Lexer) Fail(err error) {
	if l.Err() == nil {
		l.err = &Error{Line: l.Line, Err: err}
	}
	l.buf = l.buf[:0]
	l.pos = 0
	l.Kind = EOF
}

// fill reads until the buffer has n bytes from pos on. It reports false if the text ends before that.
func (l *Lexer) fill(n int) bool {
	if len(l.buf)-l.pos < n && l.err == nil {
		unread := copy(l.buf, l.buf[l.pos:])
		l.buf = l.buf[:unread]
		l.pos = 0
		for len(l.buf) < n && l.err == nil {
			var read int
			read, l.err = l.r.Read(l.buf[len(l.buf):cap(l.buf)])
			l.buf = l.buf[:len(l.buf)+read]
		}
		if errors.Is(l.err, io.ErrUnexpectedEOF) {
			l.err = fmt.Errorf("%w: its compressed data ends early", ErrCutShort)
		}
	}
	return len(l.buf)-l.pos >= n
}

// peek returns the byte i places ahead, or -1 at the end of the text.
func (l *Lexer) peek(i int) int {
	if l.pos+i < len(l.buf) || l.fill(i+1) {
		return int(l.buf[l.pos+i])
	}
	return -1
}

// take returns the next byte, which must be in the buffer, and moves past it. It counts the lines.
func (l *Lexer) take() byte {
	c := l.buf[l.pos]
	l.pos++
	if c == '\n' || (c == '\r' && l.peek(0) != '\n') {
		l.line++
	}
	return c
}

func isWordByte(c int) bool {
	isDigit := c >= '0' && c <= '9'
	isLetter := c|0x20 >= 'a' && c|0x20 <= 'z' // setting that bit gives the lower case
	return isDigit || isLetter || c == '_' || c == '$' || c == '@' || c >= utf8.RuneSelf
}

// Next moves to the next token.
func (l *Lexer) Next() {
	for {
		l.Text = l.Text[:0]
		l.Line = l.line
		c := l.peek(0)
		switch {
		case c < 0:
			l.Kind = EOF
		case isWordByte(c):
			l.word()
			if l.atQString() {
				l.qString()
			}
		case c == 0:
			l.Fail(errors.New("this is not SQL text: it holds a NUL byte"))
		case c <= ' ':
			l.take()
			continue
		case c == '\'' || (c == '"' && l.MySQL):
			l.quoted(String, l.MySQL)
		case c == '`' || c == '"':
			l.quoted(Name, false)
		case c == '-' && l.peek(1) == '-', c == '#' && l.MySQL:
			l.RestOfLine()
			l.comment()
			continue
		case c == '/' && l.peek(1) == '*':
			l.blockComment()
			continue
		default:
			l.Kind = Symbol
			l.Text = append(l.Text, byte(c))
			l.pos++
		}
		return
	}
}

func (l *Lexer) word() {
	l.Kind = Word
	for {
		start := l.pos
		for l.pos < len(l.buf) && isWordByte(int(l.buf[l.pos])) {
			l.pos++
		}
		if !l.Discard || len(l.Text) < maxComment {
			l.keep(l.buf[start:l.pos])
		}
		if l.pos < len(l.buf) {
			break
		}
		// The word may go on after the end of the buffer.
		hasMore := l.fill(1)
		if !hasMore {
			break
		}
	}
	if len(l.Text) < maxComment && slices.ContainsFunc(l.Text, isNotASCII) {
		l.checkLetters()
	}
}

func isNotASCII(c byte) bool { return c >= utf8.RuneSelf }

// checkLetters fails if the current word has a character beyond ASCII that is not a letter, accent or digit.
// A no-break space or a curly quote would join keywords into a word that means nothing.
func (l *Lexer) checkLetters() {
	for _, r := range string(l.Text) {
		if r >= utf8.RuneSelf && !unicode.In(r, unicode.L, unicode.M, unicode.N) {
			l.Fail(fmt.Errorf("the character %U stands outside quotes, perhaps pasted from a web page "+
				"or a word processor: retype it as a plain space or quote", r))
			return
		}
	}
}

// keep adds to the text of the current token.
func (l *Lexer) keep(text []byte) {
	l.Text = append(l.Text, text...)
	if len(l.Text) > MaxToken {
		l.Fail(ErrTooLong)
	}
}

// maxComment is how much of a comment, or of a discarded word, is kept.
const maxComment = 256

// RestOfLine moves to the end of the line, and leaves the start of what it passed in Text.
func (l *Lexer) RestOfLine() {
	l.Text = l.Text[:0]
	for c := l.peek(0); c >= 0 && c != '\n' && c != '\r'; c = l.peek(0) {
		l.pos++
		if len(l.Text) < maxComment {
			l.Text = append(l.Text, byte(c))
		}
	}
}

func (l *Lexer) blockComment() {
	l.pos += 2
	for l.peek(0) != '*' || l.peek(1) != '/' {
		if l.peek(0) < 0 {
			l.Fail(fmt.Errorf("%w: the comment that starts here never ends", ErrCutShort))
			return
		}
		c := l.take()
		if len(l.Text) < maxComment {
			l.Text = append(l.Text, c)
		}
	}
	l.pos += 2
	l.comment()
}

func (l *Lexer) comment() {
	if l.Comment != nil {
		l.Comment(l.Text)
	}
}

var sqlPlusCommands = []string{"REM", "PROMPT", "SET", "WHENEVER", "SPOOL"}

// SkipClientLines moves to the start of the next statement. It skips what only the client
// reads: semicolons, slashes, and SQL*Plus commands, which end with their line.
func (l *Lexer) SkipClientLines() {
	for {
		switch {
		case l.Is(";"), l.Is("/"): // skip only this token
		case !l.MySQL && slices.ContainsFunc(sqlPlusCommands, l.Is):
			l.RestOfLine()
		default:
			return
		}
		l.Next()
	}
}
