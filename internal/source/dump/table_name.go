package dump

import "github.com/realmc/realmc/internal/sakaidb"

// A tableName is the table that a statement is about.
type tableName struct {
	database string
	table    sakaidb.Table
	// seen is nil unless the table is one of Sakai's, in the database that is read.
	seen *table
	// elsewhere is true for one of Sakai's tables in another database.
	elsewhere bool
}

// tableName reads a name, with or without its database. It records one of Sakai's tables in p.tables.
func (p *pass) tableName() tableName {
	if p.Is(";") {
		return tableName{}
	}
	database := p.databases.current
	name := string(p.Text)
	p.Next()
	if p.Is(".") {
		p.Next()
		database = name
		name = string(p.Text)
		p.Next()
	}
	t, ok := sakaidb.TableNamed(name)
	if !ok {
		return tableName{database: database, table: t}
	}
	p.databases.add(database)
	if !p.databases.isRead(database) {
		return tableName{database: database, table: t, elsewhere: true}
	}
	if p.tables[t] == nil {
		p.tables[t] = &table{name: name, columns: t.Layout()}
	}
	return tableName{database: database, table: t, seen: p.tables[t]}
}
