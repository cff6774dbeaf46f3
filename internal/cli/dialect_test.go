package cli_test

import "github.com/realmc/realmc/internal/testutil/mariadb"

// inEachDialect runs a script for MySQL and then one for Oracle, and returns the outcome of each.
// On MySQL it leaves out the second, because only MariaDB has Oracle mode.
func inEachDialect(db *mariadb.Database, mysql, oracle string) []error {
	outcomes := []error{client(db, mysql)}
	if !db.MySQL {
		outcomes = append(outcomes, inOracleMode(db, oracle))
	}
	return outcomes
}
