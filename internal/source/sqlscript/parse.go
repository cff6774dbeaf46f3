package sqlscript

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/source/sqltext"
	"github.com/realmc/realmc/internal/text"
	"github.com/realmc/realmc/lang"
)

// headSize is how many bytes at the start of a script are searched for its dialect and its settings.
const headSize = 128 << 10

// A Script is a file of SQL, taken apart.
type Script struct {
	file       *lang.File
	statements []statement
	// mysql is false for Oracle and HSQLDB.
	mysql bool
	// substitutes is true if SQL*Plus would read an & as the start of a variable.
	substitutes bool
	// stopsAtError is true if the script tells SQL*Plus to exit at the first error.
	stopsAtError bool
}

var (
	mysqlMarks  = text.Regexp("(?i)/\\*!4|AUTO_INCREMENT|(INTO|TABLE) `|INSERT\\s+IGNORE|(?m:^\\s*DELIMITER\\s)")
	oracleMarks = text.Regexp(`(?im)^\s*MERGE\s+INTO\b|'\s*\|\||\|\|\s*'|^\s*/\s*$|` +
		`^\s*(DEFINE|PROMPT|SPOOL|WHENEVER|ACCEPT|TTITLE|SET\s+SERVEROUTPUT)\s|\bSYSDATE\s*[^(\s]`)
	defineOff    = text.Regexp(`(?im)^\s*SET\s+(DEFINE|SCAN)\s+OFF`)
	stopsAtError = text.Regexp(`(?im)^\s*WHENEVER\s+SQLERROR\s+EXIT`)
)

// Parse splits a script into statements. The name is for messages, and may tell the dialect.
func Parse(name, source string) (*Script, error) {
	p := &splitter{Lexer: sqltext.NewLexer(strings.NewReader(source)), delimiter: ";", defined: map[string]string{}}
	head := source[:min(len(source), headSize)]
	// The lexer recognises the dialect of dumps and install scripts. A short script needs more clues.
	if p.MySQL && looksLikeOracle(name, head) {
		p.MySQL = false
	}
	p.split()
	return &Script{
		file:         lang.NewFile(name, source),
		statements:   p.statements,
		mysql:        p.MySQL,
		substitutes:  !p.MySQL && !defineOff().MatchString(head),
		stopsAtError: !p.MySQL && stopsAtError().MatchString(head),
	}, p.Err()
}

// looksLikeOracle reports whether a script's name or text points to Oracle, and nothing in the text points to MySQL.
func looksLikeOracle(name, head string) bool {
	isNamedOracle := strings.Contains(strings.ToLower(filepath.Base(name)), "oracle")
	return (isNamedOracle || oracleMarks().MatchString(head)) && !mysqlMarks().MatchString(head)
}

// HasSQL reports whether the file has a statement that realmc knows.
// A file with only comments counts as SQL too, because Sakai ships some.
func (s *Script) HasSQL() bool {
	verbs := []string{
		"CREATE", "ALTER", "DROP", "TRUNCATE", "RENAME", "SET", "SELECT", "CALL", "EXEC", "COMMIT", "SOURCE",
	}
	isKnown := func(st statement) bool { return st.changesRows() || st.isBlock() || st.isAny(0, verbs...) }
	hasOnlyComments := len(s.statements) == 0 && strings.TrimSpace(s.file.Text) != ""
	return hasOnlyComments || slices.ContainsFunc(s.statements, isKnown)
}

func (s *Script) label() string { return text.Visible(s.file.Name) }

// named adds the script's name to an error that has only a line.
func (s *Script) named(err error) error {
	if _, placed := errors.AsType[lang.Problems](err); placed {
		return err
	}
	return fmt.Errorf("%s: %w", s.file.Name, err)
}
