package cli_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil/campus"
	"github.com/realmc/realmc/internal/testutil/mariadb"
)

const (
	joinGrants = " FROM SAKAI_REALM_RL_FN JOIN SAKAI_REALM USING (REALM_KEY) JOIN SAKAI_REALM_ROLE USING (ROLE_KEY)" +
		" JOIN SAKAI_REALM_FUNCTION USING (FUNCTION_KEY)"
	joinMembers = " FROM SAKAI_REALM_RL_GR JOIN SAKAI_REALM USING (REALM_KEY) JOIN SAKAI_REALM_ROLE USING (ROLE_KEY)" +
		" JOIN SAKAI_USER_ID_MAP USING (USER_ID)"

	// oddTitle would end a string in SQL, and clear a terminal.
	oddTitle = "O'Neil\\ 100%_ \x1b[2J"
)

func TestTicketsAboutTheCollege(t *testing.T) {
	t.Parallel()
	db := college(t)
	db.Do("UPDATE SAKAI_SITE SET TITLE = 'Philosophy' WHERE SITE_ID LIKE 'PHIL%'")
	db.Do("UPDATE SAKAI_SITE SET TITLE = ? WHERE SITE_ID = 'lab-safety'", oddTitle)
	// Only one site grants this.
	db.Do("INSERT INTO SAKAI_REALM_FUNCTION (FUNCTION_NAME) VALUES ('local.tool')")
	grant(db, aCourse, "Student", "local.tool")
	for name, source := range map[string]string{"database": db.URL(), "dump": file(t, "college.sql", db.Dump())} {
		t.Run(name, func(t *testing.T) {
			whoCountsTheSites(t, db, source)
			whoNamesThePeople(t, db, source)
			userListsTheSites(t, db, source)
			canTellsWhy(t, source)
			namesAreLookedUp(t, source)
		})
	}
}

func whoCountsTheSites(t *testing.T, db *mariadb.Database, source string) {
	// No template gives Students either of these.
	for _, p := range []string{"asn.grade", "content.new", "local.tool"} {
		var got []string
		for _, excess := range decode[whoDoc](t, realmc(t, 0, "who", p, source, "--format", "json")).Existing.Beyond {
			for _, realm := range excess.Realms {
				if excess.Role == "Student" {
					got = append(got, string(realm.ID))
				}
			}
		}
		want := db.Lines("SELECT REALM_ID"+joinGrants+" WHERE ROLE_NAME = 'Student' AND FUNCTION_NAME = ?", p)
		same(t, p, want, sorted(got))
	}
	const sites = "SELECT REALM_KEY" + joinGrants +
		" WHERE ROLE_NAME = 'Student' AND FUNCTION_NAME = 'asn.grade' AND REALM_ID NOT LIKE '%/group/%'"
	students := db.Lines("SELECT DISTINCT EID" + joinMembers +
		" WHERE ROLE_NAME = 'Student' AND ACTIVE = '1' AND REALM_KEY IN (" + sites + ")")
	realmc(t, 0, "who", "asn.grade", source).says(t,
		fmt.Sprintf("%d course sites", len(db.Lines(sites))), fmt.Sprintf("%d active members", len(students)))
	if r := realmc(t, 0, "who", "local.tool", source); strings.Contains(r.stdout, "nobody") {
		t.Errorf("a site grants it:\n%s", r.stdout)
	}
}

func whoNamesThePeople(t *testing.T, db *mariadb.Database, source string) {
	args := []string{"who", "local.tool", source, "--site", "BIO_366_2025SP"}
	var got []string
	for _, person := range decode[whoInSiteDoc](t, realmc(t, 0, append(args, "--format", "json")...)).Places[0].People {
		got = append(got, string(person.Login))
	}
	want := db.Lines("SELECT EID"+joinMembers+" WHERE REALM_ID = ? AND ROLE_NAME = 'Student' AND ACTIVE = '1'", aCourse)
	same(t, "people", want, got)
	realmc(t, 0, args...).says(t, "with Student: "+strings.Join(want, ", "), "hold no role: user023 (Student), user031")
	realmc(t, 0, "who", "content.new", source, "--site", "lab-safety").says(t,
		`In the folder "Campus/Drop here", these also have it:`,
		".auth (everyone signed in)", `limited to the group "Section 2"`)
}

func userListsTheSites(t *testing.T, db *mariadb.Database, source string) {
	const query = "SELECT TYPE FROM SAKAI_USER JOIN SAKAI_USER_ID_MAP USING (USER_ID) WHERE EID = 'user037'"
	accountType := db.Lines(query)[0]
	realmc(t, 0, "user", "USER037", source).says(t,
		"Account type  "+accountType, "Superuser     no", "3 sites",
		`BIO_366_2025SP "BIO 366 2025SP" (course, published): Student, from the student system`,
		"chess-club (project, softly deleted): access", `group "Section 2": access`)
	realmc(t, 0, "user", "user023", source, "--permission", "asn.submit").says(t,
		"Student, inactive", "no   in the site: an inactive member holds no role")
	realmc(t, 0, "user", "user037", source, "--permission", "content.new").says(t,
		"in 0 of their 3 sites, and in parts of 1", `yes  in items limited to the group "Section 2"`)
	realmc(t, 0, "user", "user066", source).says(t, "yes: admin has site.upd in /site/!admin")
	realmc(t, 2, "user", "user037", source, "--permission", "asn.submt").says(t, `did you mean "asn.submit"`)
	realmc(t, 2, "user", "user037", source, "--permission", "asn.*").says(t, "takes one permission")
	realmc(t, 2, "user", "user037", source, "--realm", aCourse).says(t, "--realm cannot be used")
}

func canTellsWhy(t *testing.T, source string) {
	no := func(permission, user, site string, flags ...string) result {
		return realmc(t, 1, append([]string{"can", permission, source, "--user", user, "--site", site}, flags...)...)
	}
	no("asn.submit", "user017", "BIO_366_2025SP").says(t, "user017 is not enrolled in the site")
	no("asn.submit", "user023", "BIO_366_2025SP").says(t, "is an inactive Student", "user023 would have asn.submit")
	no("asn.submit", "user023", "BIO_366_2025SP", "--format", "json").says(t, `"membership": "inactive"`)
	no("content.new", "user037", "lab-safety", "--group", "Section 1").says(t, `is not in the group "Section 1"`)
	no("site.visit", "user069", "PSYC_104_2026FA").says(t, "The site is unpublished")
	no("site.visit", "user037", "chess-club", "--format", "json").says(t, "is softly deleted", `"state": "deleted"`)
}

func namesAreLookedUp(t *testing.T, source string) {
	inSite := func(code int, site string) result { return realmc(t, code, "who", "asn.read", source, "--site", site) }
	inSite(0, "bio 366 2025sp").says(t, "is the title of the site BIO_366_2025SP")
	inSite(2, "Philosophy").says(t, "2 sites have the title", "PHIL_224_2024FA", "PHIL_224_2026FA")
	inSite(2, "BIO_336_2025SP").says(t, "Did you mean BIO_366_2025SP")
	inSite(2, "%").says(t, "no site with the id or title")
	realmc(t, 0, "can", "asn.submit", source, "--user", "user037", "--site", "BIO 366 2025SP")
	realmc(t, 2, "can", "asn.submit", source, "--user", "user037@example.edu").says(t, `Did you mean "user037"`)
	realmc(t, 2, "user", "usr037", source).says(t, `Did you mean "user037"`)
	realmc(t, 2, "user", "x' OR '1'='1", source).says(t, "has no login")
	for _, r := range []result{inSite(0, oddTitle), inSite(2, "lab-safe"), realmc(t, 0, "user", "user037", source)} {
		r.says(t, "lab-safety", "[2J")
		if strings.Contains(r.all(), "\x1b") {
			t.Errorf("a title reaches the terminal as it is: %q", r.all())
		}
	}
}

func TestAnswersSayWhichTableIsMissing(t *testing.T) {
	t.Parallel()
	without := func(table string) string {
		dump := strings.ReplaceAll(campus.New(3).SQL(), " "+table+" ", " UNRELATED ")
		return file(t, "campus.sql", dump)
	}
	source := without("SAKAI_REALM_RL_GR")
	realmc(t, 2, "user", "user1", source).says(t, "no table SAKAI_REALM_RL_GR")
	realmc(t, 0, "who", "chat.new", source, "--site", "site-1").says(t, "no members are known")
	realmc(t, 0, "who", "*", source).says(t, "no members are counted")
	source = without("SAKAI_SITE")
	realmc(t, 0, "who", "chat.new", source).says(t, "SAKAI_SITE has no row for")
	realmc(t, 2, "who", "chat.new", source, "--site", "site-11").says(t, "holds no titles", "site-1")
	realmc(t, 2, "user", "user1", without("SAKAI_USER_ID_MAP")).says(t, "only by their internal ids")
	realmc(t, 0, "user", "user1", without("SAKAI_USER")).says(t, "Account type  not known", "--user-type gives it")
}

func TestTicketsAboutAPolicy(t *testing.T) {
	t.Parallel()
	policy := file(t, "p.hcl", `policy { extends = "sakai:25" }
site "CHEM_101" {
  type    = "course"
  members = { kim = "Student", lee = "Instructor" }
}`)
	realmc(t, 0, "who", "asn.grade", policy).says(t, "Existing sites may differ from their templates")
	realmc(t, 0, "who", "asn.grade", policy, "--site", "CHEM_101").says(t, "1 person with Instructor: lee")
	realmc(t, 2, "who", "asn.grade", policy, "--site", "CHEM_110").says(t, `Did you mean "CHEM_101"`)
	realmc(t, 0, "user", "kim", policy, "--permission", "asn.submit").says(t,
		"CHEM_101 (course): Student", "yes  in the site", "only the members that it states")
	realmc(t, 0, "user", "kim", policy, "--permission", "site.add", "--user-type", "registered").says(t,
		"yes  outside any site")
	realmc(t, 2, "user", "kin", policy).says(t, `Did you mean "kim"`)
	realmc(t, 2, "user", "kim", file(t, "s.csv", "realm,role,permission\n!site.template,access,chat.new\n")).says(t,
		"has no members")
}

func TestPeopleWhoseRoleDoesNotExplainTheirAccessStandOut(t *testing.T) {
	t.Parallel()
	db := college(t)
	realmc(t, 0, "who", "site.upd", db.URL(), "--site", "BIO_366_2025SP").
		says(t, "user039 (through the account's own realm)")

	policy := filepath.Join(t.TempDir(), "policy")
	realmc(t, 0, "import", db.URL(), "--extends", "sakai:25", "-o", policy)
	db.Do(`INSERT INTO SAKAI_REALM_RL_GR (REALM_KEY, USER_ID, ROLE_KEY, ACTIVE, PROVIDED)
		SELECT REALM_KEY, USER_ID, ROLE_KEY, '1', '0' FROM SAKAI_REALM, SAKAI_REALM_ROLE, SAKAI_USER_ID_MAP
		WHERE REALM_ID = '!site.helper' AND ROLE_NAME = 'maintain' AND EID = 'user015'`)
	const everywhere = "the role maintain to user015"
	realmc(t, 0, "who", "asn.grade", db.URL()).says(t, everywhere)
	realmc(t, 0, "audit", policy, "--against", db.URL()).says(t, everywhere)
	realmc(t, 0, "plan", policy, "--against", db.URL()).
		says(t, "user015 (maintain)", "has members that the policy does not state")
}

// The groups of plus-1 have copied ContentDeveloper from their site, which is as the template of Sakai Plus.
func TestARoleThatAPlusGroupCopiedIsWithinItsTemplate(t *testing.T) {
	t.Parallel()
	who := realmc(t, 0, "who", "asn.grade", reference("college.sql.gz"), "--format", "json")
	var roles []string
	for _, excess := range decode[whoDoc](t, who).Existing.Beyond {
		roles = append(roles, string(excess.Role))
	}
	equal(t, "whether Student is named", true, slices.Contains(roles, "Student"))
	equal(t, "whether ContentDeveloper is named", false, slices.Contains(roles, "ContentDeveloper"))
}
