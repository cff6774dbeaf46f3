package cli_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/mariadb"
)

func savePlan(t *testing.T, args ...string) string {
	t.Helper()
	saved := filepath.Join(t.TempDir(), "reviewed.plan")
	realmc(t, 0, append([]string{"plan", "--save", saved}, args...)...)
	return saved
}

func TestASavedPlanIsAppliedWithItsOptions(t *testing.T) {
	t.Parallel()
	policy := overCollege(t, inCourses(studentsAnnounce)+chessClub)
	options := []string{"--backfill", "--skip-site", "BIO_*", "--no-events"}
	// Sakai saves a template, somebody joins a site and a group, and a site is made.
	ordinaryUse := func(db *mariadb.Database) {
		db.NewSakai().Save("!site.template.course")
		db.Do("INSERT IGNORE INTO SAKAI_REALM_RL_GR SELECT REALM_KEY, USER_ID, ROLE_KEY, '1', '0'"+
			" FROM SAKAI_REALM, SAKAI_USER_ID_MAP, SAKAI_REALM_ROLE"+
			" WHERE (REALM_ID = ? OR REALM_ID LIKE '/site/chess-club/group/%') AND EID = 'user068'"+
			" AND ROLE_NAME = 'access'", aCourse)
		db.Do(`INSERT INTO SAKAI_SITE (SITE_ID, TYPE) VALUES ('new', 'course');
INSERT INTO SAKAI_REALM (REALM_ID) VALUES ('/site/new'), ('/site/chess-club/group/new')`)
		grant(db, "/site/new", "Student", "site.visit")
	}
	direct := college(t)
	ordinaryUse(direct)
	ways["apply"](t, direct, append(options, policy)...)
	for _, named := range [][]string{nil, {policy}} {
		db := college(t)
		saved := savePlan(t, append(options, policy, "--against", reference("college.sql.gz"))...)
		ordinaryUse(db)
		command, _ := applyArgs(t, db.URL(), append(named, "--plan", saved)...)
		realmc(t, 2, append(command, "--prune")...).says(t, "prune")
		realmc(t, 0, command...).says(t, "Applied")
		same(t, "rows", direct.Rows(), db.Rows())
		same(t, "events", nil, db.Lines("SELECT REF FROM SAKAI_EVENT WHERE SESSION_ID = '~realmc~realmc'"))
		realmc(t, 0, command...).says(t, "No changes")
	}
}

func TestASavedPlanGoesStale(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	policy := policies(inCourses(studentsAnnounce))
	saved := savePlan(t, policy, "--backfill", "--against", reference("college.sql.gz"))
	for want, change := range map[string]func(*mariadb.Database) []string{
		"changed since, in !site.template.course": func(db *mariadb.Database) []string {
			grant(db, "!site.template.course", "Student", "poll.add")
			return nil
		},
		"changed since, in !site.template.club": func(db *mariadb.Database) []string {
			db.Do("INSERT INTO SAKAI_REALM (REALM_ID) VALUES ('!site.template.club')")
			return nil
		},
		"a different change to the member user066": func(db *mariadb.Database) []string {
			db.Do("DELETE g FROM SAKAI_REALM_RL_GR g JOIN SAKAI_USER_ID_MAP USING (USER_ID) WHERE EID = 'user066'")
			return nil
		},
		// The templates are done, and the backfill is not.
		"out of date": func(db *mariadb.Database) []string {
			ways["apply"](t, db, policy)
			return nil
		},
		"differs from the policy that was planned": func(*mariadb.Database) []string {
			return []string{policies(inCourses(studentsAnnounce, tutor))}
		},
	} {
		db := college(t)
		command, _ := applyArgs(t, db.URL(), append(change(db), "--plan", saved, "--force")...)
		before := db.Rows()
		realmc(t, 1, command...).says(t, want)
		same(t, want, before, db.Rows())
	}
}

// The plan gives maintain poll.vote in the workspaces of the campus, and has the first format. Never change it.
func TestASavedPlanOfFormat1(t *testing.T) {
	t.Parallel()
	db := mariadb.Campus(t)
	before := db.Rows()
	frozen := testutil.ReadFile(t, "testdata/format1.plan")
	for want, content := range map[string]string{
		"upgrade realmc": strings.Replace(frozen, `"format": 1`, `"format": 99`, 1),
		"not a complete": frozen[:len(frozen)/2],
		"is not a plan":  "{}",
		"is damaged":     strings.Replace(frozen, `"moves": [`, `"moves": [null,`, 1),
	} {
		command, _ := applyArgs(t, db.URL(), "--plan", file(t, "p", content))
		realmc(t, 2, command...).says(t, want)
	}
	command, _ := applyArgs(t, db.URL(), "--plan", "testdata/format1.plan")
	realmc(t, 0, command...)
	changes := changed(before, db.Rows())
	same(t, "changes", changes, having(changes, "+grant|", "|maintain|poll.vote"))
	equal(t, "workspaces, and their template", 6, len(changes))
}

func TestPlanShowsWhatApplyWouldRefuse(t *testing.T) {
	t.Parallel()
	policy := overCollege(t, inCourses(`role "Student" { grant = ["asn.grade"] }`)+studentsNeverGrade)
	dir := t.TempDir()
	script := filepath.Join(dir, "plan.sql")
	saved := filepath.Join(dir, "saved")
	plan := []string{"plan", policy, "--against", reference("college.sql.gz"), "-o", script, "--save", saved}
	realmc(t, 1, append(plan, "--gate")...).says(t, "students never grade", "learner-privilege", "nothing was written")
	if files, _ := os.ReadDir(dir); len(files) > 0 {
		t.Errorf("%s was written", files[0].Name())
	}
	for _, format := range []string{"text", "markdown", "json"} {
		realmc(t, 0, append(plan, "--format", format)...).says(t, "refus", "students never grade")
	}
	top, _, _ := strings.Cut(testutil.ReadFile(t, script), "\n")
	result{stdout: top}.says(t, "apply would refuse", "students never grade")
	command, _ := applyArgs(t, college(t).URL(), "--plan", saved)
	realmc(t, 1, command...).says(t, "students never grade", "--force")
	realmc(t, 0, append(command, "--force")...)
}

func TestPlanShowsTemplatesThatThePolicyLacks(t *testing.T) {
	t.Parallel()
	db := college(t)
	db.Do("INSERT INTO SAKAI_REALM (REALM_ID) VALUES ('!user.template.staff')")
	grant(db, "!user.template.staff", ".auth", "site.upd")
	policy := overCollege(t, "")
	for format, risk := range map[string]string{
		"text":     "high risk",
		"markdown": "high risk",
		"json":     `"risk": "high"`,
	} {
		r := realmc(t, 0, "plan", policy, "--against", db.URL(), "--format", format)
		r.says(t, "staff", "site.upd", risk)
		if strings.Contains(r.all(), "matches the policy") {
			t.Errorf("got %s", r.all())
		}
	}
}

func TestAStrictPlanFailsOnWhatApplyLeavesAlone(t *testing.T) {
	t.Parallel()
	policy := overCollege(t, "")
	join := func(realm, role, provided string) string {
		return fmt.Sprintf("INSERT INTO SAKAI_REALM_RL_GR SELECT REALM_KEY, USER_ID, ROLE_KEY, '1', '%s'"+
			" FROM SAKAI_REALM, SAKAI_USER_ID_MAP, SAKAI_REALM_ROLE"+
			" WHERE REALM_ID = '%s' AND EID = 'user001' AND ROLE_NAME = '%s'", provided, realm, role)
	}
	realmc(t, 0, "plan", policy, "--against", college(t).URL(), "--strict").says(t, "matches the policy")
	for edit, want := range map[string]string{
		join("!site.template.course", "Instructor", "0"):                    "user001 (Instructor)",
		join("!site.helper", "Student", "0"):                                "user001 (Student)",
		join("/site/!admin", "admin", "1"):                                  "user001 is provided",
		"INSERT INTO SAKAI_REALM (REALM_ID) VALUES ('!site.template.club')": "template that the policy lacks",
	} {
		db := college(t)
		db.Do(edit)
		plan := []string{"plan", policy, "--against", db.URL()}
		realmc(t, 1, append(plan, "--strict")...).says(t, want)
		realmc(t, 0, append(plan, "--exit-code", "--format", "markdown")...).
			says(t, "### Sakai permissions: No changes to deploy")
	}
}

func TestABackfillsRiskCountsWhoeverJoins(t *testing.T) {
	t.Parallel()
	db := college(t)
	policy := overCollege(t, inCourses(`role "Teaching Assistant" { grant = ["asn.grade"] }`))
	plan := []string{"plan", policy, "--against", db.URL(), "--backfill"}
	realmc(t, 0, plan...).says(t, " 0 of high risk")
	reviewed, _ := applyArgs(t, db.URL(), "--plan", savePlan(t, plan[1:]...))
	db.Do("UPDATE SAKAI_SITE SET JOINABLE = '1', JOIN_ROLE = 'Teaching Assistant' WHERE SITE_ID = 'BIO_366_2025SP'")
	realmc(t, 0, plan...).says(t, " 1 of high risk", "whoever joins")
	realmc(t, 1, reviewed...).says(t, "has become of high risk for Teaching Assistant")
	ways["apply"](t, db, policy)
	realmc(t, 0, append(plan, "--since", reference("college.sql.gz"))...).says(t, "The backfill is of high risk")
}

func TestPlanningAgainKeepsTheUndoScript(t *testing.T) {
	t.Parallel()
	db := college(t)
	policies := collegePolicies(t)
	dir := t.TempDir()
	script := filepath.Join(dir, "plan.sql")
	undo := filepath.Join(dir, "undo.sql")
	plan := func(policy string) result {
		return realmc(t, 0, "plan", policy, "--against", db.URL(), "--backfill", "-o", script, "--undo", undo)
	}
	policy := policies(inCourses(studentsAnnounce))
	plan(policy)
	wayBack := testutil.ReadFile(t, undo)
	if err := client(db, testutil.ReadFile(t, script)); err != nil {
		t.Fatal(err)
	}
	plan(policy).says(t, "is left as it is")
	equal(t, "the undo script", wayBack, testutil.ReadFile(t, undo))
	plan(policies(inCourses(studentsAnnounce, tutor))).says(t, "undo.1.sql")
	equal(t, "the earlier undo script", wayBack, testutil.ReadFile(t, filepath.Join(dir, "undo.1.sql")))
	script = filepath.Join(dir, "undo.2.sql")
	plan(policies(inCourses(tutor))).says(t, "kept as "+filepath.Join(dir, "undo.3.sql"))
}

func TestRepeatingASavedPlanNamesASiteThatLostIt(t *testing.T) {
	t.Parallel()
	db := college(t)
	policy := overCollege(t, inCourses(studentsAnnounce))
	command, _ := applyArgs(t, db.URL(), "--plan", savePlan(t, policy, "--backfill", "--against", db.URL()))
	realmc(t, 0, command...)
	grant(db, aCourse, "Student", "chat.new")
	realmc(t, 0, command...).says(t, "some sites have lost the last backfill", aCourse)
}

// The college's helper gives Student a permission that is for staff.
func TestAnOldLintErrorMayReachATemplateThatThePolicyLacks(t *testing.T) {
	t.Parallel()
	db := college(t)
	policy := overCollege(t, inCourses(studentsAnnounce))
	db.Do("INSERT INTO SAKAI_REALM (REALM_ID) VALUES ('!site.template.seminar')")
	grant(db, "!site.template.seminar", "Student", "site.visit")
	realmc(t, 0, "plan", policy, "--against", db.URL(), "--gate").says(t, "!site.template.seminar")
}
