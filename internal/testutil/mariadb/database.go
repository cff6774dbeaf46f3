package mariadb

import (
	"database/sql"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/realmc/realmc/internal/testutil"
)

// A Database belongs to one test.
type Database struct {
	*Server
	*sql.DB
	Name string
	t    testing.TB
}

var databases atomic.Int32

// New returns a database that holds what the SQL makes.
func New(t testing.TB, setup string) *Database {
	t.Helper()
	d := &Database{Server: Start(t), Name: fmt.Sprint("sakai", databases.Add(1)), t: t}
	d.DB = d.open("")
	d.Do("CREATE DATABASE " + d.Name)
	_ = d.Close()
	d.DB = d.open(d.Name)
	t.Cleanup(func() {
		d.Do("DROP DATABASE " + d.Name)
		_ = d.Close()
	})
	if out, err := d.Client(setup); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return d
}

// CampusSQL returns the dump of the reference university.
func CampusSQL(t testing.TB) string {
	t.Helper()
	return testutil.ReadFile(t, testutil.Path("testdata", "reference", "campus.sql.gz"))
}

// Campus returns a fresh copy of the reference university.
func Campus(t testing.TB) *Database {
	t.Helper()
	return New(t, CampusSQL(t))
}

// URL returns the database's address for realmc.
func (d *Database) URL() string { return d.Via(d.Address) }

// Via is like URL, through another host and port.
func (d *Database) Via(address string) string { return "mysql://root@" + address + "/" + d.Name }

// Command returns one of MariaDB's own programs, aimed at the database.
func (d *Database) Command(program string, options ...string) *exec.Cmd {
	d.t.Helper()
	args := slices.Concat([]string{"--no-defaults", "--user=root", "--socket=" + d.Socket}, options, []string{d.Name})
	return exec.Command(testutil.Need(d.t, program), args...)
}

// Client runs a script with the mariadb client, as a DBA would.
func (d *Database) Client(script string, options ...string) (string, error) {
	d.t.Helper()
	cmd := d.Command("mariadb", options...)
	cmd.Stdin = strings.NewReader(script)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

// Dump returns what mariadb-dump writes.
func (d *Database) Dump(options ...string) string {
	d.t.Helper()
	out, err := d.Command("mariadb-dump", options...).Output()
	if err != nil {
		d.t.Fatal(err)
	}
	return string(out)
}

// Do runs SQL, or ends the test.
func (d *Database) Do(query string, args ...any) {
	d.t.Helper()
	if _, err := d.Exec(query, args...); err != nil {
		d.t.Fatalf("%v\n%.500s", err, query)
	}
}

// Lines returns the first column of a query's rows, sorted.
func (d *Database) Lines(query string, args ...any) []string {
	d.t.Helper()
	rows, err := d.Query(query, args...)
	if err != nil {
		d.t.Fatalf("%v\n%s", err, query)
	}
	defer rows.Close()
	var lines []string
	for rows.Next() {
		var line string
		if err := rows.Scan(&line); err != nil {
			d.t.Fatal(err)
		}
		lines = append(lines, line)
	}
	if err := rows.Err(); err != nil {
		d.t.Fatal(err)
	}
	slices.Sort(lines)
	return lines
}

// Await returns once a session of this database is in the given state.
func (d *Database) Await(state string) {
	d.t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if len(d.Lines("SELECT ID FROM information_schema.PROCESSLIST WHERE DB = ? AND STATE = ?", d.Name, state)) > 0 {
			return
		}
	}
	d.t.Errorf("no session came to be in the state %q", state)
}

// Rows returns every row that a deployment could touch, by name, and the names of the tables.
func (d *Database) Rows() []string {
	d.t.Helper()
	const inRealm = " JOIN SAKAI_REALM USING (REALM_KEY)"
	const ofRole = inRealm + " JOIN SAKAI_REALM_ROLE USING (ROLE_KEY)"
	return d.Lines(strings.Join([]string{
		"SELECT CONCAT_WS('|', 'grant', REALM_ID, ROLE_NAME, FUNCTION_NAME) FROM SAKAI_REALM_RL_FN" + ofRole + " JOIN SAKAI_REALM_FUNCTION USING (FUNCTION_KEY)",
		"SELECT CONCAT_WS('|', 'role', REALM_ID, ROLE_NAME, QUOTE(DESCRIPTION), QUOTE(PROVIDER_ONLY)) FROM SAKAI_REALM_ROLE_DESC" + ofRole,
		"SELECT CONCAT_WS('|', 'member', REALM_ID, USER_ID, ROLE_NAME, ACTIVE, PROVIDED) FROM SAKAI_REALM_RL_GR" + ofRole,
		"SELECT CONCAT_WS('|', 'list', SITE_ID, USER_ID, PERMISSION) FROM SAKAI_SITE_USER",
		"SELECT CONCAT_WS('|', 'realm', REALM_ID, ROLE_NAME, PROVIDER_ID, CREATEDBY, IF(CREATEDON < '2026', CREATEDON, 'lately')) FROM SAKAI_REALM LEFT JOIN SAKAI_REALM_ROLE ON ROLE_KEY = MAINTAIN_ROLE",
		"SELECT CONCAT_WS('|', 'property', REALM_ID, NAME, VALUE) FROM SAKAI_REALM_PROPERTY" + inRealm,
		"SELECT CONCAT_WS('|', 'provider', REALM_ID, p.PROVIDER_ID) FROM SAKAI_REALM_PROVIDER p" + inRealm,
		"SELECT CONCAT_WS('|', 'lock', REALM_ID, REFERENCE, LOCK_MODE) FROM SAKAI_REALM_LOCKS" + inRealm,
		"SELECT CONCAT('name|', ROLE_NAME) FROM SAKAI_REALM_ROLE",
		"SELECT CONCAT('name|', FUNCTION_NAME) FROM SAKAI_REALM_FUNCTION",
	}, " UNION ALL "))
}

// Grow adds course sites, each a copy of the template with three members. Every
// tenth has one edit of its own, drawn from about fifty.
func (d *Database) Grow(sites int) {
	d.t.Helper()
	d.Do(fmt.Sprintf(`
SET foreign_key_checks = 0, unique_checks = 0;
SELECT REALM_KEY, MAINTAIN_ROLE INTO @template, @maintain FROM SAKAI_REALM WHERE REALM_ID = '!site.template.course';
SELECT MAX(REALM_KEY) INTO @last FROM SAKAI_REALM;
SELECT ROLE_KEY INTO @student FROM SAKAI_REALM_ROLE WHERE ROLE_NAME = 'Student';
INSERT INTO SAKAI_SITE (SITE_ID, TYPE) SELECT MD5(@last + seq), 'course' FROM seq_1_to_%[1]d;
INSERT INTO SAKAI_REALM (REALM_KEY, REALM_ID, MAINTAIN_ROLE) SELECT @last + seq, CONCAT('/site/', MD5(@last + seq)), @maintain FROM seq_1_to_%[1]d;
CREATE TEMPORARY TABLE template (PRIMARY KEY (ROLE_KEY, FUNCTION_KEY)) SELECT ROLE_KEY, FUNCTION_KEY FROM SAKAI_REALM_RL_FN WHERE REALM_KEY = @template;
INSERT INTO SAKAI_REALM_RL_FN SELECT @last + seq, ROLE_KEY, FUNCTION_KEY FROM seq_1_to_%[1]d STRAIGHT_JOIN template;
DROP TEMPORARY TABLE template;
INSERT IGNORE INTO SAKAI_REALM_RL_FN SELECT @last + seq, @student, 1 + seq DIV 10 MOD 53 FROM seq_1_to_%[1]d WHERE seq MOD 10 = 0;
INSERT INTO SAKAI_REALM_ROLE_DESC SELECT @last + seq, ROLE_KEY, DESCRIPTION, PROVIDER_ONLY FROM seq_1_to_%[1]d, SAKAI_REALM_ROLE_DESC WHERE REALM_KEY = @template;
INSERT INTO SAKAI_REALM_RL_GR SELECT @last + s.seq, CONCAT('id-user00', u.seq), IF(u.seq = 1, @maintain, @student), '1', '0' FROM seq_1_to_%[1]d s, seq_1_to_3 u;
INSERT INTO SAKAI_SITE_USER SELECT MD5(@last + s.seq), CONCAT('id-user00', u.seq), IF(u.seq = 1, -1, 1) FROM seq_1_to_%[1]d s, seq_1_to_3 u;
SET foreign_key_checks = 1, unique_checks = 1;
ANALYZE TABLE SAKAI_REALM, SAKAI_REALM_RL_FN, SAKAI_SITE`, sites))
}
