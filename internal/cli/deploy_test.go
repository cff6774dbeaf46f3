package cli_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/mariadb"
)

// overCampus returns a policy that is the reference university's, amended.
func overCampus(t testing.TB, settings, amendments string) string {
	t.Helper()
	dir := t.TempDir()
	realmc(t, 0, "import", reference("campus.sql.gz"), "-o", filepath.Join(dir, "campus"), "--extends", "sakai:25")
	return testutil.WriteFile(t, filepath.Join(dir, "change.hcl"),
		"policy {\nextends = \"campus\"\n"+settings+"\n}\n"+amendments)
}

const announceNoChat = `template "site" "course" {
  role "Student" {
    grant  = ["annc.new"]
    revoke = ["chat.read", "chat.new"]
  }
}`

// everything returns a policy and flags that make every kind of change.
func everything(t testing.TB) []string {
	t.Helper()
	policy := overCampus(t, `drop = ["!user.template.sample", "!site.template.lti"]`,
		testutil.ReadFile(t, "testdata/everything.hcl"))
	return []string{policy, "--backfill", "--prune"}
}

// untidyCampus has what a real database has, and the reference lacks.
func untidyCampus(t testing.TB) *mariadb.Database {
	t.Helper()
	db := mariadb.Campus(t)
	db.Do(`
SELECT REALM_KEY INTO @lti FROM SAKAI_REALM WHERE REALM_ID = '!site.template.lti';
INSERT INTO SAKAI_REALM_PROPERTY VALUES (@lti, 'it''s', 'a \\ b & c'), (@lti, 'none', NULL);
INSERT INTO SAKAI_REALM_PROVIDER VALUES (@lti, 'sis');
INSERT INTO SAKAI_REALM_LOCKS VALUES (@lti, '/assignment/1', 2);
INSERT INTO SAKAI_REALM_RL_GR SELECT REALM_KEY, 'id-user009', MAINTAIN_ROLE, '1', '1' FROM SAKAI_REALM
  WHERE REALM_ID = '/site/!admin';
DELETE FROM SAKAI_SITE_USER WHERE SITE_ID = 'CHEM_105' ORDER BY USER_ID LIMIT 1;
INSERT INTO SAKAI_SITE_USER VALUES ('CHEM_105', 'id-left-long-ago', 1);
DELETE d FROM SAKAI_REALM_ROLE_DESC d JOIN SAKAI_REALM_ROLE USING (ROLE_KEY) WHERE ROLE_NAME = 'Dean''s Delegate'
  AND REALM_KEY MOD 2 = 0`)
	return db
}

// A way deploys a policy. It returns how to do the same again, and how to take it back.
type way func(t *testing.T, db *mariadb.Database, args ...string) (again, undo func())

var ways = map[string]way{
	"apply": func(t *testing.T, db *mariadb.Database, args ...string) (func(), func()) {
		t.Helper()
		journal := filepath.Join(t.TempDir(), "journal")
		apply := func() {
			realmc(t, 0, append([]string{"apply", "--db", db.URL(), "--yes", "--journal", journal}, args...)...)
		}
		apply()
		return apply, func() { realmc(t, 0, "undo", journal, "--db", db.URL(), "--yes") }
	},
	"mysql":  scripted("mysql", func(db *mariadb.Database, script string) error { return client(db, script) }),
	"oracle": scripted("oracle", inOracleMode),
}

func scripts(t testing.TB, args ...string) (forward, undo string) {
	t.Helper()
	dir := t.TempDir()
	forward = filepath.Join(dir, "plan.sql")
	undo = filepath.Join(dir, "undo.sql")
	realmc(t, 0, append([]string{"plan", "-o", forward, "--undo", undo}, args...)...)
	return testutil.ReadFile(t, forward), testutil.ReadFile(t, undo)
}

func scripted(dialect string, run func(*mariadb.Database, string) error) way {
	return func(t *testing.T, db *mariadb.Database, args ...string) (func(), func()) {
		t.Helper()
		forward, undo := scripts(t, append([]string{"--against", db.URL(), "--dialect", dialect}, args...)...)
		must := func(script string) func() {
			return func() {
				if err := run(db, script); err != nil {
					t.Fatal(err)
				}
			}
		}
		must(forward)()
		return must(forward), must(undo)
	}
}

func client(db *mariadb.Database, script string, options ...string) error {
	if out, err := db.Client(script, options...); err != nil {
		return fmt.Errorf("%w: %s", err, out[max(0, len(out)-1500):])
	}
	return nil
}

// inOracleMode stands in for SQL*Plus, and for the objects of Oracle that MariaDB lacks.
func inOracleMode(db *mariadb.Database, script string) error {
	script = regexp.MustCompile(`(?m)^(SET DEFINE|SET SQLBLANKLINES|WHENEVER) .*$`).ReplaceAllString(script, "")
	return client(db, `
CREATE SEQUENCE IF NOT EXISTS SAKAI_REALM_SEQ START WITH 1000000;
CREATE SEQUENCE IF NOT EXISTS SAKAI_REALM_ROLE_SEQ START WITH 1000;
CREATE SEQUENCE IF NOT EXISTS SAKAI_REALM_FUNCTION_SEQ START WITH 1000;
CREATE SEQUENCE IF NOT EXISTS SAKAI_EVENT_SEQ START WITH 1000000;
CREATE OR REPLACE PROCEDURE RAISE_APPLICATION_ERROR(code INT, message TEXT)
  SIGNAL SQLSTATE '45000' SET MESSAGE_TEXT = message;
SET sql_mode = 'ORACLE,EMPTY_STRING_IS_NULL', autocommit = 0;
DELIMITER $$
`+strings.ReplaceAll(script, "\n/\n", "\n$$\n"), "--default-character-set=utf8mb4")
}

func eachWay(t *testing.T, test func(*testing.T, way)) {
	t.Helper()
	for name, w := range ways {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if name == "oracle" {
				mariadb.NeedMariaDB(t, "Oracle mode")
			}
			test(t, w)
		})
	}
}

// unlisted returns the sites' rows of SAKAI_SITE_USER that Sakai would write otherwise.
func unlisted(db *mariadb.Database) []string {
	return changed(db.Lines("SELECT CONCAT_WS('|', SITE_ID, USER_ID, PERMISSION) FROM SAKAI_SITE_USER"), db.Lines(`
SELECT CONCAT_WS('|', SITE_ID, USER_ID, MIN(FIELD(FUNCTION_NAME, 'site.upd', 'site.visit.unp', 'site.visit')) - 2)
FROM SAKAI_SITE JOIN SAKAI_REALM ON REALM_ID = CONCAT('/site/', SITE_ID) JOIN SAKAI_REALM_RL_GR USING (REALM_KEY)
JOIN SAKAI_REALM_RL_FN USING (REALM_KEY, ROLE_KEY) JOIN SAKAI_REALM_FUNCTION USING (FUNCTION_KEY)
WHERE ACTIVE = '1' AND FUNCTION_NAME IN ('site.upd', 'site.visit.unp', 'site.visit') GROUP BY SITE_ID, USER_ID`))
}

func TestEveryKindOfChangeAndBack(t *testing.T) {
	t.Parallel()
	args := everything(t)
	applied := untidyCampus(t)
	ways["apply"](t, applied, args...)
	want := applied.Rows()
	eachWay(t, func(t *testing.T, deploy way) {
		db := untidyCampus(t)
		before := db.Rows()
		again, undo := deploy(t, db, args...)
		same(t, "rows", want, db.Rows())
		realmc(t, 0, append([]string{"plan", "--exit-code", "--against", db.URL()}, args...)...).says(t, "No changes")
		same(t, "site lists", nil, unlisted(db))
		again()
		same(t, "rows after a second run", want, db.Rows())
		for range 2 {
			undo()
			same(t, "rows after the undo", before, db.Rows())
		}
		same(t, "tables left", nil, db.Lines("SHOW TABLES LIKE 'REALMC%'"))
	})
	for row, present := range map[string]bool{
		`grant|/site/CHEM_110|Näw 'r' \ & -- 🎓|local.it's&;`:                               true,
		`role|/site/CHEM_110|Empty|NULL|'1'`:                                               true,
		`role|/site/CHEM_110|Dean's Delegate|NULL|'0'`:                                     true,
		`grant|/site/CHEM_110|Dean's Delegate|site.visit`:                                  false,
		`grant|/site/CHEM_105|access|site.visit.unp`:                                       true,
		`grant|/site/CHEM_115|access|site.visit.unp`:                                       false,
		`grant|/site/~id-user001|maintain|poll.add`:                                        true,
		`grant|/content/group/CHEM_100/Labs/|Student|content.new`:                          true,
		`member|/site/!admin|id-user002|admin|1|0`:                                         true,
		`member|/site/!admin|id-user000|admin|1|0`:                                         false,
		`member|/site/!admin|id-user001|admin|0|0`:                                         true,
		`member|/site/!admin|id-user009|admin|1|1`:                                         true,
		`member|/site/CHEM_100|id-user023|Student|1|0`:                                     true,
		`provider|!site.template.lti|sis`:                                                  false,
		`realm|!site.template.committee|maintain|admin|lately`:                             true,
		`realm|/site/NOWHERE|Instructor|admin|lately`:                                      false,
		`grant|/site/CHEM_110/group/9c842b6a-8b52-4b4f-99d7-b4035596dfde|Student|annc.new`: true,
	} {
		if slices.Contains(want, row) != present {
			t.Errorf("%s: want present = %v", row, present)
		}
	}
}

func TestABackfillChangesCourseSitesAndNothingElse(t *testing.T) {
	t.Parallel()
	policy := overCampus(t, "", strings.Replace(announceNoChat, `, "chat.new"`, "", 1))
	eachWay(t, func(t *testing.T, deploy way) {
		db := mariadb.Campus(t)
		// One instructor got there first, another deleted the role, and a third site is to be left out.
		db.Do(`SET @student = (SELECT ROLE_KEY FROM SAKAI_REALM_ROLE WHERE ROLE_NAME = 'Student');
INSERT INTO SAKAI_REALM_RL_FN SELECT REALM_KEY, @student, FUNCTION_KEY FROM SAKAI_REALM, SAKAI_REALM_FUNCTION
  WHERE REALM_ID = '/site/CHEM_100' AND FUNCTION_NAME = 'annc.new';
DELETE x FROM SAKAI_REALM_RL_FN x JOIN SAKAI_REALM USING (REALM_KEY) WHERE REALM_ID = '/site/CHEM_110'
  AND ROLE_KEY = @student;
DELETE x FROM SAKAI_REALM_ROLE_DESC x JOIN SAKAI_REALM USING (REALM_KEY) WHERE REALM_ID = '/site/CHEM_110'
  AND ROLE_KEY = @student;
DELETE x FROM SAKAI_REALM_RL_GR x JOIN SAKAI_REALM USING (REALM_KEY) WHERE REALM_ID = '/site/CHEM_110'
  AND ROLE_KEY = @student`)
		want := []string{"-grant|/site/CHEM_100|Student|chat.read"}
		for _, id := range append(db.Lines("SELECT CONCAT('/site/', SITE_ID) FROM SAKAI_SITE WHERE TYPE = 'course'"+
			" AND SITE_ID NOT IN ('CHEM_100', 'CHEM_110', 'CHEM_130', 'CHEM_135')"), "!site.template.course") {
			want = append(want, "+grant|"+id+"|Student|annc.new", "-grant|"+id+"|Student|chat.read")
		}
		slices.Sort(want)
		args := []string{policy, "--backfill", "--skip-site", "chem_13?", "--skip-site", "C%"}
		for _, against := range []string{db.URL(), file(t, "x.sql", db.Dump())} {
			realmc(t, 1, append([]string{"plan", "--exit-code", "--against", against}, args...)...).
				says(t, "28 sites to change; 1 skipped for lacking the role", "leaves out 2 realms",
					`"C%" matches no site`, "27 rows to add, 28 to remove, in 28 sites")
		}
		before := db.Rows()
		_, undo := deploy(t, db, args...)
		same(t, "changes", want, changed(before, db.Rows()))
		undo()
		same(t, "rows after the undo", before, db.Rows())
	})
}

func TestABackfillSinceAnEarlierState(t *testing.T) {
	t.Parallel()
	policy := overCampus(t, "", announceNoChat)
	atOnce := mariadb.Campus(t)
	ways["apply"](t, atOnce, policy, "--backfill")
	want := atOnce.Rows()
	eachWay(t, func(t *testing.T, deploy way) {
		db := mariadb.Campus(t)
		original := db.Rows()
		deploy(t, db, policy)
		before := db.Rows()
		equal(t, "rows changed without a backfill", 3, len(changed(original, before)))
		realmc(t, 0, "plan", policy, "--against", db.URL(), "--backfill", "--exit-code").
			says(t, "The backfill matches nothing", "--since")
		args := []string{policy, "--backfill", "--since", reference("campus.sql.gz")}
		_, undo := deploy(t, db, args...)
		same(t, "rows", want, db.Rows())
		realmc(t, 0, append([]string{"plan", "--against", db.URL(), "--exit-code"}, args...)...).
			says(t, "no existing site")
		undo()
		same(t, "rows after the undo", before, db.Rows())
	})
}

func TestOlderDatabasesTakeADeployment(t *testing.T) {
	t.Parallel()
	policy := overCampus(t, "",
		announceNoChat[:len(announceNoChat)-1]+"role \"Técnico de aula\" { revoke = [\"site.visit\"] }\n}")
	for _, name := range []string{"apply", "mysql"} {
		db := olderCampus(t)
		checksum := func() string { return db.Dump("--skip-comments", "--no-create-info") }
		before := checksum()
		_, undo := ways[name](t, db, policy, "--backfill")
		realmc(t, 0, "plan", policy, "--against", db.URL(), "--backfill", "--since", reference("campus.sql.gz"),
			"--exit-code")
		undo()
		if checksum() != before {
			t.Errorf("%s: the undo left a difference", name)
		}
		// Three bytes a character do not hold this name.
		wide := overCampus(t, "", `helper {
  role "🎓" { grant = ["annc.read"] }
}`)
		realmc(t, 2, "apply", wide, "--db", db.URL(), "--yes", "--journal", filepath.Join(t.TempDir(), "j")).
			says(t, "Nothing was changed")
	}
}

func TestEveryWayPicksTheSameSites(t *testing.T) {
	t.Parallel()
	policy := overCampus(t, "", announceNoChat+"\nsite \"chem_100\" { type = \"course\" }")
	eachWay(t, func(t *testing.T, deploy way) {
		db := mariadb.Campus(t)
		db.Do("CREATE TABLE CACHED SELECT * FROM SAKAI_REALM_RL_FN WHERE REALM_KEY = 7")
		for _, ids := range [][2]string{
			{"x-mixed", "X-MIXED"}, {"x-a/b", "x-a/b"}, {"x-é9", "x-é9"}, {"x-o'k %", "x-o'k %"}, {"x-type", "x-type"},
		} {
			db.Do(createSite, ids[0], ids[1])
		}
		db.Do("UPDATE SAKAI_SITE SET TYPE = 'Course ' WHERE SITE_ID = 'x-type'")
		deploy(t, db, policy, "--backfill", "--skip-site", "x-E*")
		same(t, "backfilled", []string{"/site/x-a/b", "/site/x-mixed", "/site/x-o'k %", "/site/x-type"},
			studentsWith(db, "annc.new", "^/site/(x-|CHEM_100)"))
	})
}

// studentsWith returns the realms that match a pattern and give Student a permission.
func studentsWith(db *mariadb.Database, permission, pattern string) []string {
	return db.Lines("SELECT REALM_ID FROM SAKAI_REALM JOIN SAKAI_REALM_RL_FN USING (REALM_KEY)"+
		" JOIN SAKAI_REALM_ROLE USING (ROLE_KEY) JOIN SAKAI_REALM_FUNCTION USING (FUNCTION_KEY)"+
		" WHERE REALM_ID RLIKE ? AND ROLE_NAME = 'Student' AND FUNCTION_NAME = ?", pattern, permission)
}
