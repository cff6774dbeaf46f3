package sakaidb

import (
	"context"
	"slices"
	"strings"
)

// maxPrefixes bounds the LIKE conditions of one query.
const maxPrefixes = 200

// Find implements [Reader].
func (s Session) Find(ctx context.Context, filter Filter, visit func(Row) error) error {
	if !s.Tables.Has(filter.Table) {
		return nil
	}
	q := s.start(ctx, Selection{})
	columns := filter.Table.Columns()
	if filter.Table == Sites {
		q.findSiteColumns()
		for i, name := range columns {
			if q.collector.missingSiteColumns[name] {
				columns[i] = "NULL"
			}
		}
	}
	for _, where := range filter.conditions() {
		q.eachRow(filter.Table, columns, where, visit)
	}
	return q.err
}

// A condition is a WHERE clause with its arguments.
type condition struct {
	sql  string
	args []any
}

// conditions returns one condition for each query. A filter with many values needs several queries.
func (f Filter) conditions() []condition {
	if f.Column == "" {
		return []condition{{sql: everyRow}}
	}
	var conditions []condition
	if f.Prefixes {
		for chunk := range slices.Chunk(f.Values, maxPrefixes) {
			conditions = append(conditions, startsWithAny(f.Column, chunk))
		}
		return conditions
	}
	for chunk := range slices.Chunk(f.Values, maxList) {
		conditions = append(conditions, equalsAny(f.Column, chunk))
	}
	return conditions
}

func equalsAny(column string, values []string) condition {
	var args []any
	for _, value := range values {
		args = append(args, value)
	}
	return condition{sql: inList(column, len(values)), args: args}
}

func startsWithAny(column string, prefixes []string) condition {
	var tests []string
	var args []any
	for _, prefix := range prefixes {
		tests = append(tests, column+" LIKE ? ESCAPE '|'")
		args = append(args, EscapeLike(prefix)+"%")
	}
	return condition{sql: strings.Join(tests, " OR "), args: args}
}
