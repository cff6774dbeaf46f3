package sakaidb

import (
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"
)

// A Row holds the values of a table's [Table.Columns]. Nil is NULL.
type Row [][]byte

var errNoKey = errors.New("a key is not a whole number")

func parseKey(value []byte) (int64, error) {
	n, err := strconv.ParseInt(string(value), 10, 64)
	if err != nil {
		return 0, errNoKey
	}
	return n, nil
}

// checkText returns an error if a value of the row is not UTF-8.
func checkText(row Row) error {
	for _, value := range row {
		if !utf8.Valid(value) {
			const advice = "dump the database again with --default-character-set=utf8mb4, or save the file as UTF-8"
			return fmt.Errorf("the value %q is not UTF-8: %s", value, advice)
		}
	}
	return nil
}

// valuesOf returns a copy of a row, by the names of its columns.
func valuesOf(t Table, row Row) Values {
	values := Values{}
	for i, column := range t.Columns() {
		values[column] = nil
		if row[i] != nil {
			values[column] = new(string(row[i]))
		}
	}
	return values
}
