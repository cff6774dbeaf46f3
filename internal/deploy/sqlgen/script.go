package sqlgen

import (
	"strings"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/text"
)

// A Script is the parts of an SQL file. [Server.Render] puts them together.
type Script struct {
	// Header is lines of comment for the top of the file.
	Header []string
	// Nothing is changed unless every check holds, and the states are either all before or all after.
	Checks []Check
	States []State
	// Hold is a query that locks the rows which the checks are about.
	Hold string

	// Create is run before the transaction, and Body in it.
	Create []string
	Body   []Part
	// The rest is run only after a commit. Report are queries whose rows the client shows.
	Events  *Events
	Report  []string
	CleanUp []string
}

// A Check is a condition, and what it means if the condition is false.
type Check struct {
	Holds, Otherwise string
	// prepare is run before the condition is evaluated.
	prepare string
}

// A State is the conditions that tell whether a step is still to do, or done.
type State struct{ Label, Before, After string }

// A Part is a piece of a transaction: statements, and then checks that roll all of it back if one fails.
type Part struct {
	Comment string
	// Each statement must end in a WHERE to which "AND condition" can be added.
	Statements []string
	// IfReadable, if set, is a table without which the statements are left out.
	IfReadable string
	Checks     []Check
}

// Add appends statements to the body, under a comment. With no statements it adds nothing.
func (s *Script) Add(comment string, statements ...string) {
	if len(statements) > 0 {
		s.Body = append(s.Body, Part{Comment: comment, Statements: statements})
	}
}

// Require appends a check to the body.
func (s *Script) Require(holds, otherwise string) {
	s.Body = append(s.Body, Part{Checks: []Check{{Holds: holds, Otherwise: otherwise}}})
}

// NameChecks stop a script if the server would take one of the names for another.
func (w Writer) NameChecks(names deploy.Names) []Check { return w.nameChecks(w, names) }

// header returns the top of a script, which ends with how to run it.
func (s *Script) header(howToRun string) string {
	var b strings.Builder
	for _, line := range s.Header {
		b.WriteString(comment(line) + "\n")
	}
	b.WriteString(`-- It is safe to run twice. The script first checks the database. If someone has changed these
-- realms since the plan, it stops. It commits only after it has read its changes back.
`)
	return b.String() + comment(howToRun) + "\n\n"
}

// comment returns text as a line of comment that nothing in the text can end.
func comment(s string) string { return "-- " + text.Visible(s) + "." }

// maxReason is the number of characters that fit into an error of either server.
const maxReason = 190

// reason returns the message of a failed check. It has no comma, as MySQL would cut it there.
func reason(message string) string {
	runes := []rune("realmc changed nothing: " + strings.ReplaceAll(text.Visible(message), ",", ";"))
	return string(runes[:min(len(runes), maxReason)])
}
