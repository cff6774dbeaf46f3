package cli_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/realmc/realmc/internal/testutil"
	"github.com/realmc/realmc/internal/testutil/mariadb"
)

func sample(name string) string { return testutil.Path("internal", "cli", "testdata", "sources", name) }

// smallDump has one role, which has one permission. Each table's name follows the prefix.
func smallDump(prefix, permission string) string {
	return strings.NewReplacer("@", prefix, "$", permission).Replace(`
INSERT INTO @SAKAI_REALM VALUES (1, '!r', NULL, 1, 'x', 'x', NULL, NULL);
INSERT INTO @SAKAI_REALM_FUNCTION VALUES (1, '$');
INSERT INTO @SAKAI_REALM_RL_FN VALUES (1, 1, 1);
INSERT INTO @SAKAI_REALM_ROLE VALUES (1, 'a');
`)
}

func TestADumpOfTwoDatabases(t *testing.T) {
	t.Parallel()
	two := sample("two-databases.sql")
	realmc(t, 2, "compile", two).says(t, "prod and prod_test", "--database")
	realmc(t, 2, "compile", two, "--database", "production").says(t, `no database "production"`, "prod or prod_test")
	realmc(t, 0, "can", "asn.grade", two, "--role", "access", "--database", "prod").says(t, "left out prod_test")
	realmc(t, 1, "can", "asn.grade", two, "--role", "access", "--database", "prod_test")

	for _, command := range [][]string{
		{"compile", two},
		{"lint", two},
		{"test", two},
		{"matrix", two},
		{"who", "asn.grade", two},
		{"user", "admin", two},
		{"diff", "sakai:25", two},
		{"import", two, "-o", filepath.Join(t.TempDir(), "policy")},
		{"audit", "sakai:25", "--against", two},
		{"plan", "sakai:25", "--against", two},
		{"apply", two, "--db", "mysql://nobody@/x?socket=" + filepath.Join(t.TempDir(), "none")},
	} {
		realmc(t, 2, command...).says(t, "pick one with --database")
		try(append(command, "--database", "prod")...).says(t, "read the database prod")
	}
}

func TestWaysToHoldTwoDatabases(t *testing.T) {
	t.Parallel()
	first := smallDump("", "annc.read")
	second := smallDump("", "annc.new")
	const header = "-- Host: localhost    Database: "
	const schema = "ALTER SESSION SET CURRENT_SCHEMA = "
	for name, content := range map[string]string{
		"use":           "USE one;" + first + "USE mysql;\nINSERT INTO db VALUES (1);\nUSE `b-2`;" + second,
		"no semicolons": "use one" + first + "use b-2" + second,
		"headers":       header + "one" + first + header + "b-2" + second,
		"prefixes":      smallDump("`b-2`.", "annc.new") + smallDump("one.", "annc.read"),
		"schemas":       "SET DEFINE OFF\n" + schema + "ONE;" + first + schema + `"B-2";` + second,
	} {
		t.Run(name, func(t *testing.T) {
			path := file(t, "x.sql", content)
			realmc(t, 2, "compile", path).says(t, "pick one with --database")
			same(t, "one", []string{"!r\ta\tannc.read"}, testutil.Grants(compiled(t, path, "--database", "one")))
			same(t, "b-2", []string{"!r\ta\tannc.new"}, testutil.Grants(compiled(t, path, "--database", "b-2")))
		})
	}

	computed := file(t, "x.sql", "USE one;"+first+"DELETE FROM SAKAI_REALM_RL_FN;\nUSE b;"+second)
	realmc(t, 2, "compile", computed).says(t, "one and b")
	realmc(t, 2, "compile", computed, "--database", "one").says(t, "only from a plain dump")
	same(t, "b", []string{"!r\ta\tannc.new"}, testutil.Grants(compiled(t, computed, "--database", "b")))
	realmc(t, 2, "compile", file(t, "x.sql", first+"USE b;"+second), "--database", "b").says(t, "does not name")
	unnamed := regexp.MustCompile("(?m)^(USE|CREATE DATABASE) .*").
		ReplaceAllString(testutil.ReadFile(t, sample("two-databases.sql")), "")
	realmc(t, 2, "compile", file(t, "x.sql", unnamed)).says(t, "holds two dumps")
}

func TestDatabaseFlagWithOtherSources(t *testing.T) {
	t.Parallel()
	one := file(t, "x.sql", "USE other;\nCREATE TABLE t (a int);\nUSE one;"+smallDump("", "annc.read"))
	realmc(t, 0, "compile", one)
	realmc(t, 0, "compile", one, "--database", "one")
	realmc(t, 2, "compile", one, "--database", "prod").says(t, "its only database is one", "--database cannot be used")
	realmc(t, 2, "test", "sakai:25", "--database", "prod").says(t, "--database cannot be used")
	realmc(t, 0, "diff", one, sample("two-databases.sql"), "--database", "prod").says(t, "its only database is one")
}

func TestAllDatabasesAsTheServerDumpsThem(t *testing.T) {
	t.Parallel()
	campus := mariadb.Campus(t)
	other := college(t)
	both := campus.Dump("--databases", other.Name)
	for _, content := range []string{both, other.Dump() + campus.Dump()} {
		path := file(t, "x.sql", content)
		realmc(t, 2, "compile", path).says(t, other.Name+" and "+campus.Name)
		for _, db := range []*mariadb.Database{campus, other} {
			realmc(t, 0, "diff", "--exit-code", db.URL(), path, "--database", db.Name)
		}
	}
	filtered := file(t, "x.sql", campus.Dump("--where=1 LIMIT 100000"))
	realmc(t, 0, "compile", filtered).says(t, "only those rows of SAKAI_REALM_RL_FN where 1 LIMIT 100000")
}

func TestOracleExports(t *testing.T) {
	t.Parallel()
	b := compiled(t, sample("oracle-clob.sql"))
	equal(t, "realms", 2, len(b.Realms))
	equal(t, "description", "Can edit the site's pages", *b.Realms["!site.template"].Roles["maintain"].Description)
	for _, site := range []string{"s11", "s12", "s13"} {
		r := try("who", "site.visit", sample("oracle-clob-hides-a-site.sql"), "--site", site)
		r.says(t, "course")
		if strings.Contains(r.all(), "no row in SAKAI_SITE") {
			t.Errorf("the site %s is lost:\n%s", site, r.all())
		}
	}
}

func TestWhatADumpLeavesOutIsSaid(t *testing.T) {
	t.Parallel()
	const site = "INSERT INTO SAKAI_SITE (SITE_ID, TITLE, TYPE, PUBLISHED) VALUES ('s', 'T', 'course', %s);\n"
	const member = "INSERT INTO SAKAI_REALM_RL_GR (REALM_KEY, USER_ID, ROLE_KEY) VALUES (1, 'u', 1);"
	published := strings.Replace(site, "%s", "1", 1)
	for rest, want := range map[string]string{
		published + "UPDATE SAKAI_SITE SET PUBLISHED = 0;": "line 7 changes rows of SAKAI_SITE",
		published + "DELETE FROM SAKAI_SITE;":              "line 7 changes rows of SAKAI_SITE",
		strings.Replace(site, "%s", "1 - 1", 1):            "compute their PUBLISHED",
		member:                                             "without the column ACTIVE",
	} {
		realmc(t, 0, "compile", file(t, "x.sql", smallDump("", "annc.read")+rest)).says(t, want)
	}
	joined := smallDump("", "annc.read") + "DELETE g FROM SAKAI_REALM_RL_FN g JOIN SAKAI_REALM r USING (REALM_KEY);"
	if r := try("compile", file(t, "x.sql", joined)); r.code == 0 && strings.Contains(r.stdout, `"annc.read"`) {
		t.Error("a DELETE with a join was skipped")
	}
}
