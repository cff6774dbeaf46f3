package sqltext

import (
	"bytes"
	"io"
	"slices"
)

// A dialect is the kind of server that a text was written for, as far as the start of the text shows it.
type dialect uint8

const (
	unmarked dialect = iota // read as MySQL
	mysql
	standard // Oracle or HSQLDB
)

// A mark is a piece of text that shows the dialect. The client marks are commands of Oracle's SQL*Plus.
var (
	mysqlMarks    = []string{"/*!4", "AUTO_INCREMENT", "INTO `", "TABLE `"}
	clientMarks   = []string{"SET DEFINE OFF", "REM INSERTING"}
	standardMarks = []string{"VARCHAR2", "LONGVARCHAR", "_SEQ.NEXTVAL", "NEXT VALUE FOR"}

	oracleFunctions = []string{"TO_TIMESTAMP", "TO_DATE", "TO_CLOB", "TO_NCLOB", "EMPTY_CLOB", "UNISTR"}
)

func dialectOf(start []byte) dialect {
	upper := bytes.ToUpper(start)
	// Text before the first string is not row content, so a mark found there can be trusted.
	head, _, _ := bytes.Cut(upper, []byte("'"))
	switch {
	case startsALine(head, clientMarks) && !containsAny(head, mysqlMarks):
		return standard
	case containsAny(upper, mysqlMarks):
		return mysql
	case containsAny(upper, standardMarks), containsAny(upper, clientMarks), hasOracleValues(start):
		return standard
	}
	return unmarked
}

func containsAny(text []byte, marks []string) bool {
	return slices.ContainsFunc(marks, func(mark string) bool { return bytes.Contains(text, []byte(mark)) })
}

func startsALine(text []byte, marks []string) bool {
	return slices.ContainsFunc(marks, func(mark string) bool {
		return bytes.HasPrefix(text, []byte(mark)) || bytes.Contains(text, []byte("\n"+mark))
	})
}

// hasOracleValues looks, outside strings and comments, for a value in a form that only Oracle has.
func hasOracleValues(start []byte) bool {
	l := &Lexer{Discard: true, buf: start, line: 1, err: io.EOF}
	// Oracle joins strings with ||. joining counts how many tokens of 'string' | | have just been read.
	const afterBothBars = 3
	joining := 0
	for l.Next(); l.Kind != EOF; l.Next() {
		startsString := l.Kind == String || l.Is("N") || l.Is("CHR") || l.Is("NCHR")
		switch {
		case l.sawQString, slices.ContainsFunc(oracleFunctions, l.Is):
			return true
		case joining == afterBothBars && startsString:
			return true
		case l.Kind == String:
			joining = 1
		case joining > 0 && l.Is("|"):
			joining++
		default:
			joining = 0
		}
	}
	return false
}

// GuessedEscape returns the line of the first backslash that was read as an escape, as
// in MySQL, although nothing showed that the text is for MySQL. It is 0 if there is none.
func (l *Lexer) GuessedEscape() int { return l.guessedEscape }
