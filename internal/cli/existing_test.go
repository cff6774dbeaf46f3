package cli_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/mariadb"
)

// These tests change the college's existing sites through existing_sites blocks.

const closeTheTerm = `existing_sites "close-2024" {
  types      = ["course"]
  properties = { term_eid = ["2024FA"] }
  role "Student" { revoke = ["asn.submit", "chat.new", "content.new"] }
}
`

// ofTheTerm returns the grants that closeTheTerm is about. The ids of the college's sites end in their term.
func ofTheTerm(rows []string) []string {
	var grants []string
	for _, permission := range []string{"asn.submit", "chat.new", "content.new"} {
		for _, row := range having(rows, "grant|", "_2024FA") {
			if strings.HasSuffix(row, "|Student|"+permission) {
				grants = append(grants, row)
			}
		}
	}
	return sorted(grants)
}

func without(rows, gone []string) []string {
	return slices.DeleteFunc(slices.Clone(rows), func(row string) bool { return slices.Contains(gone, row) })
}

type blockFigures struct {
	Name              string
	Selected, Changed int
}

func TestClosingATerm(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	closed := policies(closeTheTerm)
	reopened := policies("")
	eachWay(t, func(t *testing.T, deploy way) {
		db := college(t)
		sakai := db.NewSakai()
		before := db.Rows()
		gone := ofTheTerm(before)
		for _, kind := range []string{"_2024FA|", "_2024FA/group/", "/content/group/"} {
			if len(having(gone, kind)) == 0 {
				t.Fatalf("the college has no such grant in a realm with %q", kind)
			}
		}
		for _, source := range []string{db.URL(), reference("college.sql.gz")} {
			plan := decode[struct {
				Access string
				Blocks []blockFigures `json:"existing_sites"`
			}](t, realmc(t, 0, "plan", closed, "--against", source, "--format", "json"))
			equal(t, "blocks", []blockFigures{{"close-2024", 5, 5}}, plan.Blocks)
			equal(t, "access", "narrower", plan.Access)
		}

		again, undo := deploy(t, db, closed)
		same(t, "rows", without(before, gone), db.Rows())
		same(t, "events", changedRealms(before, db.Rows()), sorted(sakai.Poll()))
		realmc(t, 0, "plan", closed, "--against", db.URL(), "--exit-code").
			says(t, "selects 5 sites, changes 0", "No changes")
		again()
		undo()
		same(t, "rows after the undo", before, db.Rows())

		deploy(t, db, closed)
		realmc(t, 0, "plan", reopened, "--against", db.URL(), "--exit-code")
		_, undo = deploy(t, db, reopened, "--since", closed)
		// The templates give asn.submit and chat.new in sites, and what is named below in groups.
		inGroups := having(before, "grant|!group.template.course|Student|")
		returned := having(changed(without(before, gone), db.Rows()), "+grant|")
		equal(t, "rows that changed", len(returned), len(changed(without(before, gone), db.Rows())))
		for _, realm := range db.Lines("SELECT REALM_ID FROM SAKAI_REALM WHERE REALM_ID LIKE '/site/%2024FA%'") {
			want := []string{"asn.submit", "chat.new"}
			if strings.Contains(realm, "/group/") {
				want = slices.DeleteFunc([]string{"asn.submit", "chat.new", "content.new"}, func(p string) bool {
					return len(having(inGroups, "|"+p)) == 0
				})
			}
			for _, permission := range want {
				equal(t, realm+" "+permission, 1, len(having(returned, "|"+realm+"|Student|"+permission)))
			}
			equal(t, "rows that returned to "+realm, len(want), len(having(returned, "|"+realm+"|")))
		}
		same(t, "rows that returned elsewhere", returned, having(returned, "|/site/", "_2024FA"))
		undo()
		same(t, "rows after undoing the return", without(before, gone), db.Rows())
	})
}

func TestABlockIsAStandingRule(t *testing.T) {
	t.Parallel()
	const site = "/site/ART_261_2024FA"
	policies := collegePolicies(t)
	db := college(t)
	closed := policies(closeTheTerm)
	command, journal := applyArgs(t, db.URL(), "--plan", savePlan(t, closed, "--against", db.URL()))
	realmc(t, 1, append(slices.Clone(command), policies(strings.Replace(closeTheTerm, "2024FA", "2025SP", 1)))...).
		says(t, "in its existing_sites blocks")
	realmc(t, 0, command...).says(t, "Applied", "Existing sites: 0 rows added")
	closedRows := db.Rows()

	grant(db, site, "Student", "chat.new")
	grant(db, "/content/group/ART_261_2024FA/Lab reports/", "Student", "content.new")
	realmc(t, 1, "verify", journal, "--db", db.URL()).says(t, site, "Lab reports")
	realmc(t, 0, "verify", journal, "--db", db.URL(), "--repair", "--yes")
	same(t, "rows after the repair", closedRows, db.Rows())

	grant(db, site, "Student", "content.new")
	realmc(t, 1, "plan", closed, "--against", db.URL(), "--exit-code").says(t, "selects 5 sites, changes 1")
	ways["apply"](t, db, closed)
	same(t, "rows after the next apply", closedRows, db.Rows())
}

func TestABlockThatCannotBeCarriedOutStopsThePlan(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	const (
		reopen = "existing_sites \"art\" {\nids = [\"ART_*\"]\nrole \"Student\" { grant = [\"chat.new\"] }\n}\n"
		freeze = "existing_sites \"freeze\" {\nids = [\"choir\"]\nrole \"maintain\" { revoke = [\"site.upd\"] }\n}\n"
	)
	db := college(t)
	before := db.Rows()
	for amendments, want := range map[string]string{
		closeTheTerm + reopen: "disagree about chat.new for Student",
		freeze:                "allow_lockout",
	} {
		policy := policies(amendments)
		command, _ := applyArgs(t, db.URL(), policy, "--force")
		realmc(t, 2, command...).says(t, want)
		realmc(t, 2, "plan", policy, "--against", reference("college.sql.gz")).says(t, want)
		// A script that was planned with no sites finds out when it runs.
		forward, _ := scripts(t, policy, "--against", policies(""))
		if out, _ := db.Client(forward, "--force"); !strings.Contains(out, want) {
			t.Errorf("the script does not say %q:\n%s", want, out)
		}
		same(t, "rows", before, db.Rows())
	}
	lowerCase := policies(strings.Replace(closeTheTerm, `"Student"`, `"student"`, 1))
	realmc(t, 2, "plan", lowerCase, "--against", db.URL()).
		says(t, `MySQL cannot tell the role "student" from "Student"`)

	ways["apply"](t, db, policies(strings.Replace(freeze, "role ", "allow_lockout = true\nrole ", 1)))
	same(t, "grants", []string{"-grant|/site/choir|maintain|site.upd"}, having(changed(before, db.Rows()), "grant|"))
	same(t, "site lists that are out of step", nil, having(unlisted(db), "choir"))
}

func TestThePlanSaysWhatABlockMisses(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	plan := func(code int, source, amendments string) result {
		return realmc(t, code, "plan", policies(amendments), "--against", source)
	}
	dump := reference("college.sql.gz")
	misspelled := plan(0, dump, strings.Replace(closeTheTerm, "2024FA", "2024AF", 1))
	misspelled.says(t, `"close-2024" selects no site`, `term_eid "2024AF"`)
	if strings.Contains(misspelled.all(), "matches the policy") {
		t.Errorf("the plan claims a match:\n%s", misspelled.all())
	}
	plan(0, dump, strings.Replace(closeTheTerm, `"Student"`, `"Pupil"`, 1)).says(t, `has a role "Pupil"`)
	plan(0, dump, closeTheTerm+`site "ART_261_2024FA" { type = "course" }`).
		says(t, "selects 4 sites", "leaves out ART_261_2024FA")
	plan(0, dump, strings.NewReplacer("2024FA", "2025SP", "Student", "Learner").Replace(closeTheTerm)).
		says(t, "selects 6 sites", "5 sites skipped for lacking the role")

	db := college(t)
	db.Do("INSERT INTO SAKAI_REALM (REALM_ID) VALUES ('/announcement/channel/ART_261_2024FA/main')")
	grant(db, "/announcement/channel/ART_261_2024FA/main", "Student", "annc.new")
	plan(0, db.URL(), strings.Replace(closeTheTerm, "chat.new", "annc.new", 1)).
		says(t, "still give what it revokes: /announcement/")
	const file = "/content/group/ART_261_2024FA/Lab reports/exam.pdf"
	db.Do("INSERT INTO SAKAI_REALM (REALM_ID) VALUES (?)", file)
	grant(db, file, "Student", "content.new")
	plan(0, db.URL(), closeTheTerm).says(t, "still give what it revokes: "+file)
	plan(0, dump, closeTheTerm+"helper {\nrole \"Student\" { grant = [\"chat.new\"] }\n}").
		says(t, "Student keeps chat.new")

	// A pull request shows the heading first.
	withTemplate := policies(closeTheTerm + inCourses(tutor))
	realmc(t, 0, "plan", withTemplate, "--against", dump, "--format", "markdown").
		says(t, "of high risk. Existing sites change too\n")

	// Only the site itself shows that its role is a learner's.
	db.Do("INSERT INTO SAKAI_REALM_ROLE (ROLE_NAME) VALUES ('Singer')")
	grant(db, "/site/choir", "Singer", "section.role.student")
	plan(0, db.URL(), "existing_sites \"a\" {\nids = [\"choir\"]\nrole \"Singer\" { grant = [\"asn.grade\"] }\n}").
		says(t, "for a learner role", "The change to existing sites is of high risk")

	db.Do("DROP TABLE SAKAI_SITE_PROPERTY")
	plan(2, db.URL(), closeTheTerm).says(t, "needs the table SAKAI_SITE_PROPERTY")
	command, _ := applyArgs(t, db.URL(), policies(closeTheTerm))
	realmc(t, 2, command...).says(t, "needs the table SAKAI_SITE_PROPERTY")
}

func TestThePlanWarnsOfARevokeThatEndsNobodysAccess(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	revoking := func(role, permissions string) string {
		const format = "existing_sites \"x\" {\nids = [\"PHIL_224_2024FA\"]\nrole %q { revoke = [%s] }\n}\n"
		return fmt.Sprintf(format, role, permissions)
	}
	const dropFolder = "/content/group/PHIL_224_2024FA/Campus/Drop here/"
	db := college(t)
	grant(db, "/site/PHIL_224_2024FA", ".anon", "annc.read")
	bothRoles := strings.Replace(revoking("Student", `"content.new"`), "role ",
		"role \".auth\" { revoke = [\"content.new\"] }\nrole ", 1)
	for block, want := range map[string]string{
		revoking("Student", `"asn.sumbit"`): `there is no such permission. Did you mean "asn.submit"?`,
		revoking("Student", `"content.new"`): `Student keeps content.new in spite of existing_sites "x": ` +
			".auth has it in " + dropFolder,
		revoking("Student", `"annc.read"`): ".anon has it in /site/PHIL_224_2024FA.",
		revoking("Instructor", `"content.delete.own"`): "Instructor has content.delete.any, which includes it, " +
			"in /site/PHIL",

		revoking("Instructor", `"content.delete.own", "content.delete.any"`): "",
		revoking("Student", `"asn.submit"`):                                  "",
		bothRoles:                                                            "",
	} {
		for _, source := range []string{db.URL(), file(t, "college.sql", db.Dump())} {
			plan := realmc(t, 0, "plan", policies(block), "--against", source)
			plan.says(t, want)
			warns := strings.Contains(plan.all(), "in spite of") || strings.Contains(plan.all(), "no such permission")
			equal(t, "whether the plan warns of "+block, want != "", warns)
		}
	}
}

func TestThePlanWarnsOfARevokeThatIsDefeatedOutsideTheSite(t *testing.T) {
	t.Parallel()
	db := college(t)
	const (
		exam     = "/content/group/ART_261_2024FA/exam.pdf"
		calendar = "/calendar/calendar/ART_261_2024FA/main"
	)
	db.Do("INSERT INTO SAKAI_REALM (REALM_ID) VALUES (?), (?)", exam, calendar)
	grant(db, exam, ".anon", "content.read")
	grant(db, calendar, "Student", "calendar.revise.any")
	policy := overCollege(t, `existing_sites "x" {
  ids = ["ART_*"]
  role "Student" { revoke = ["content.read", "calendar.revise.own", "chat.read"] }
}`)
	realmc(t, 0, "plan", policy, "--against", db.URL()).
		says(t, exam, calendar, `keeps chat.read in spite of existing_sites "x": !user.template.librarian gives it`)
}

func TestAStrictPlanFailsOnAMisspelledBlock(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	const block = `existing_sites "x" {
  properties = { term_eid = ["2024FA"] }
  role "Student" { revoke = ["site.del"] }
}`
	plan := func(code int, block string) {
		realmc(t, code, "plan", policies(block), "--against", reference("college.sql.gz"), "--strict").
			says(t, "No changes")
	}
	plan(0, block)
	for right, wrong := range map[string]string{"2024FA": "2024F", "Student": "Studnet", "site.del": "site.dle"} {
		plan(1, strings.Replace(block, right, wrong, 1))
	}
}

func TestTheEndOfAGrantReachesTheGroupsThatCopiedIt(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	granting := policies(`existing_sites "x" {
  ids = ["plus-1"]
  role "Mentor" { grant = ["asn.grade"] }
  role "ContentDeveloper" { grant = ["asn.grade"] } # as its template does
}`)
	eachWay(t, func(t *testing.T, deploy way) {
		db := college(t)
		db.Do("INSERT INTO SAKAI_REALM (REALM_ID) VALUES ('/site/plus-1/group/new')")
		grant(db, "/site/plus-1/group/new", "Mentor", "site.visit")
		before := db.Rows()
		deploy(t, db, granting)
		grant(db, "/site/plus-1/group/new", "Mentor", "asn.grade")
		deploy(t, db, policies(""), "--since", granting)
		same(t, "changes", nil, changed(before, db.Rows()))
	})
}

func TestASavedBlockChangesNoOldSiteThatWasNotReviewed(t *testing.T) {
	t.Parallel()
	db := college(t)
	policies := collegePolicies(t)
	closed := policies(closeTheTerm)
	command, _ := applyArgs(t, db.URL(), "--plan", savePlan(t, closed, "--against", db.URL()))
	const setTerm = "UPDATE SAKAI_SITE_PROPERTY SET VALUE = ? WHERE NAME = 'term_eid' AND SITE_ID = 'PHIL_224_2026FA'"
	db.Do(setTerm, "2024FA")
	before := db.Rows()
	realmc(t, 1, command...).says(t, `"close-2024" would now also select PHIL_224_2026FA`)
	same(t, "rows", before, db.Rows())

	db.Do(setTerm, "2026FA")
	addSiteOfTheTerm(db)
	realmc(t, 0, command...).says(t, "selects 6 sites", "Applied")
	same(t, "grants that are left", nil, ofTheTerm(db.Rows()))

	grant(db, "/site/LATE_2024FA", "Student", "chat.new")
	realmc(t, 1, command...).says(t, "has been applied already", "realmc verify")

	reopen, _ := applyArgs(t, db.URL(), "--plan", savePlan(t, policies(""), "--since", closed, "--against", db.URL()))
	db.Do(setTerm, "2024FA")
	realmc(t, 1, reopen...).says(t, `"close-2024" would now also select PHIL_224_2026FA`)
}

func addSiteOfTheTerm(db *mariadb.Database) {
	db.Do("INSERT INTO SAKAI_SITE (SITE_ID, TYPE) VALUES ('LATE_2024FA', 'course')")
	db.Do("INSERT INTO SAKAI_SITE_PROPERTY VALUES ('LATE_2024FA', 'term_eid', '2024FA')")
	db.Do("INSERT INTO SAKAI_REALM (REALM_ID) VALUES ('/site/LATE_2024FA')")
	grant(db, "/site/LATE_2024FA", "Student", "chat.new")
}

func TestAnUndoBeforeThatOfALaterApplySaysSo(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	db := college(t)
	const block = `existing_sites "x" {
  ids = ["ART_261_2024FA"]
  role "Student" { revoke = ["chat.new"] }
}`
	before := db.Rows()
	revoke, first := applyArgs(t, db.URL(), policies(block))
	realmc(t, 0, revoke...)
	giveBack, second := applyArgs(t, db.URL(), policies(strings.Replace(block, "revoke", "grant", 1)))
	realmc(t, 0, giveBack...)
	undo := func(journal string) result { return realmc(t, 0, "undo", journal, "--db", db.URL(), "--yes") }
	undo(first).says(t, "reversed already in /site/ART_261_2024FA", "run this undo again")
	undo(second)
	undo(first)
	same(t, "rows", before, db.Rows())
}

// In the college, one course of 2025SP is a Sakai Plus site, and no site of 2024FA is.
func TestOtherLearnersAreNamedOnlyForTheSelectedSites(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	ofAnyType := strings.Replace(closeTheTerm, `types      = ["course"]`, "", 1)
	for term, want := range map[string][]string{"2024FA": nil, "2025SP": {"!site.template.lti, Learner"}} {
		policy := policies(strings.Replace(ofAnyType, "2024FA", term, 1))
		var named []string
		for line := range strings.Lines(realmc(t, 0, "plan", policy, "--against", reference("college.sql.gz")).all()) {
			if _, rest, isNote := strings.Cut(line, "In copies of "); isNote {
				roles, _, _ := strings.Cut(rest, " can still")
				named = append(named, roles)
			}
		}
		same(t, "other learners in "+term, want, named)
	}
}

// Where letter case counts, a site of the type Course is a copy of the default template, whose learner is access.
func TestOtherLearnersFollowTheDatabasesCollation(t *testing.T) {
	t.Parallel()
	db := collegeIn(t, func(string) string { return "utf8mb4_bin" })
	db.Do("UPDATE SAKAI_SITE SET TYPE = 'Course' WHERE SITE_ID = 'ART_261_2024FA'")
	policy := overCollege(t, `existing_sites "x" {
  ids = ["ART_261_2024FA"]
  role "Student" { revoke = ["chat.new"] }
}`)
	realmc(t, 0, "plan", policy, "--against", db.URL()).says(t, "In copies of !site.template, access can still")
}

func TestABlockCoversWhatHappensAfterThePlan(t *testing.T) {
	t.Parallel()
	db := college(t)
	closed := overCollege(t, closeTheTerm)
	db.Do(`DELETE g FROM SAKAI_REALM_RL_FN g JOIN SAKAI_REALM USING (REALM_KEY) JOIN SAKAI_REALM_ROLE USING (ROLE_KEY)
WHERE REALM_ID LIKE '%/ART_261_2024FA%' AND ROLE_NAME = 'Student'`)
	// Apply takes its first row lock after it has shown the plan.
	changeSites := sync.OnceFunc(func() {
		grant(db, "/site/ART_261_2024FA", "Student", "chat.new")
		addSiteOfTheTerm(db)
	})
	address := db.Proxy(func(message string) mariadb.Verdict {
		if strings.Contains(message, "LOCK IN SHARE MODE") {
			changeSites()
		}
		return mariadb.Pass
	})
	command, _ := applyArgs(t, db.Via(address), closed)
	realmc(t, 0, command...).says(t, "selects 5 sites, changes 4", "Applied")
	equal(t, "realms of the late site", 1, len(having(db.Rows(), "realm|/site/LATE_2024FA")))
	same(t, "grants that are left", nil, ofTheTerm(db.Rows()))
}

func TestSitesAreSelectedByTheirAge(t *testing.T) {
	t.Parallel()
	// MUSIC_357 and PHIL_224 were created on 8 August, LING_122 on the 9th, and ART_261 on the 3rd.
	policy := overCollege(t, `existing_sites "a" {
  created_after  = "2024-08-08"
  created_before = "2024-08-09"
  role "Student" { grant = ["calendar.new"] }
}`)
	eachWay(t, func(t *testing.T, deploy way) {
		db := college(t)
		before := db.Rows()
		deploy(t, db, policy)
		same(t, "changes", []string{
			"+grant|/site/MUSIC_357_2024FA|Student|calendar.new",
			"+grant|/site/PHIL_224_2024FA|Student|calendar.new",
		}, changed(before, db.Rows()))
	})
}

// The journal was written for closeTheTerm on the college. Never change it.
func TestAJournalOfFormat2(t *testing.T) {
	t.Parallel()
	db := college(t)
	before := db.Rows()
	command, written := applyArgs(t, db.URL(), overCollege(t, closeTheTerm))
	realmc(t, 0, command...)
	if !strings.Contains(testutil.ReadFile(t, written), `"format":2`) {
		t.Error("the first release would take this journal for one that it can undo")
	}
	frozen := file(t, "j", testutil.ReadFile(t, filepath.Join("testdata", "format2.journal")))
	realmc(t, 0, "verify", frozen, "--db", db.URL())
	realmc(t, 0, "undo", frozen, "--db", db.URL(), "--yes", "--force")
	same(t, "rows", before, db.Rows())
}

func TestTheEndOfABlock(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	block := func(selector, role, edit string) string {
		return fmt.Sprintf("existing_sites %q {\n%s\nrole %q { %s }\n}\n", role, selector, role, edit)
	}
	const term = `properties = { term_eid = ["2024FA"] }`
	before := policies(block(term, "Student", `revoke = ["asn.submit"]`) +
		block(`ids = ["plus-*"]`, "Learner", `revoke = ["asn.submit"]`) +
		block(`ids = ["choir"]`, "Organizer", `grant = ["site.upd", "site.visit", "chat.new"]`))
	after := policies(block(term, "Student", `grant = ["asn.submit"]`))
	eachWay(t, func(t *testing.T, deploy way) {
		db := college(t)
		db.Do("INSERT INTO SAKAI_REALM_ROLE (ROLE_NAME) VALUES ('Organizer');" +
			"UPDATE SAKAI_REALM SET MAINTAIN_ROLE = LAST_INSERT_ID() WHERE REALM_ID = '/site/choir'")
		grant(db, "/site/choir", "Organizer", "site.upd")
		grant(db, "/site/choir", "Organizer", "site.visit")
		original := having(db.Rows(), "grant|")
		deploy(t, db, before)
		realmc(t, 0, "plan", after, "--since", before, "--against", db.URL()).
			says(t, "keeps site.upd and site.visit in choir")
		deploy(t, db, after, "--since", before)
		// Groups of the term are open again, those of Sakai Plus too, and the choir has its owners.
		// All that differs is in the groups that had lost asn.submit by hand.
		differences := changed(original, having(db.Rows(), "grant|"))
		same(t, "differences", differences, having(differences, "+grant|", "_2024FA/group/", "|Student|asn.submit"))
	})
	dump := reference("college.sql.gz")
	realmc(t, 2, "plan", before, "--since", before, "--against", dump).says(t, "add --backfill")
	realmc(t, 0, "plan", policies(inCourses(studentsAnnounce)), "--since", before, "--against", dump).
		says(t, "Without --backfill, existing sites do not get what has changed in !site.template.course")
}

func TestScriptsOfBlocksOutOfTheirOrder(t *testing.T) {
	t.Parallel()
	policies := collegePolicies(t)
	closed := policies(closeTheTerm)
	db := college(t)
	closing, undoClosing := scripts(t, closed, "--against", db.URL())
	if err := client(db, closing); err != nil {
		t.Fatal(err)
	}
	idle, _ := scripts(t, closed, "--against", db.URL())
	grant(db, "/site/ART_261_2024FA", "Student", "chat.new")
	edited := db.Rows()
	if err := client(db, idle); err != nil {
		t.Fatal(err)
	}
	same(t, "rows after the script of an empty plan", edited, db.Rows())

	out, err := db.Client(undoClosing)
	if err != nil || !strings.Contains(out, "taken back already") || !strings.Contains(out, "/site/ART_261_2024FA") {
		t.Errorf("the undo does not name the site: %v\n%s", err, out)
	}
}
