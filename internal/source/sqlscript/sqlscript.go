// Package sqlscript runs SQL that changes Sakai's realms on an SQLite database of its own: an install
// script on an empty one, and any other script on a copy of a source. It takes MySQL, Oracle and HSQLDB.
package sqlscript

import (
	"time"

	"github.com/realmc/realmc/lang"
)

// Limits. Sakai's own scripts are under 1 MiB, and run in a fraction of a second.
const (
	MaxSize   = 16 << 20
	TimeLimit = 20 * time.Second
)

// A Report says what went wrong in one script, and what was left out.
type Report struct {
	// Failed has a problem for each statement on a realm table that failed, or that looks up a missing name.
	Failed lang.Problems
	// Duplicates has the lines of statements that insert a row which is there already.
	Duplicates []int
	// Unrelated counts the statements that change other tables, and were not run.
	Unrelated int
	// Notes name the routines that were not run, and the database that the script was assumed to mean.
	Notes []string
	// Unseen describes the changes that may affect access, and that the result does not show.
	Unseen []string
}
