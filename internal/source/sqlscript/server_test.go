package sqlscript_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/realmc/realmc/internal/progress"
	"github.com/realmc/realmc/internal/sakaidb"
	"github.com/realmc/realmc/internal/source/dump"
	"github.com/realmc/realmc/internal/source/sqlscript"
	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/mariadb"
	"github.com/realmc/realmc/lang"
)

func TestMain(m *testing.M) { os.Exit(mariadb.Stopping{M: m}.Run()) }

func collegeSQL(t *testing.T) string {
	t.Helper()
	return testutil.ReadFile(t, testutil.Path("testdata", "reference", "college.sql.gz"))
}

// preview runs a script on a copy of a dump.
func preview(t *testing.T, base, name, source string) (*sqlscript.Database, sqlscript.Report, error) {
	t.Helper()
	script, err := sqlscript.Parse(name, source)
	if err != nil {
		return nil, sqlscript.Report{}, err
	}
	reader := &dump.Reader{File: func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(base)), nil }}
	state, err := reader.Read(t.Context(), sakaidb.Selection{})
	if err != nil {
		t.Fatal(err)
	}
	rows := func(visit func(sakaidb.Table, sakaidb.Row) error) error { return reader.Copy(t.Context(), visit) }
	scripts := []*sqlscript.Script{script}
	db, err := sqlscript.Copy(t.Context(), sqlscript.Base{State: state, Rows: rows}, scripts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(db.Close)
	reports, err := db.Then(t.Context(), scripts, progress.Display{})
	if err != nil {
		return nil, sqlscript.Report{}, err
	}
	return db, reports[0], nil
}

// rowsOf lists all that bears on access, with SQL that both SQLite and the server take.
func rowsOf(t *testing.T, q sakaidb.Querier) []string {
	t.Helper()
	const ofRole = " JOIN SAKAI_REALM USING (REALM_KEY) JOIN SAKAI_REALM_ROLE USING (ROLE_KEY)"
	var rows []string
	for _, query := range []string{
		"SELECT REALM_ID, ROLE_NAME, FUNCTION_NAME FROM SAKAI_REALM_RL_FN" + ofRole +
			" JOIN SAKAI_REALM_FUNCTION USING (FUNCTION_KEY)",
		"SELECT REALM_ID, ROLE_NAME, CONCAT_WS(' ', 'member', USER_ID, ACTIVE) FROM SAKAI_REALM_RL_GR" + ofRole,
		"SELECT REALM_ID, ROLE_NAME, CONCAT_WS(' ', 'role', NULLIF(DESCRIPTION, '')) FROM SAKAI_REALM_ROLE_DESC" +
			ofRole,
		"SELECT REALM_ID, COALESCE(ROLE_NAME, ''), 'realm' FROM SAKAI_REALM LEFT JOIN SAKAI_REALM_ROLE" +
			" ON ROLE_KEY = MAINTAIN_ROLE",
		"SELECT '', ROLE_NAME, '' FROM SAKAI_REALM_ROLE",
		"SELECT '', '', FUNCTION_NAME FROM SAKAI_REALM_FUNCTION",
	} {
		var realm, role, rest string
		err := sakaidb.Each(t.Context(), q, query, nil, []any{&realm, &role, &rest}, func() error {
			rows = append(rows, realm+"|"+role+"|"+rest)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	slices.Sort(rows)
	return rows
}

// Each case is run on the college, by the server's client with --force and on a copy. A section "oracle"
// says the same in that dialect, for the copy alone. The comments mark the statements that fail.
func TestAScriptDoesWhatItDoesOnAServer(t *testing.T) {
	t.Parallel()
	base := collegeSQL(t)
	untouched := rowsOf(t, mariadb.New(t, base))
	testutil.Cases(t, "testdata/forms.txt", func(t *testing.T, source string) {
		forMySQL, forOracle, _ := strings.Cut(source, "-- oracle\n")
		server := mariadb.New(t, base)
		_, _ = server.Client(forMySQL, "--force") // some statements are meant to fail
		want := rowsOf(t, server)
		if slices.Equal(want, untouched) {
			t.Fatal("the script changes nothing on the server")
		}
		for name, script := range map[string]string{"mysql.sql": forMySQL, "oracle.sql": forOracle} {
			if script == "" {
				continue
			}
			db, report, err := preview(t, base, name, script)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			if d := cmp.Diff(want, rowsOf(t, db.Session())); d != "" {
				t.Errorf("%s (-server +copy):\n%.2000s", name, d)
			}
			checkMarks(t, script, report)
		}
	})
}

func checkMarks(t *testing.T, script string, report sqlscript.Report) {
	t.Helper()
	said := map[int]string{}
	for _, line := range report.Duplicates {
		said[line] = "duplicate"
	}
	for _, problem := range report.Failed {
		said[problem.At.From().Line] = problem.Summary
	}
	for i, line := range strings.Split(script, "\n") {
		_, want, isMarked := strings.Cut(line, "-- fails: ")
		if got := said[i+1]; isMarked != (got != "") || !strings.Contains(got, want) {
			t.Errorf("line %d, %s: got %q", i+1, line, got)
		}
	}
}

func TestWhatCannotBeRunIsNeverGuessed(t *testing.T) {
	t.Parallel()
	base := collegeSQL(t)
	const wipe = "DELETE FROM SAKAI_REALM_RL_FN"
	const ofSites = wipe + " WHERE REALM_KEY IN (SELECT REALM_KEY FROM SAKAI_REALM, %s)"
	for _, c := range []struct{ script, want string }{
		{wipe + " LIMIT 1", "not a statement that realmc can run"},
		{wipe + " WHERE SOUNDEX2(REALM_KEY) = 1", "no such function"},
		{fmt.Sprintf(ofSites, "CM_ENROLLMENT_T"), "the table CM_ENROLLMENT_T"},
		{fmt.Sprintf(ofSites, "SAKAI_SITE WHERE IS_USER = 1"), "the column IS_USER"},
		{
			"UPDATE SAKAI_SITE SET TYPE = SKIN;\n" + fmt.Sprintf(ofSites, "SAKAI_SITE WHERE TYPE = 'a'"),
			"on line 1 has changed",
		},
		{"DELETE a, b FROM SAKAI_REALM_RL_FN a, SAKAI_REALM_RL_GR b", "not a statement that realmc can run"},
		{
			"DELIMITER //\nCREATE PROCEDURE a() BEGIN " + wipe +
				"; END//\nCREATE PROCEDURE b() CALL a()//\nCALL b()//", "changes SAKAI_REALM_RL_FN",
		},
		{"CREATE FUNCTION f() RETURNS INT BEGIN " + wipe + "; RETURN 1; END;\nSELECT f()", "changes SAKAI_REALM_RL_FN"},
		{"CREATE TRIGGER t AFTER INSERT ON SAKAI_SITE FOR EACH ROW " + wipe, "the trigger T changes"},
		{"BEGIN\n  " + wipe + ";\nEND;\n/\n", "the block changes"},
		{"BEGIN\n  EXECUTE IMMEDIATE '" + wipe + "';\nEND;\n/\n", "put together as text"},
		{"BEGIN\n  tidy_up(1);\nEND;\n/\n", "calls TIDY_UP"},
		{"CALL tidy_up()", "calls TIDY_UP"},
		{"SET @s = '" + wipe + "'; PREPARE p FROM @s; EXECUTE p", "put together as text"},
		{"/*!40000 " + wipe + " */", "MySQL runs what is in this comment"},
		{"START TRANSACTION; " + wipe + "; ROLLBACK", "ROLLBACK"},
		{fmt.Sprintf(ofSites, "SAKAI_SITE s WHERE s.CREATEDON > '2025/1/15'"), "compares a date"},
		{fmt.Sprintf(ofSites, "SAKAI_SITE s WHERE s.CREATEDON > SYSDATE - 30"), "dates"},
		{
			wipe + " WHERE REALM_KEY IN (SELECT REALM_KEY FROM SAKAI_REALM WHERE REALM_ID = 5)",
			"put the number in quotes",
		},
		{"PROMPT go\n" + fmt.Sprintf(ofSites, "SAKAI_SITE WHERE SITE_ID = '&site'"), "would ask for the value"},
		{"TEE log.txt\n" + wipe, "a command of the client"},
		{"source other.sql", "another file"},
		{"DROP TABLE SAKAI_REALM_RL_FN", "drops a table"},
		{"DROP TABLES SAKAI_REALM_RL_FN", "drops a table"},
		{"CREATE OR REPLACE TABLE sakai.SAKAI_REALM_RL_FN (A INT)", "drops a table"},
		{"DROP DATABASE sakai", "drops a whole database"},
		{"DROP SCHEMA IF EXISTS sakai", "drops a whole database"},
		{"DROP USER sakai CASCADE", "drops a whole database"},
		{"ALTER TABLE SAKAI_REALM_RL_GR ADD A INT, DROP COLUMN ACTIVE", "removes a column"},
		{"ALTER TABLE SAKAI_REALM DROP (CREATEDBY, MAINTAIN_ROLE)", "removes a column"},
		{"ALTER TABLE SAKAI_REALM_RL_FN TRUNCATE PARTITION ALL", "or a partition"},
		{"RENAME TABLE SAKAI_REALM_RL_FN TO OLD", "not a statement that realmc can run"},
		{"SET @k = 1; SET @k = (SELECT MAX(ID) FROM OTHER); " + wipe + " WHERE ROLE_KEY = @k", "@k is not set"},
		{"INSERT INTO a.SAKAI_REALM_RL_FN SELECT * FROM b.SAKAI_REALM_RL_FN", "two databases"},
		{"CREATE PROCEDURE p() BEGIN SELECT 1;\n" + wipe + ";", "never ends"},
	} {
		_, _, err := preview(t, base, "x.sql", c.script+";\n")
		if problems, ok := errors.AsType[lang.Problems](err); ok {
			err = errors.New(problems[0].Summary)
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s\ngot %v, want %q", c.script, err, c.want)
		}
	}
}

func TestAPreviewAcceptsDropsThatLoseNoRealmData(t *testing.T) {
	const script = `
DROP USER 'reporter'@'localhost';
DROP TABLES OLD_GRADES;
CREATE OR REPLACE TABLE REPORT AS SELECT REALM_ID FROM SAKAI_REALM;
ALTER TABLE SAKAI_REALM DROP INDEX REALM_ID, DROP COLUMN CREATEDBY;
ALTER TABLE SAKAI_REALM_RL_GR ALTER COLUMN ACTIVE DROP DEFAULT;
`
	_, report, err := preview(t, collegeSQL(t), "x.sql", script)
	if err != nil || len(report.Failed) > 0 {
		t.Errorf("got the error %v and the failures %v, want neither", err, report.Failed)
	}
}
