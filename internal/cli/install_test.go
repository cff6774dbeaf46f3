package cli_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/mariadb"
)

// installScript is in MySQL's dialect, and uses each kind of statement that Sakai's scripts and their forks do.
const installScript = `
INSERT INTO SAKAI_REALM_ROLE VALUES (DEFAULT, 'maintain');
INSERT INTO SAKAI_REALM_ROLE VALUES (DEFAULT, 'Dean''s; -- own');
INSERT INTO SAKAI_REALM_FUNCTION VALUES (DEFAULT, 'site.upd');
INSERT INTO SAKAI_REALM_FUNCTION VALUES (DEFAULT, 'annc.new');
INSERT INTO SAKAI_REALM_FUNCTION VALUES (DEFAULT, 'annc.read');
INSERT INTO SAKAI_REALM VALUES (DEFAULT, '!site.template', '',
  (select ROLE_KEY from SAKAI_REALM_ROLE where ROLE_NAME = 'maintain'),
  'admin', 'admin', CURRENT_TIMESTAMP(), CURRENT_TIMESTAMP());
INSERT INTO SAKAI_REALM VALUES (DEFAULT, '!site.user', '', NULL,
  'admin', 'admin', CURRENT_TIMESTAMP(), CURRENT_TIMESTAMP());
/* Everything for everyone, and then less. */
INSERT INTO SAKAI_REALM_RL_FN
  SELECT (select REALM_KEY from SAKAI_REALM where REALM_ID = '!site.template') AS REALM_KEY, ROLE_KEY, FUNCTION_KEY
  FROM SAKAI_REALM_ROLE, SAKAI_REALM_FUNCTION;
DELETE FROM SAKAI_REALM_RL_FN WHERE ROLE_KEY IN (select ROLE_KEY from SAKAI_REALM_ROLE where ROLE_NAME <> 'maintain')
  AND FUNCTION_KEY IN (SELECT FUNCTION_KEY FROM SAKAI_REALM_FUNCTION where FUNCTION_NAME LIKE 'annc.%');
CREATE TABLE WANTED (ROLE_NAME VARCHAR(99), FUNCTION_NAME VARCHAR(99));
INSERT INTO WANTED VALUES ('maintain', 'annc.read');
INSERT INTO SAKAI_REALM_RL_FN SELECT r.REALM_KEY, o.ROLE_KEY, f.FUNCTION_KEY FROM SAKAI_REALM r, WANTED w
  JOIN SAKAI_REALM_ROLE o ON o.ROLE_NAME = w.ROLE_NAME
  JOIN SAKAI_REALM_FUNCTION f ON f.FUNCTION_NAME = w.FUNCTION_NAME WHERE r.REALM_ID = '!site.user';
DROP TABLE WANTED;
`

var installed = []string{
	"!site.template\tDean's; -- own\tsite.upd", "!site.template\tmaintain\tannc.new",
	"!site.template\tmaintain\tannc.read",
	"!site.template\tmaintain\tsite.upd", "!site.user\tmaintain\tannc.read",
}

func TestInstallScriptsInEachDialect(t *testing.T) {
	t.Parallel()
	key := regexp.MustCompile(`(SAKAI_\w+) VALUES \(DEFAULT`)
	standard := strings.ReplaceAll(installScript, "CURRENT_TIMESTAMP()", "CURRENT_TIMESTAMP")
	for _, script := range []string{
		installScript,
		"\uFEFF" + strings.ReplaceAll(installScript, "\n", "\r\n"),
		"SET DEFINE OFF\n" + key.ReplaceAllString(standard, "$1 VALUES (${1}_SEQ.NEXTVAL") + "/\nCOMMIT;\n",
		key.ReplaceAllString(standard, "$1 VALUES (NEXT VALUE FOR ${1}_SEQ"),
	} {
		path := file(t, "install.sql", script)
		same(t, "grants", installed, testutil.Grants(compiled(t, path)))
		importsExactly(t, path)
	}
}

func TestAScriptBuildsWhatMariaDBBuilds(t *testing.T) {
	t.Parallel()
	const extra = `
SET @role = (SELECT ROLE_KEY FROM SAKAI_REALM_ROLE WHERE ROLE_NAME = "MAINTAIN ");
INSERT INTO SAKAI_REALM_FUNCTION (FUNCTION_NAME) VALUES ('back\\slash'); # a comment
SET @new := LAST_INSERT_ID();
INSERT IGNORE INTO ` + "`SAKAI_REALM_RL_FN`" + ` SELECT REALM_KEY, @role, @new FROM SAKAI_REALM;
UPDATE SAKAI_REALM SET MAINTAIN_ROLE = @role, MODIFIEDON = NOW() WHERE REALM_ID LIKE '%USER';`
	tables := regexp.MustCompile("(?ms)^INSERT INTO .*?;$").ReplaceAllString(mariadb.CampusSQL(t), "")
	db := mariadb.New(t, tables+installScript+extra)
	realmc(t, 0, "diff", "--exit-code", "--catalog", "sakai:25", db.URL(),
		file(t, "install.sql", tables+installScript+extra))
	if got := testutil.Grants(compiled(t, db.URL())); len(got) != len(installed)+2 ||
		!slices.Contains(got, "!site.user\tmaintain\tback\\slash") {
		t.Errorf("got %q", got)
	}
}

func TestFaultyScripts(t *testing.T) {
	t.Parallel()
	misspelled := file(t, "x.sql",
		installScript+"INSERT INTO SAKAI_REALM_RL_FN"+
			" VALUES (1, 1, (select FUNCTION_KEY from SAKAI_REALM_FUNCTION where FUNCTION_NAME = 'annc.raed'));\n")
	realmc(t, 2, "compile", misspelled).says(t, "x.sql:24:1", `did you mean "annc.read"`)
	realmc(t, 1, "lint", misspelled).says(t, "error[failed-statement]", "x.sql:24:1")
	realmc(t, 0, "compile", file(t, "x.sql", installScript+
		"INSERT INTO SAKAI_REALM_ROLE VALUES (DEFAULT, 'maintain');")).says(t, "warning:", "duplicate row", "line 24")
	_, changes, _ := strings.Cut(installScript, "CREATE TABLE WANTED")
	realmc(t, 2, "lint", file(t, "x.sql", "CREATE TABLE WANTED"+changes)).says(t, "upgrade script")
	realmc(t, 2, "lint", file(t, "x.sql", "ALTER TABLE SAKAI_SITE ADD X INT;\nUPDATE SAKAI_SITE SET X = 1;")).
		says(t, "upgrade script")

	for _, pasted := range []string{
		"DELETE\u00a0FROM\u00a0SAKAI_REALM_RL_FN;", "INSERT INTO SAKAI_REALM_ROLE VALUES (DEFAULT, ‘a’);",
		"\u200bDELETE FROM SAKAI_REALM_RL_FN;",
	} {
		realmc(t, 2, "lint", file(t, "x.sql", installScript+pasted)).says(t, "line 24", "stands outside quotes")
	}
	realmc(t, 2, "lint", file(t, "x.sql", installScript+"SELECT "+strings.Repeat("1,", 500_000))).
		says(t, "a million words")

	// A dump with a change after it is a script.
	edited := compiled(t, file(t, "x.sql", mariadb.CampusSQL(t)+"DELETE FROM SAKAI_REALM_RL_FN WHERE REALM_KEY <> 4;"))
	equal(t, "grants", 3, len(testutil.Grants(edited)))
}

func TestAScriptReachesNothingOutside(t *testing.T) {
	t.Parallel()
	outside := filepath.Join(t.TempDir(), "outside.db")
	for _, statement := range []string{
		"ATTACH DATABASE '" + outside +
			"' AS o; CREATE TABLE o.t (a); INSERT INTO SAKAI_REALM_ROLE SELECT NULL, a FROM o.t",
		"VACUUM INTO '" + outside + "'",
		"INSERT INTO SAKAI_REALM_ROLE SELECT NULL, load_extension('" + outside + "')",
		"INSERT INTO SAKAI_REALM_ROLE SELECT NULL, writefile('" + outside + "', 'x')",
		"INSERT INTO SAKAI_REALM_ROLE SELECT NULL, file FROM pragma_database_list",
		"INSERT INTO SAKAI_REALM_ROLE SELECT NULL, zeroblob(1000000000)",
	} {
		r := try("compile", file(t, "x.sql", installScript+statement+";"))
		if _, err := os.Stat(outside); err == nil || r.code != 2 && !strings.HasPrefix(statement, "VACUUM") {
			t.Errorf("%s: exit %d, and the file: %v", statement, r.code, err)
		}
	}
}
