package sakaidb

import "context"

// A Reader is a database or dump that can be asked more than once, and gives the same rows each time.
type Reader interface {
	Read(ctx context.Context, selection Selection) (*State, error)
	// Find visits the rows that pass a filter, and may visit others. It visits
	// none if the table is missing. A row's memory is reused after its visit.
	Find(ctx context.Context, filter Filter, visit func(Row) error) error
	// Copy visits every row of the tables of [Stages]. A row's memory is reused after its visit.
	Copy(ctx context.Context, visit func(Table, Row) error) error
}

// A Filter picks rows of one of [DirectoryTables]. Without a Column it picks all.
type Filter struct {
	Table  Table
	Column string
	// The column must equal one of Values or, if Prefixes is true, start with one of them.
	Values   []string
	Prefixes bool
}
