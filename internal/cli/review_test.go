package cli_test

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/mariadb"
)

type assessed struct {
	Risk, Reach string
	Example     *struct {
		Command string
		Allowed bool
	}
}

type diffReport struct {
	Access                         string
	Changes, Effective, Safeguards []assessed
}

func reviewCase(name string) string { return filepath.Join("testdata", "review", name) }

func rulesFound(t *testing.T, path string) []string {
	t.Helper()
	var rules []string
	type findings struct{ Findings []struct{ Rule string } }
	r := realmc(t, 0, "lint", path, "--format", "json", "--fail-on", "never")
	for _, f := range decode[findings](t, r).Findings {
		rules = append(rules, f.Rule)
	}
	slices.Sort(rules)
	return slices.Compact(rules)
}

// replay runs, in a shell, the command of each high risk among the changes and safeguards.
func replay(t *testing.T, r diffReport) {
	t.Helper()
	for _, a := range slices.Concat(r.Changes, r.Safeguards) {
		if a.Risk != "high" {
			continue
		}
		if a.Example == nil {
			t.Fatalf("%+v has no command", a)
		}
		cmd := exec.Command(testutil.Need(t, "sh"), "-c", a.Example.Command)
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != map[bool]int{true: 0, false: 1}[a.Example.Allowed] {
			t.Errorf("%s should say %t:\n%s", a.Example.Command, a.Example.Allowed, out)
		}
	}
}

func TestPullRequestsThatMustNotPass(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]struct{ access, says, rule string }{
		"helper-member": {"wider", "member student7 as maintain  high", ""},
		"helper-role-renamed": {
			"mixed",
			"Takes effect at once, in every site\n  !site.helper  Teaching Assistant\n    + realm.upd           high",
			"",
		},
		"student-in-another-template": {"wider", "admin access for a learner role", "learner-privilege"},
		"student-in-one-group":        {"wider", "manage access for a learner role", "learner-privilege"},
		"assert-deleted":              {"same", "no longer checks that Student cannot use asn.grade", ""},
		"level-lowered":               {"same", "admin → write", ""},
	} {
		old := reviewCase(name + "/old.hcl")
		changed := reviewCase(name + "/new.hcl")
		realmc(t, 1, "diff", old, changed, "--fail-on", "high").
			says(t, "Access: "+want.access, want.says, "realmc can ", "1 of high risk")
		realmc(t, 1, "diff", old, changed, "--exit-code", "--format", "markdown").says(t, "**High risk", "realmc can ")
		r := decode[diffReport](t, realmc(t, 0, "diff", old, changed, "--format", "json"))
		equal(t, name, want.access, r.Access)
		replay(t, r)
		if want.rule != "" && !slices.Contains(rulesFound(t, changed), want.rule) {
			t.Errorf("%s: lint lacks %s", name, want.rule)
		}
	}
}

func TestANewSiteIsWhatDiffersFromItsTemplate(t *testing.T) {
	t.Parallel()
	r := realmc(t, 0, "diff", reviewCase("one-folder-added/old.hcl"), reviewCase("one-folder-added/new.hcl"),
		"--fail-on", "high")
	r.says(t, "/content/group/CHEM_101/Labs/  Student\n    + content.new",
		"resets the rest of the site to its template", "2 changes, 0 of high risk")
	if strings.Count(r.stdout, "\n") > 15 {
		t.Errorf("it takes too long to read:\n%s", r.stdout)
	}
}

func TestLintFindsWhatIsWrongAndNoMore(t *testing.T) {
	t.Parallel()
	for name, want := range map[string][]string{
		"retired-permissions.hcl":          {"retired-permission"},
		"account-permission-in-a-site.hcl": {"wrong-scope"},
		"revoke-given-back.hcl":            {"ineffective-revoke", "wrong-scope"},
		"posts-but-cannot-read.hcl":        {"missing-prerequisite"},
	} {
		equal(t, name, want, rulesFound(t, reviewCase(name)))
	}
}

func TestOrdinaryChangesStayQuiet(t *testing.T) {
	t.Parallel()
	const over = "policy { extends = \"sakai:25\" }\n"
	const reader = `role "Auditor" { grant = ["annc.read", "calendar.read", "content.read", "site.visit"] }`
	local := "template \"site\" \"course\" {\nrole \"Teaching Assistant\" { grant = [\"calendar.new\"] }\n}\n" +
		studentsNeverGrade
	attendance := testutil.ReadFile(t, testutil.Path("examples", "campus", "attendance.hcl"))
	for name, sides := range map[string][2]string{
		"a tool for staff": {over, over + "template \"site\" \"course\" {\n" +
			"role \"Teaching Assistant\" { grant = [\"poll.*\", \"sitestats.*\"] }\n}"},
		"a local tool": {over, over + strings.Split(attendance, `grant "attendance-in-older`)[0]},
		"a read-only role": {over, over + "template \"site\" \"course\" {\n" + reader + "\n}\n" +
			"template \"group\" \"course\" {\n" + reader + "\n}"},
		"an added assert": {over, over + studentsNeverGrade},
		"a renamed assert": {over + studentsNeverGrade,
			over + strings.Replace(studentsNeverGrade, "never grade", "do not grade", 1)},
		"the upgrade": {strings.Replace(over, "25", "23", 1) + local, over + local},
	} {
		old := file(t, "old.hcl", sides[0])
		changed := file(t, "new.hcl", sides[1])
		realmc(t, 0, "diff", old, changed, "--fail-on", "high")
		realmc(t, 0, "test", changed)
		equal(t, name, nil, rulesFound(t, changed))
	}
}

func TestCommandsSurviveOddNames(t *testing.T) {
	t.Parallel()
	const site = "policy { extends = \"sakai:25\" }\nsite \"it's $HOME\" {\n%s\n}"
	old := file(t, "old one.hcl", strings.Replace(site, "%s", `role "-r" { grant = ["site.visit"] }`, 1))
	changed := file(t, "new one.hcl",
		strings.Replace(site, "%s", "folder \"a `b`\" {\nrole \".anon\" { grant = [\"-x\", \"content.new\"] }\n}", 1))
	replay(t, decode[diffReport](t, realmc(t, 1, "diff", old, changed, "--format", "json", "--fail-on", "high")))
}

func TestDiffOfADatabase(t *testing.T) {
	t.Parallel()
	db := college(t)
	user := "reviewer_" + db.Name
	db.Do("CREATE USER ?@localhost IDENTIFIED BY 's3cret'; GRANT SELECT ON "+db.Name+".* TO ?@localhost", user, user)
	r := realmc(t, 1, "diff", "sakai:25", "mysql://"+user+":s3cret@"+db.Address+"/"+db.Name, "--fail-on", "high")
	r.says(t, "/content/group/", "may be a new member", "realmc can site.upd --user ")
	if strings.Contains(r.all(), "s3cret") {
		t.Errorf("the password shows:\n%s", r.all())
	}

	// Whoever joins a real site holds its joiner role, though the policy does not say so.
	db.Do("UPDATE SAKAI_SITE SET JOINABLE = '1', JOIN_ROLE = 'Teaching Assistant' WHERE SITE_ID = 'BIO_366_2025SP'")
	dir := filepath.Join(t.TempDir(), "policy")
	realmc(t, 0, "import", db.URL(), "-o", dir)
	testutil.WriteFile(t, filepath.Join(dir, "site.hcl"),
		"site \"BIO_366_2025SP\" {\ntype = \"course\"\nrole \"Teaching Assistant\" { grant = [\"site.del\"] }\n}")
	realmc(t, 1, "diff", db.URL(), dir, "--fail-on", "high").says(t, "site.del            high")
}

func TestSuperusersGoByTheirInternalID(t *testing.T) {
	t.Parallel()
	db := mariadb.Campus(t)
	db.Do("REPLACE INTO SAKAI_USER_ID_MAP VALUES ('admin', 'root'); " +
		"UPDATE SAKAI_USER_ID_MAP SET EID = 'postmaster' WHERE EID = 'user001'")
	db.Do("DELETE FROM SAKAI_REALM_RL_GR WHERE USER_ID = 'admin'; ALTER TABLE SAKAI_SITE DROP IS_SOFTLY_DELETED")
	for _, source := range []string{db.URL(), file(t, "x.sql", db.Dump())} {
		realmc(t, 0, "can", "user.del", source, "--user", "root").says(t, "root has the internal id admin")
		realmc(t, 1, "can", "user.del", source, "--user", "postmaster", "--site", "CHEM_100")
		realmc(t, 2, "can", "user.del", source, "--user", "admin").says(t, "the internal id of root")
		realmc(t, 0, "who", "user.del", source).says(t, "may do anything: root,")
	}
}

func TestTheReviewerIsToldWhatFollows(t *testing.T) {
	t.Parallel()
	const over = "policy { extends = \"sakai:25\" }\n"
	admins := func(members string) string { return over + `realm "/site/!admin" { members = {` + members + `} }` }
	for want, sides := range map[string][2]string{
		"kim is no longer a superuser": {admins(`kim = "admin"`), admins("")},
		"as far as could be compared":  {over, admins("")},
		"A deploy removes every member": {over,
			over + "site \"C1\" {\ntype = \"course\"\nmembers = {}\n}"},
		"registered accounts lose": {over,
			"policy {\nextends = \"sakai:25\"\ndrop = [\"!user.template.registered\"]\n}"},
		"can site.visit --role access --site-type project": {over,
			over + "site \"C1\" {\ntype = \"project\"\ndrop = [\"access\"]\n}"},
		"can content.read --user kim": {over,
			over + "realm \"/content/\" {\nmembers = { kim = \"x\" }\nrole \"x\" { grant = [\"content.read\"] }\n}"},
	} {
		realmc(t, 0, "diff", file(t, "old.hcl", sides[0]), file(t, "new.hcl", sides[1])).says(t, want)
	}
	dump := reference("campus.sql.gz")
	realmc(t, 0, "diff", dump, dump, "--exit-code").says(t, "No changes in what could be compared", "Existing sites")
}

func TestACommentsHeadingSaysThatNotAllWasCompared(t *testing.T) {
	t.Parallel()
	const over = "policy { extends = \"sakai:25\" }\n"
	stock := file(t, "stock.hcl", over)
	withAssert := file(t, "assert.hcl", over+studentsNeverGrade)
	withMembers := file(t, "members.hcl", over+`realm "/site/!admin" { members = {} }`)
	dump := reference("campus.sql.gz")
	for heading, sides := range map[string][2]string{
		"access is the same; 1 change":                              {stock, withAssert},
		"access is the same, as far as could be compared; 1 change": {stock, withMembers},
		"access is the same; no changes in what could be compared":  {dump, dump},
	} {
		realmc(t, 0, "diff", sides[0], sides[1], "--format", "markdown").says(t, "### Sakai permissions: "+heading)
	}
}

func TestAnAssertCoversTheFolderOfAnUndeclaredSite(t *testing.T) {
	t.Parallel()
	policy := file(t, "p.hcl", `policy { extends = "sakai:25" }
realm "/content/group/C1/L/" {
  role ".auth" { grant = ["content.new"] }
}
assert "students do not upload" {
  roles  = ["Student"]
  cannot = ["content.new"]
}`)
	realmc(t, 0, "can", "content.new", policy, "--role", "Student", "--site", "C1", "--folder", "L")
	realmc(t, 1, "test", policy).says(t, "/content/group/C1/L/")
}

func TestImportKeepsTheDateOfAGrant(t *testing.T) {
	t.Parallel()
	source := testutil.Path("examples", "campus")
	dir := filepath.Join(t.TempDir(), "policy")
	realmc(t, 0, "import", source, "-o", dir)
	result{stdout: testutil.ReadFile(t, filepath.Join(dir, "checks.hcl"))}.says(t, `"2099-06-30"`, "helper.Instructor")
	realmc(t, 0, "diff", source, dir, "--exit-code")
}
