package sakaidb

import (
	"context"
	"database/sql"
	"strconv"
	"strings"
)

// A Querier is a transaction or a connection.
type Querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// everyRow is a condition that all rows meet.
const everyRow = "1 = 1"

// maxList bounds the items of one IN list.
const maxList = 1000

// List returns keys as the items of an IN list.
// SQL has no empty list, so for no keys it returns -1, which matches no row.
func List(keys []int64) string {
	if len(keys) == 0 {
		return "-1"
	}
	var list []byte
	for _, k := range keys {
		list = strconv.AppendInt(list, k, 10)
		list = append(list, ',')
	}
	return string(list[:len(list)-1])
}

// inList returns the condition that a column has one of count values, which are arguments of the query.
func inList(column string, count int) string {
	return column + " IN (?" + strings.Repeat(",?", count-1) + ")"
}

// A number scans an integer without reflection, which saves time over millions of rows.
type number int64

func (n *number) Scan(value any) error {
	if i, ok := value.(int64); ok {
		*n = number(i)
		return nil
	}
	var general sql.NullInt64
	err := general.Scan(value)
	*n = number(general.Int64)
	return err
}

// EscapeLike makes text literal in a pattern of LIKE … ESCAPE '|'.
func EscapeLike(s string) string {
	return strings.NewReplacer("|", "||", "%", "|%", "_", "|_").Replace(s)
}

// Each scans every row of a query into targets, and calls visit after each.
func Each(ctx context.Context, q Querier, query string, args, targets []any, visit func() error) error {
	rows, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		if err := visit(); err != nil {
			return err
		}
	}
	return rows.Err()
}
