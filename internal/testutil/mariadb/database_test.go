package mariadb

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func wantLines(t *testing.T, db *Database, query string, want ...string) {
	t.Helper()
	got := db.Lines(query)
	if !slices.Equal(got, want) {
		t.Errorf("%s: got %q, want %q", query, got, want)
	}
}

func TestADedicatedServerKeepsItsOptions(t *testing.T) {
	t.Parallel()
	options := []string{
		"--log-bin",
		"--binlog-format=STATEMENT",
		"--transaction-isolation=READ-COMMITTED",
		"--autocommit=0",
		"--init-connect=SET NAMES latin1",
		"--sql-mode=ANSI,NO_BACKSLASH_ESCAPES",
	}
	restriction := "@@GLOBAL.innodb_force_primary_key"
	if OnMySQL(t) {
		options = append(options, "--gtid-mode=ON", "--enforce-gtid-consistency")
		restriction = "@@GLOBAL.enforce_gtid_consistency = 'ON'"
	} else {
		options = append(options, "--innodb-force-primary-key")
	}

	var dir string
	t.Run("while the test runs", func(t *testing.T) {
		const extra = `CREATE TABLE NO_KEY SELECT 'it\'s' AS A; INSERT INTO NO_KEY VALUES ("b");`
		db := Dedicated(t, CampusSQL(t)+extra, options...)
		dir = db.dir
		db.Grow(12)
		db.Do("INSERT INTO NO_KEY VALUES (?)", `c\'`)
		wantLines(t, db, "SELECT A FROM NO_KEY", "b", `c\'`, "it's")
		wantLines(t, db, "SELECT "+restriction, "1")

		// A client gets the server's settings, and sees only what was committed.
		const query = "SELECT @@autocommit, @@binlog_format, @@sql_log_bin; SELECT COUNT(*) FROM NO_KEY"
		out, err := db.Client(query, "--skip-column-names")
		if err != nil || out != "0\tSTATEMENT\t1\n3\n" {
			t.Errorf("got %q, %v", out, err)
		}
	})
	if _, err := os.Stat(dir); err == nil {
		t.Errorf("%s is left after the test", dir)
	}
}

func TestAnUnknownOptionIsReported(t *testing.T) {
	t.Parallel()
	s := &Server{}
	defer s.stop()
	err := s.start(chooseProduct(t), []string{"--no-such-option"})
	if err == nil || !strings.Contains(err.Error(), "it exited") || !strings.Contains(err.Error(), "no-such-option") {
		t.Errorf("got %v", err)
	}
}
