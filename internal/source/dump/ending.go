package dump

import (
	"fmt"
	"strings"

	"github.com/realmc/realmc/internal/source/sqltext"
)

// An ending notices a dump that stops between two statements. Each tool writes
// an opening mark at the start of its dumps, and a closing mark at the end.
type ending struct {
	// awaited holds the closing marks that are still to come, in upper case.
	awaited map[string]bool
}

// marks has the opening and closing marks, in upper case and without spaces.
var marks = []struct{ opening, closing string }{
	{"--MYSQLDUMP", "--DUMPCOMPLETED"},
	{"--MARIADBDUMP", "--DUMPCOMPLETED"},
	{"@OLD_SQL_MODE=", "SQL_MODE=@OLD_SQL_MODE"},
	{"@OLD_CHARACTER_SET_CLIENT=", "CHARACTER_SET_CLIENT=@OLD_CHARACTER_SET_CLIENT"},
	{"--REALMCDUMPSTARTS", "--REALMCDUMPENDS"}, // written by the dump script in docs/sources.md
	{"NAVICAT", "SETFOREIGN_KEY_CHECKS=1"},
	{"STARTTRANSACTION", "COMMIT"},
	{"LOCKTABLES", "UNLOCKTABLES"},
}

// see looks for marks in a comment or in the start of a statement. s is in upper case, and has no spaces.
func (e *ending) see(s string) {
	if e.awaited == nil {
		e.awaited = map[string]bool{}
	}
	s = strings.TrimLeft(s, "!M0123456789")  // the version in a comment such as /*!40101 SET … */
	s = strings.Replace(s, "IFNULL(", "", 1) // HeidiSQL restores the mode through IFNULL
	for _, mark := range marks {
		has := strings.HasPrefix
		if strings.HasSuffix(mark.opening, "=") {
			has = strings.Contains // a setting may stand anywhere in its statement
		}
		switch {
		case has(s, mark.closing):
			delete(e.awaited, mark.closing)
		case has(s, mark.opening):
			e.awaited[mark.closing] = true
		}
	}
}

// check returns an error if a closing mark has not come.
func (e *ending) check() error {
	if len(e.awaited) > 0 {
		const why = "it lacks the closing lines that its tool writes; make the dump again"
		return fmt.Errorf("%w: %s", sqltext.ErrCutShort, why)
	}
	return nil
}
