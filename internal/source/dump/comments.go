package dump

import "strings"

// readMarks looks in a comment, or in the start of a statement, for the marks of the ending and for SET NAMES.
func (p *pass) readMarks(start []byte) {
	s := strings.ToUpper(strings.Join(strings.Fields(string(start)), ""))
	p.ending.see(s)
	_, charset, setsNames := strings.Cut(s, "SETNAMES")
	isLineComment := strings.HasPrefix(s, "--")
	if setsNames && !isLineComment {
		p.latin1 = strings.HasPrefix(strings.Trim(charset, "'"), "LATIN1")
	}
}

// comment takes the start of each comment.
func (p *pass) comment(start []byte) {
	p.readMarks(start)
	p.databases.readHeader(string(start))
	// mysqldump writes this comment before the rows of each table that --where has filtered.
	if condition, ok := strings.CutPrefix(string(start), "-- WHERE:"); ok {
		p.condition = strings.TrimSpace(condition)
	}
}
