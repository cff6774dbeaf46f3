package dump

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/sqltext"
	"github.com/realmc/realmc/internal/text"
)

var constraintWords = []string{"PRIMARY", "UNIQUE", "KEY", "INDEX", "CONSTRAINT", "FOREIGN", "FULLTEXT", "CHECK"}

// createdTable reads the start of a CREATE statement. It returns the zero value for anything but a table.
func (p *pass) createdTable() tableName {
	line := p.Line
	p.skipWords("CREATE", "OR", "REPLACE", "CACHED", "MEMORY")
	if !p.Is("TABLE") {
		return tableName{}
	}
	p.skipWords("TABLE", "IF", "NOT", "EXISTS")
	name := p.tableName()
	p.databases.create(name, line)
	return name
}

// create learns the order of a table's columns, and how its short text columns compare.
func (p *pass) create() {
	name := p.createdTable()
	t := name.table
	seen := name.seen
	if seen == nil || !p.Is("(") {
		p.skipStatement()
		return
	}
	if seen.hasRows {
		p.Fail(fmt.Errorf("%s is created a second time: dump one database alone", t))
	}
	seen.columns = nil
	collations := map[string]sakaidb.Collation{}
	for p.Is("(") || p.Is(",") {
		p.Next()
		if slices.ContainsFunc(constraintWords, p.Is) {
			p.skipItem()
			continue
		}
		column := strings.ToUpper(string(p.Text))
		seen.columns = append(seen.columns, column)
		words := p.itemWords()
		if slices.Contains(words, "varchar") {
			collations[column] = collationIn(words)
		}
	}
	if p.Is(")") {
		p.Next()
	}
	tableOptions := p.itemWords()
	ofTable := collationIn(tableOptions)
	for column, own := range collations {
		p.collector.SetCollation(t, column, cmp.Or(own, ofTable))
	}
	p.skipStatement()
}

// maxWords is how many words of one column's definition are kept.
const maxWords = 50

// itemWords is [pass.skipItem], and returns the item's first words outside brackets and quotes, in lower case.
func (p *pass) itemWords() []string {
	var words []string
	p.scanItem(func() {
		if p.Kind == sqltext.Word && len(words) < maxWords {
			words = append(words, strings.ToLower(string(p.Text)))
		}
	})
	return words
}

// plainName matches a name that is safe in SQL. realmc writes a collation's name into its scripts without quotes.
var plainName = text.Regexp(`^[a-z0-9_]+$`)

// collationIn finds the collation that a definition names, or else its character set.
func collationIn(words []string) sakaidb.Collation {
	for _, keyword := range []string{"collate", "charset", "set"} {
		i := slices.Index(words, keyword)
		if i >= 0 && i+1 < len(words) && plainName().MatchString(words[i+1]) {
			return sakaidb.Collation(words[i+1])
		}
	}
	return ""
}
