package sqlgen

import (
	"strings"

	"github.com/realmc/realmc/internal/deploy"
	"github.com/realmc/realmc/internal/text"
)

// A Script is the parts of an SQL file. [Server.Render] puts them together.
type Script struct {
	Title string
	// Nothing is changed unless every check holds, and the states are either all before or all after.
	Checks []Check
	States []State
	// Create is run before the transaction, Body in it, and CleanUp after it.
	Create, Body, CleanUp []string
	// LastWord is a comment for the end of the file.
	LastWord string
}

// A Check is a condition, and what it means if the condition is false.
type Check struct{ Holds, Otherwise string }

// A State is the conditions that tell whether a step is still to do, or done.
type State struct{ Label, Before, After string }

// Add appends statements to the body, under a comment. With no statements it adds nothing.
func (s *Script) Add(what string, statements ...string) {
	if len(statements) == 0 {
		return
	}
	s.Body = append(s.Body, "\n"+comment(what)+"\n"+statements[0])
	s.Body = append(s.Body, statements[1:]...)
}

// NameChecks stop a script if the server would take one of the names for another.
func (w Writer) NameChecks(names deploy.Names) []Check { return w.nameChecks(w, names) }

const promise = `-- It is safe to run twice. It changes nothing unless all that it is about to change is
-- as the plan found it, or all is as the plan leaves it.
`

// comment returns text as a line of comment that nothing in the text can end.
func comment(s string) string { return "-- " + text.Visible(s) + "." }

// maxReason is the number of characters that fit into an error of either server.
const maxReason = 190

// reason returns the message of a failed check. It has no comma, as MySQL would cut it there.
func reason(message string) string {
	runes := []rune("realmc changed nothing: " + strings.ReplaceAll(text.Visible(message), ",", ";"))
	return string(runes[:min(len(runes), maxReason)])
}

func terminated(statements []string) string {
	if len(statements) == 0 {
		return ""
	}
	return strings.Join(statements, ";\n") + ";\n"
}
