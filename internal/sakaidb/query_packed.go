package sakaidb

import (
	"bytes"
	"context"
	"database/sql"
)

// allowLongLists raises the server's limit on the length of a GROUP_CONCAT, and reports whether it could.
// By default MySQL silently cuts one at 1,024 bytes. The new limit holds tens of thousands of keys.
func allowLongLists(ctx context.Context, tx *sql.Tx) bool {
	const limit = "1048576"
	_, err := tx.ExecContext(ctx, "SET SESSION group_concat_max_len = "+limit)
	if err != nil {
		return false
	}
	// A server may grant less than it is asked for.
	var granted string
	err = tx.QueryRowContext(ctx, "SELECT @@SESSION.group_concat_max_len").Scan(&granted)
	return err == nil && granted == limit
}

// packedGrants is [queries.grants] with one row for each role of a realm, which is about a hundredth of the rows.
func (q *queries) packedGrants(where string) {
	bar := q.Progress.Start("Reading sites", -1)
	defer bar.Done()
	var realm, role number
	var list sql.RawBytes
	query := "SELECT REALM_KEY, ROLE_KEY, GROUP_CONCAT(FUNCTION_KEY) FROM " + q.Tables[Grants] +
		" WHERE " + where + " GROUP BY REALM_KEY, ROLE_KEY"
	q.each(query, nil, []any{&realm, &role, &list}, func() error {
		count := 0
		for item := range bytes.SplitSeq(list, []byte(",")) {
			function, err := parseKey(item)
			if err != nil {
				return err
			}
			q.collector.addGrant(int64(realm), int64(role), function)
			count++
		}
		bar.Add(count)
		return nil
	})
}
