package dump

import (
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/lists"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/text"
)

// addNote keeps a note for the user, once.
func (p *pass) addNote(format string, args ...any) {
	p.notes = lists.AppendNew(p.notes, fmt.Sprintf(format, args...))
}

// noteCondition says that a table which is read has only some of its rows.
func (p *pass) noteCondition(t sakaidb.Table) {
	survey := p.collector.Survey
	condition := p.tables[t].condition
	if condition == "" {
		return
	}
	// Unless the survey asks for properties, that table is read only to find the Sakai Plus sites.
	asksForProperties := survey != nil && len(survey.Properties) > 0
	switch {
	case t != sakaidb.SiteProperties || asksForProperties:
		p.addNote("it has only those rows of %s where %s", t, text.Visible(condition))
	case !strings.HasPrefix(condition, withoutContacts):
		const note = "it has only those rows of %s where %s, so Sakai Plus sites may go unnoticed"
		p.addNote(note, t, text.Visible(condition))
	}
}

// withoutContacts starts the condition of the dump script in docs/sources.md.
// That condition keeps the property that marks Sakai Plus sites.
const withoutContacts = "NAME NOT LIKE 'contact-%'"

// noteMissingColumns says which of the columns that decide access an INSERT lacks.
func (p *pass) noteMissingColumns(t sakaidb.Table, columns []string) {
	for _, column := range t.Columns() {
		if t.Essential(column) && !slices.Contains(columns, column) {
			p.addNote("it has rows of %s without the column %s, so realmc reads that value as NULL", t, column)
		}
	}
}
