package cli_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
)

// These tests preview SQL with --then. Package sqlscript holds the statements themselves to a server's.

// gradeEverywhere is as Sakai's upgrade scripts are: it goes by the role's name, in every realm.
const gradeEverywhere = `INSERT IGNORE INTO SAKAI_REALM_RL_FN
SELECT DISTINCT g.REALM_KEY, g.ROLE_KEY, f.FUNCTION_KEY FROM SAKAI_REALM_RL_FN g
  JOIN SAKAI_REALM_ROLE o USING (ROLE_KEY), SAKAI_REALM_FUNCTION f
WHERE o.ROLE_NAME = 'Student' AND f.FUNCTION_NAME = 'asn.delete';
`

type previewed struct {
	Access  string
	Partial bool
	ByRole  []roleCounts `json:"existing_sites"`
}

type roleCounts struct {
	Role                   string
	Sites, Groups, Folders int
}

func TestAPreviewCountsWhatTheServerChanges(t *testing.T) {
	t.Parallel()
	db := college(t)
	script := file(t, "grade.sql", gradeEverywhere)
	before := db.Rows()
	var previews []previewed
	for _, source := range []string{db.URL(), reference("college.sql.gz")} {
		r := realmc(t, 1, "diff", source, "--then", script, "--fail-on", "high", "--format", "json")
		previews = append(previews, decode[previewed](t, r))
	}
	same(t, "rows after the preview", before, db.Rows())

	if err := client(db, gradeEverywhere); err != nil {
		t.Fatal(err)
	}
	realms := without(changedRealms(before, db.Rows()), []string{"/content/group/"})
	groups := having(realms, "/site/", "/group/")
	want := roleCounts{
		"Student", len(having(realms, "/site/")) - len(groups), len(groups), len(having(realms, "/content/group/")),
	}
	for _, got := range previews {
		equal(t, "the preview", previewed{Access: "wider", ByRole: []roleCounts{want}}, got)
	}
	realmc(t, 0, "diff", db.URL(), "--then", script, "--exit-code").
		says(t, "No existing site, group or folder changes", "No changes")
}

func TestAPreviewSeesChangesToSingleSites(t *testing.T) {
	t.Parallel()
	const role = "(SELECT ROLE_KEY FROM SAKAI_REALM_ROLE WHERE ROLE_NAME = 'Instructor')"
	for script, want := range map[string]string{
		strings.Replace(gradeEverywhere, "WHERE", "WHERE g.REALM_KEY = 26 AND", 1): "--site ART_261_2024FA",
		"UPDATE SAKAI_SITE SET JOINABLE = '1', JOIN_ROLE = 'maintain' " +
			"WHERE SITE_ID = 'choir';": "whoever joins gets manage access",
		"INSERT INTO SAKAI_REALM_RL_GR SELECT REALM_KEY, 'new', " + role + ", '1', '0' FROM SAKAI_REALM" +
			" WHERE REALM_ID LIKE '/site/%2024FA';": "one person gets manage access in several sites",
		"DELETE FROM SAKAI_REALM_RL_FN WHERE REALM_KEY = 26 AND ROLE_KEY = " + role + ";": "cannot manage",
	} {
		realmc(t, 1, "diff", reference("college.sql.gz"), "--then", file(t, "x.sql", script), "--fail-on", "high").
			says(t, want)
	}
	uncommitted := file(t, "x.sql", "START TRANSACTION;\n"+gradeEverywhere)
	realmc(t, 0, "diff", "sakai:25", "--then", uncommitted).says(t, "x.sql:2", "no COMMIT follows")
	accounts := file(t, "x.sql", "UPDATE SAKAI_USER SET TYPE = 'maintain';")
	realmc(t, 0, "diff", reference("college.sql.gz"), "--then", accounts).
		says(t, "changes accounts", "in what could be compared")
}

func TestEveryCommandSeesTheResultOfAScript(t *testing.T) {
	t.Parallel()
	dump := reference("college.sql.gz")
	script := file(t, "grade.sql", gradeEverywhere)
	policy := overCollege(t, "assert \"no deleting\" {\nroles = [\"Student\"]\ncannot = [\"asn.delete\"]\n}")
	then := func(code int, args ...string) result { return realmc(t, code, append(args, "--then", script)...) }

	ask := []string{"can", "asn.delete", dump, "--site", "ART_261_2024FA", "--role", "Student"}
	realmc(t, 1, ask...)
	then(0, ask...)
	then(0, "who", "asn.delete", dump, "--site", "ART_261_2024FA").says(t, "Student")
	then(1, "lint", "sakai:25").says(t, "learner-privilege", "asn.delete")
	then(1, "lint", policy).says(t, "asn.delete")
	realmc(t, 0, "test", policy)
	then(1, "test", policy).says(t, "no deleting")
	then(1, "audit", policy, "--against", dump, "--exit-code").says(t, "no deleting")
	then(1, "plan", policy, "--against", dump, "--exit-code").says(t, "- asn.delete")
	then(1, "diff", "sakai:25", "--fail-on", "high").says(t, "has no existing sites", "--then "+script)

	dir := filepath.Join(t.TempDir(), "policy")
	then(0, "import", dump, "--extends", "sakai:25", "-o", dir)
	realmc(t, 0, "can", "asn.delete", dir, "--site-type", "course", "--role", "Student")
	realmc(t, 2, "compile", dump, "--then", script, "-o", script)
	equal(t, "the script", gradeEverywhere, testutil.ReadFile(t, script))
}

func TestScriptsThatAPreviewRefuses(t *testing.T) {
	t.Parallel()
	for script, want := range map[string]string{
		"DELETE FROM SAKAI_REALM_RL_FN WHERE FUNCTION_KEY = 37;": "names a key by its number",
		"DELETE FROM SAKAI_REALM_RL_GR WHERE USER_ID IN " +
			"(SELECT USER_ID FROM SAKAI_USER_ID_MAP);": "which the source lacks",
		"\n\nDELETE FROM SAKAI_REALM_RL_FN LIMIT 5;": "x.sql:3",
		"":                      "no SQL statement",
		"realm,role,permission": "no SQL statement",
	} {
		realmc(t, 2, "diff", "sakai:25", "--then", file(t, "x.sql", script)).says(t, want)
	}
	for _, script := range []string{gradeEverywhere, "ALTER TABLE SAKAI_SITE ADD X INT;"} {
		realmc(t, 2, "lint", file(t, "x.sql", script)).says(t, "realmc diff SOURCE --then")
	}
}

func TestAnUpgradedInstallationIsOfItsNewRelease(t *testing.T) {
	t.Parallel()
	upgraded := reference("23-upgraded-to-25.grants.tsv")
	realmc(t, 0, "compile", upgraded).says(t, "seems to be sakai:25")
	equal(t, "findings", realmc(t, 1, "lint", reference("sakai-25.grants.tsv")).stdout,
		realmc(t, 1, "lint", upgraded).stdout)

	// A single name of a later release decides, whatever stock grants are missing.
	old := testutil.ReadFile(t, reference("sakai-22.grants.tsv"))
	for name, want := range map[string]string{
		"annc.new":                    "22",
		"task.create":                 "23",
		"conditions.update.condition": "25",
	} {
		realmc(t, 0, "compile", file(t, "x.tsv", old+"!site.helper\tmaintain\t"+name+"\n")).
			says(t, "seems to be sakai:"+want)
	}

	dir := filepath.Join(t.TempDir(), "policy")
	realmc(t, 0, "import", reference("sakai-23.grants.tsv"), "--extends", "sakai:25", "-o", dir)
	if settings := testutil.ReadFile(t, filepath.Join(dir, "policy.hcl")); strings.Contains(settings, "catalog") {
		t.Errorf("--extends has not set the catalog:\n%s", settings)
	}
}

func TestTheAssumedReleaseIsNamedOnceWhereItMatters(t *testing.T) {
	t.Parallel()
	sheet := reference("sakai-23.grants.tsv")
	for _, c := range []struct {
		notes int
		args  []string
	}{
		{1, []string{"lint", sheet, "--fail-on", "never"}},
		{0, []string{"who", "annc.new", sheet}},
		{1, []string{"who", "roster.*", sheet}},
		{0, []string{"diff", sheet, sheet}},
		{0, []string{"diff", "sakai:23", sheet}},
		{1, []string{"diff", sheet, "sakai:25"}},
		{1, []string{"who", "annc.new", reference("sakai-2.4.grants.tsv")}},
	} {
		equal(t, strings.Join(c.args, " "), c.notes, strings.Count(realmc(t, 0, c.args...).stderr, "seems to be"))
	}
}

func TestRoutinesInAnInstallScript(t *testing.T) {
	t.Parallel()
	const routine = "DELIMITER //\nCREATE PROCEDURE p() BEGIN\nDECLARE n INT;\nDELETE FROM SAKAI_REALM_%s;\nEND" +
		" //\nDELIMITER ;\n"
	script := func(table, rest string) string {
		return file(t, "x.sql", installScript+strings.Replace(routine, "%s", table, 1)+rest)
	}
	same(t, "grants", installed, testutil.Grants(compiled(t, script("RL_FN", ""))))
	realmc(t, 0, "compile", script("LOCKS", "CALL p();")).says(t, "is not run")
	realmc(t, 2, "compile", script("RL_FN", "CALL p();")).says(t, "changes SAKAI_REALM_RL_FN")
	dump := testutil.ReadFile(t, reference("campus.sql.gz")) + strings.Replace(routine, "%s", "RL_FN",
		1) + "CALL p();\n"
	realmc(t, 2, "compile", file(t, "x.sql", dump)).says(t, "changes SAKAI_REALM_RL_FN")
}
